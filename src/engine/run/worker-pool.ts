import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Tinypool } from 'tinypool';
import { InputError } from '../../errors.js';
import { addressLimit } from '../../resources/address-space.js';
import type { JobInput, JobName, JobOutput } from './jobs.js';
import type { WorkerReply } from './worker.js';

/** A worker finds its next job waiting when it finishes one. */
export const JOBS_PER_WORKER = 2;
const YOUNG_GENERATION_MB = 8;
/** For compiled code, under `ulimit -v`. V8 would reserve several times as much. */
const SMALL_CODE_RANGE = { codeRangeSizeMb: 64 };

/** The results that came before it are sound. */
export class WorkerDiedError extends Error {
  constructor(cause: unknown) {
    const reason = cause instanceof Error ? cause.message : `exit code ${cause}`;
    super(`A worker thread died (${reason}). If memory is short, try fewer --threads.`, { cause });
  }
}

async function startWorkers(threads: number): Promise<Tinypool> {
  const { Tinypool } = await import('tinypool');
  return new Tinypool({
    filename: pathToFileURL(createRequire(import.meta.url).resolve('#worker')).href,
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: JOBS_PER_WORKER,
    // The host's flags, such as --input-type, can stop a worker from starting.
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB, ...(addressLimit() && SMALL_CODE_RANGE) },
  });
}

/** Worker threads, which start at once and load their code while they wait for jobs. */
export class WorkerPool {
  private readonly workers: Promise<Tinypool>;
  private stopped: Promise<unknown> | undefined;
  private failure: WorkerDiedError | undefined;
  /** Fails a job under way. The pool would wait for ever on one whose thread has exited. */
  private readonly jobs = new Set<(error: unknown) => void>();

  constructor(readonly threads: number) {
    this.workers = startWorkers(threads);
    // A worker can die while it has no job. The next job then reports it.
    const fail = (cause: unknown): void => {
      if (this.stopped) return;
      this.failure = new WorkerDiedError(cause);
      for (const reject of this.jobs) reject(this.failure);
      // The pool's own wait for its threads never ends once one has gone.
      this.stopped = this.workers.then(
        (workers) => {
          const ended = Promise.allSettled(workers.threads.map((thread) => thread.terminate()));
          workers.destroy().catch(() => {});
          return ended;
        },
        () => {},
      );
    };
    this.workers.then((workers) => {
      workers.on('error', fail);
      for (const thread of workers.threads) for (const event of ['error', 'exit']) thread.on(event, fail);
    }, fail);
  }

  async run<Name extends JobName>(name: Name, input: JobInput<Name>): Promise<JobOutput<Name>> {
    const workers = await this.workers;
    if (this.failure) throw this.failure;
    const reply = await new Promise<WorkerReply>((resolve, reject) => {
      this.jobs.add(reject);
      workers
        .run({ name, input })
        .then(resolve, reject)
        .finally(() => this.jobs.delete(reject));
    });
    if ('badInput' in reply) throw new InputError(reply.badInput);
    return reply.output as JobOutput<Name>;
  }

  async stop(): Promise<void> {
    this.stopped ??= Promise.allSettled([this.workers.then((workers) => workers.destroy())]);
    await this.stopped;
  }
}

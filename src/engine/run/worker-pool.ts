import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Tinypool } from 'tinypool';
import { InputError } from '../../errors.js';
import type { JobInput, JobName, JobOutput } from './jobs.js';
import type { WorkerReply } from './worker.js';

/** A worker finds its next job waiting when it finishes one. */
export const JOBS_PER_WORKER = 2;
const YOUNG_GENERATION_MB = 8;

async function startWorkers(threads: number): Promise<Tinypool> {
  const { Tinypool } = await import('tinypool');
  return new Tinypool({
    filename: pathToFileURL(createRequire(import.meta.url).resolve('#worker')).href,
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: JOBS_PER_WORKER,
    // The host's flags, such as --input-type, can stop a worker from starting.
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
  });
}

/** Worker threads, which start at once and load their code while they wait for jobs. */
export class WorkerPool {
  private readonly workers: Promise<Tinypool>;
  private stopped: Promise<unknown> | undefined;
  private failure: unknown;

  constructor(readonly threads: number) {
    this.workers = startWorkers(threads);
    // A worker can fail while it has no job. The next job then reports it.
    const fail = (error: unknown): void => {
      this.failure ??= error;
      void this.stop();
    };
    this.workers.then((workers) => workers.on('error', fail), fail);
  }

  async run<Name extends JobName>(name: Name, input: JobInput<Name>): Promise<JobOutput<Name>> {
    const workers = await this.workers;
    if (this.failure) throw this.failure;
    const reply: WorkerReply = await workers.run({ name, input }).catch((error) => {
      throw this.failure ?? error;
    });
    if ('badInput' in reply) throw new InputError(reply.badInput);
    return reply.output as JobOutput<Name>;
  }

  async stop(): Promise<void> {
    this.stopped ??= Promise.allSettled([this.workers.then((workers) => workers.destroy())]);
    await this.stopped;
  }
}

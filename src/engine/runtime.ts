import { createRequire } from 'node:module';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import type { Tinypool } from 'tinypool';
import { InputError } from '../errors.js';
import { Budget } from '../runtime/budget.js';
import { type JobInput, type JobName, type JobOutput, runJob } from './jobs.js';
import { type MemoryNeeds, type MemoryPlan, planMemory, type RuntimeOptions } from './memory-plan.js';
import type { WorkerReply } from './worker.js';

/** A worker finds its next job waiting when it finishes one. */
const JOBS_PER_WORKER = 2;
const YOUNG_GENERATION_MB = 8;

/** Threads, memory and temporary space, shared by the operators of a pipeline. Workers live only while it is in use. */
export class Runtime {
  /** @internal */ readonly plan: MemoryPlan;
  /** @internal */ readonly budget: Budget;
  /** @internal */ readonly tmp: string | undefined;
  private pool: Promise<Tinypool> | undefined;
  private stopping: Promise<unknown> = Promise.resolve();
  private users = 0;

  /** @internal */
  constructor(options: RuntimeOptions, needs?: MemoryNeeds) {
    this.plan = planMemory(options, needs);
    this.budget = new Budget(this.plan.queueBytes);
    this.tmp = options.tmp;
  }

  get threads(): number {
    return this.plan.threads;
  }

  /** Resolves once the workers of pipelines that have ended are gone. */
  async settled(): Promise<void> {
    await this.stopping;
  }

  /** @internal How many jobs an operator should have under way. */
  get concurrency(): number {
    return this.threads === 1 ? 1 : JOBS_PER_WORKER * this.threads;
  }

  /** @internal Keeps the workers until the returned function is called. */
  acquire(): () => void {
    this.users++;
    return () => {
      if (--this.users > 0 || !this.pool) return;
      const stopped = this.pool.then((pool) => pool.destroy());
      this.stopping = Promise.allSettled([this.stopping, stopped]);
      this.pool = undefined;
    };
  }

  /** @internal */
  async run<Name extends JobName>(name: Name, input: JobInput<Name>): Promise<JobOutput<Name>> {
    // With one thread there is no worker. A turn of the event loop before each job lets signals and timers through.
    if (this.threads === 1) return runJob(name, input, nextTurn);
    if (this.users === 0) throw new Error('The pipeline has ended.');
    this.pool ??= this.startPool();
    const reply: WorkerReply = await (await this.pool).run({ name, input });
    if ('badInput' in reply) throw new InputError(reply.badInput);
    return reply.output as JobOutput<Name>;
  }

  private async startPool(): Promise<Tinypool> {
    const { Tinypool } = await import('tinypool');
    return new Tinypool({
      filename: pathToFileURL(createRequire(import.meta.url).resolve('#worker')).href,
      minThreads: this.threads,
      maxThreads: this.threads,
      concurrentTasksPerWorker: JOBS_PER_WORKER,
      // The host's flags, such as --input-type, can stop a worker from starting.
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
    });
  }
}

/**
 * Threads and memory for a pipeline of your own. Pass the same runtime to each of its operators.
 *
 * @example
 * const runtime = createRuntime({ threads: 4, memory: '2G' });
 * readGenotypes(source, { runtime }).pipe(accumulateScores(study, { runtime }));
 */
export function createRuntime(options: RuntimeOptions = {}): Runtime {
  return new Runtime(options);
}

export interface OperatorOptions {
  /** Default: one runtime for the whole process, with every core and 1G. */
  readonly runtime?: Runtime;
}

let processRuntime: Runtime | undefined;

export function runtimeOf({ runtime }: OperatorOptions): Runtime {
  if (runtime) return runtime;
  processRuntime ??= createRuntime();
  return processRuntime;
}

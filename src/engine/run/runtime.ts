import { setImmediate as nextTurn } from 'node:timers/promises';
import type { OptionTable } from '../../arguments/option-table.js';
import { type JobInput, type JobName, type JobOutput, runJob } from './jobs.js';
import { type MemoryNeeds, type MemoryPlan, planMemory, type RuntimeOptions } from './memory-plan.js';
import { JOBS_PER_WORKER, WorkerPool } from './worker-pool.js';

/** Threads, memory and temporary space, shared by the operators of a pipeline. Workers live only while it is in use. */
export class Runtime {
  /** @internal */ readonly plan: MemoryPlan;
  /** @internal */ readonly tmp: string | undefined;
  private pool: WorkerPool | undefined;
  private stopping: Promise<unknown> = Promise.resolve();
  private users = 0;

  /** @internal */
  constructor(options: RuntimeOptions, needs?: MemoryNeeds) {
    this.plan = planMemory(options, needs);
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
      this.stopping = Promise.all([this.stopping, this.pool.stop()]);
      this.pool = undefined;
    };
  }

  /** @internal Takes over workers that were started before the plan, if they are as many as it wants. */
  async adopt(pool: WorkerPool): Promise<void> {
    if (pool.threads === this.threads) this.pool = pool;
    else await pool.stop();
  }

  /** @internal */
  async run<Name extends JobName>(name: Name, input: JobInput<Name>): Promise<JobOutput<Name>> {
    // With one thread there is no worker. A turn of the event loop before each job lets signals and timers through.
    if (this.threads === 1) return runJob(name, input, nextTurn);
    if (this.users === 0) throw new Error('The pipeline has ended.');
    this.pool ??= new WorkerPool(this.threads);
    return this.pool.run(name, input);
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

export const OPERATOR_OPTIONS: OptionTable<OperatorOptions> = {
  runtime: 'runtime',
};

let processRuntime: Runtime | undefined;

export function runtimeOf({ runtime }: OperatorOptions): Runtime {
  if (runtime) return runtime;
  processRuntime ??= createRuntime();
  return processRuntime;
}

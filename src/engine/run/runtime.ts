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
  private readonly running = new Set<Promise<unknown>>();
  /** Settles when the last job that must run alone has. */
  private alone: Promise<unknown> | undefined;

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
      if (--this.users === 0) void this.endWorkers();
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
    while (this.alone) await this.alone;
    const output: Promise<JobOutput<Name>> = this.poolOf(this.threads).run(name, input);
    this.running.add(output);
    return output.finally(() => this.running.delete(output));
  }

  /** @internal Runs a job that may use `plan.aloneWorkBytes`. Workers give their memory back only by ending. */
  runAlone<Name extends JobName>(name: Name, input: JobInput<Name>): Promise<JobOutput<Name>> {
    if (this.threads === 1) return this.run(name, input);
    return this.withoutWorkers(() => this.poolOf(1).run(name, input));
  }

  /** @internal Ends the workers, and with them their hold on null models. The next job starts new ones. */
  rest(): Promise<void> {
    return this.withoutWorkers(async () => {});
  }

  private withoutWorkers<Result>(step: () => Promise<Result>): Promise<Result> {
    const output = Promise.allSettled([this.alone, ...this.running]).then(async () => {
      await this.endWorkers();
      try {
        return await step();
      } finally {
        await this.endWorkers();
      }
    });
    const turn = Promise.allSettled([output]).then(() => {
      if (this.alone === turn) this.alone = undefined;
    });
    this.alone = turn;
    return output;
  }

  private poolOf(threads: number): WorkerPool {
    if (this.users === 0) throw new Error('The pipeline has ended.');
    this.pool ??= new WorkerPool(threads);
    return this.pool;
  }

  private endWorkers(): Promise<unknown> {
    if (this.pool) this.stopping = Promise.all([this.stopping, this.pool.stop()]);
    this.pool = undefined;
    return this.stopping;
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
  /** Default: one runtime for the whole process, with the cores that it was given and 1G. */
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

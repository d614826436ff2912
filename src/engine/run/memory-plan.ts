import type { OptionTable } from '../../arguments/option-table.js';
import { InputError } from '../../errors.js';
import { checkInteger } from '../../option-checks.js';
import { addressLimit } from '../../resources/address-space.js';
import { allowedCores } from '../../resources/cores.js';
import { peakResidentBytes } from '../../resources/resident.js';
import { formatBytes, MEBIBYTE, parseBytes } from '../../resources/sizes.js';
import { AddressPlan } from './address-plan.js';

export interface RuntimeOptions {
  /** Default: the cores that Slurm, the CPU affinity and the control group give, if the memory allows. */
  readonly threads?: number;
  /**
   * The peak resident memory of the whole process: bytes, or a size such as `400M`. Left out, it is 1G beyond what the
   * process already uses.
   */
  readonly memory?: number | string;
  /** The folder for temporary files. */
  readonly tmp?: string;
}

export const RUNTIME_OPTIONS: OptionTable<RuntimeOptions> = {
  threads: 'number',
  memory: ['number', 'text'],
  tmp: 'text',
};

/** What a scan will add to the memory now in use. */
export interface MemoryNeeds {
  /** Once: null models and set memberships still to be built. */
  readonly sharedBytes: number;
  /** In each thread, whatever it works on. */
  readonly fixedBytes: number;
  /** In each thread, the least with which any set can be tested. */
  readonly leastWorkBytes: number;
  /** The most variants in a chunk, where its scores are large. */
  readonly chunkSize?: number;
  /** What the records of such a chunk take, if they are kept for its sets' tests. */
  readonly chunkRecordBytes?: number;
}

export interface MemoryPlan {
  readonly threads: number;
  /** For each thread's genotypes and matrices. */
  readonly workBytes: number;
  /** For a job that runs while no other does: what a scan on one thread would have. */
  readonly aloneWorkBytes: number;
  /** For what waits between operators. */
  readonly queueBytes: number;
  /** For the scores of unfinished sets, which go to disk beyond this. */
  readonly retainBytes: number;
  /** For the latest variants' records, which save their tests from summing again. */
  readonly recentBytes: number;
  readonly chunkSize?: number;
}

const DEFAULT_MEMORY = 1024 * MEBIBYTE;
/** Measured: the main thread's young generation, garbage awaiting collection, compiled code and the writers. */
const MAIN_OVERHEAD = 100 * MEBIBYTE;
/** Measured: the same for a worker, with its isolate. */
const WORKER_OVERHEAD = 50 * MEBIBYTE;
/** Measured: a worker that has loaded its code. */
const IDLE_WORKER = 20 * MEBIBYTE;
const MOST_THREADS = 1024;
const IDLE_SHARE = 0.05;
const LEAST_QUEUE = 4 * MEBIBYTE;
const LEAST_RETAINED = 4 * MEBIBYTE;
const MOST_RETAINED = 1024 * MEBIBYTE;
const MOST_RECENT = 16 * MEBIBYTE;
/** Of the spare memory, what `divide` leaves for the threads' work. */
const LEAST_WORK_SHARE = 5 / 8;
const NO_STUDY: MemoryNeeds = { sharedBytes: 0, fixedBytes: 64 * MEBIBYTE, leastWorkBytes: 32 * MEBIBYTE };

export const totalBytes = ({ memory }: RuntimeOptions): number =>
  memory === undefined ? DEFAULT_MEMORY : parseBytes('--memory', memory);

const wantedThreads = ({ threads }: RuntimeOptions): number =>
  checkInteger('--threads', threads ?? Math.min(allowedCores(), MOST_THREADS), 1, MOST_THREADS);

/** How many workers may start before there is a plan: all or none, so that they never take much of the memory. */
export function earlyWorkers(options: RuntimeOptions): number {
  const threads = wantedThreads(options);
  if (addressLimit() !== undefined) return 0;
  return threads > 1 && threads * IDLE_WORKER <= IDLE_SHARE * totalBytes(options) ? threads : 0;
}

const residentBytes = ({ memory }: RuntimeOptions): number => (memory === undefined ? 0 : process.memoryUsage.rss());

const growthOf = (needs: MemoryNeeds, threads: number): number =>
  MAIN_OVERHEAD +
  needs.sharedBytes +
  LEAST_QUEUE +
  LEAST_RETAINED +
  threads * (needs.fixedBytes + needs.leastWorkBytes + (threads > 1 ? WORKER_OVERHEAD : 0));

/** What is left once these needs are met. It is negative where they cannot be. */
export const spareBytes = (options: RuntimeOptions, needs: MemoryNeeds, threads: number): number =>
  totalBytes(options) - residentBytes(options) - growthOf(needs, threads);

export const fitsMemory = (options: RuntimeOptions, needs: MemoryNeeds): boolean =>
  spareBytes(options, needs, options.threads ?? 1) >= 0;

/** The spare memory with which a job that runs alone is sure to have `workBytes`. */
export const spareForWork = (needs: MemoryNeeds, workBytes: number): number =>
  Math.max(0, workBytes - needs.leastWorkBytes) / LEAST_WORK_SHARE;

/** Divides the memory, or says how much more is needed. */
export function planMemory(options: RuntimeOptions, needs: MemoryNeeds = NO_STUDY): MemoryPlan {
  const resident = residentBytes(options);
  const total = totalBytes(options);
  const peakSoFar = options.memory === undefined ? 0 : peakResidentBytes();
  const required = (threads: number): number => resident + growthOf(needs, threads);

  const addresses = new AddressPlan((threads) => required(threads) - resident, needs.fixedBytes + needs.leastWorkBytes);

  let threads = wantedThreads(options);
  if (options.threads === undefined)
    while (threads > 1 && (required(threads) > total || !addresses.fits(threads))) threads--;
  const least = Math.max(required(threads), peakSoFar);
  if (least > total) {
    // The advice has room to spare, since resident memory varies a little between runs.
    const fewer = threads > 1 && required(1) <= total && peakSoFar <= total ? ', or fewer --threads' : '';
    throw new InputError(
      `--memory ${formatBytes(total)} is too little for this scan on ${threads === 1 ? 'one thread' : `${threads} threads`}. ` +
        `Give it --memory ${formatBytes(1.1 * least)}${fewer}.`,
    );
  }
  const spare = addresses.grant(threads, total - required(threads));
  const plan = divide(threads, spare, needs);
  // Under ulimit -v, no thread can have more than its share of the addresses.
  const alone = addressLimit() === undefined ? divide(1, total - required(1), needs) : plan;
  return { ...plan, aloneWorkBytes: alone.workBytes };
}

function divide(threads: number, spare: number, needs: MemoryNeeds): Omit<MemoryPlan, 'aloneWorkBytes'> {
  const queued = Math.min(spare / 16, threads * 16 * MEBIBYTE);
  const retained = Math.min(spare / 8, MOST_RETAINED);
  const recent = Math.min(spare / 16, Math.max(MOST_RECENT, 3 * (needs.chunkRecordBytes ?? 0)));
  return {
    threads,
    workBytes: needs.leastWorkBytes + (spare - 2 * queued - retained - 2 * recent) / threads,
    queueBytes: LEAST_QUEUE + queued,
    retainBytes: LEAST_RETAINED + retained,
    recentBytes: recent,
    chunkSize: needs.chunkSize,
  };
}

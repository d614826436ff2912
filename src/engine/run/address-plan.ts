import { setFlagsFromString } from 'node:v8';
import { InputError } from '../../errors.js';
import {
  addressesInUse,
  addressLimit,
  BOUNDS_CHECK_FLAG,
  checksBounds,
  ulimitOf,
  wasmLimitFlag,
} from '../../resources/address-space.js';
import { formatBytes, MEBIBYTE } from '../../resources/sizes.js';

const GUARDED_MEMORY = 10 * 1024 * MEBIBYTE;
/** Measured: a worker's code range, stack and heap beyond what is resident. */
const WORKER_ADDRESSES = 160 * MEBIBYTE;
const SLACK = 256 * MEBIBYTE;
/** For a decompressor's block, or the kernels' own data. */
const LEAST_WASM_MEMORY = 64 * MEBIBYTE;

/** Each worker has the kernels and a decompressor. The main thread can have a compressor too. */
const wasmMemories = (threads: number): number => 3 + (threads > 1 ? 2 * threads : 0);

/** From before the first plan, whose reservations later ones use again. */
let baseline: number | undefined;

/** Fits a plan under `ulimit -v`, which counts addresses that are reserved and never used. */
export class AddressPlan {
  private readonly limit = addressLimit() ?? Number.POSITIVE_INFINITY;
  private readonly isBounded = checksBounds();

  /** `growth` is the least that the scan adds to the resident memory, and `threadBytes` the least that a thread works in. */
  constructor(
    private readonly growth: (threads: number) => number,
    private readonly threadBytes: number,
  ) {}

  fits(threads: number): boolean {
    return this.needed(threads) <= this.limit;
  }

  /** How much of `spare` memory may be used. It sets the size of the WebAssembly memories to match. */
  grant(threads: number, spare: number): number {
    if (this.limit === Number.POSITIVE_INFINITY) return spare;
    if (!this.fits(threads)) throw this.refusal(threads);
    if (!this.isBounded) return spare;
    const granted = Math.min(spare, (this.limit - this.needed(threads)) / (1 + wasmMemories(threads) / threads));
    setFlagsFromString(wasmLimitFlag(LEAST_WASM_MEMORY + this.threadBytes + granted / threads));
    return granted;
  }

  private needed(threads: number): number {
    if (this.limit === Number.POSITIVE_INFINITY) return 0;
    baseline ??= addressesInUse();
    const memories = this.isBounded
      ? wasmMemories(threads) * (LEAST_WASM_MEMORY + this.threadBytes)
      : threads * GUARDED_MEMORY;
    return baseline + SLACK + this.growth(threads) + (threads > 1 ? threads * WORKER_ADDRESSES : 0) + memories;
  }

  private refusal(threads: number): InputError {
    const remedies = [
      `Raise it with ${ulimitOf(1.05 * this.needed(threads))}`,
      ...(threads > 1 && this.fits(1) ? ['give fewer --threads'] : []),
      ...(this.isBounded ? [] : [`start Node.js, 20.15 or later, with ${BOUNDS_CHECK_FLAG}`]),
    ];
    return new InputError(
      `The limit on virtual memory, ${formatBytes(this.limit)}, is too low for this scan on ` +
        `${threads === 1 ? 'one thread' : `${threads} threads`}. ${remedies.join(', or ')}.`,
    );
  }
}

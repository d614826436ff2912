import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { UntestableError } from '../errors.js';

interface KernelModule {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  heapBase(): number;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: KernelModule };
};

const PAGE_BYTES = 65536;
const CACHE_LINE = 64;
const SHELF_BYTES = 12.5 * 2 ** 20;
/** Addresses stay below 2 GiB, so that they are plain integers on both sides. */
export const ARENA_LIMIT = 2 ** 31 - PAGE_BYTES;

let module: object | undefined;

/**
 * An instance of the SIMD kernels, with its memory used as a stack. Growing the memory detaches every view of it, so
 * take views after the last `allocate`, and keep addresses, not views.
 */
export class Arena<Kernels> {
  readonly kernels: Kernels;
  /** Memory below the stack, for what outlasts a job. src/engine/sums/layout-rows.ts divides it. */
  readonly shelf: number;
  /** The whole memory, for a few values where making a view would cost more. Read these anew after an `allocate`. */
  allDoubles: Float64Array;
  allIntegers: Int32Array;
  private readonly memory: KernelModule['memory'];
  private buffer: ArrayBuffer;
  private top: number;

  constructor() {
    module ??= new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve('#kernels')));
    const { exports } = new WebAssembly.Instance(module);
    this.kernels = exports as Kernels;
    this.memory = exports.memory;
    this.buffer = exports.memory.buffer;
    this.allDoubles = new Float64Array(this.buffer);
    this.allIntegers = new Int32Array(this.buffer);
    this.top = exports.heapBase();
    this.shelf = this.allocate(SHELF_BYTES);
  }

  /** The address of `byteLength` bytes with arbitrary content. */
  allocate(byteLength: number): number {
    const address = Math.ceil(this.top / CACHE_LINE) * CACHE_LINE;
    // A spare line lets a kernel load a whole vector at the end of an array.
    const end = address + byteLength + CACHE_LINE;
    if (end > ARENA_LIMIT) throw new UntestableError('needs more than the 2 GB that one thread can address');
    if (end > this.buffer.byteLength) this.growTo(end);
    this.top = address + byteLength;
    return address;
  }

  /** Everything allocated from now on lies at or above this address. */
  get used(): number {
    return this.top;
  }

  /** Frees what was allocated since `used` gave this mark. */
  release(mark: number): void {
    this.top = mark;
  }

  zeros(count: number): number {
    const address = this.allocate(8 * count);
    this.doubles(address, count).fill(0);
    return address;
  }

  copyDoubles(values: ArrayLike<number>): number {
    const address = this.allocate(8 * values.length);
    this.allDoubles.set(values, address / 8);
    return address;
  }

  copyIntegers(values: ArrayLike<number>): number {
    const address = this.allocate(4 * values.length);
    this.allIntegers.set(values, address / 4);
    return address;
  }

  /** Frees what `work` allocates, once it returns. */
  scope<Result>(work: () => Result): Result {
    const mark = this.top;
    try {
      return work();
    } finally {
      this.top = mark;
    }
  }

  /** As `scope`. The caller must be the arena's only asynchronous user. */
  async scopeAsync<Result>(work: () => Promise<Result>): Promise<Result> {
    const mark = this.top;
    try {
      return await work();
    } finally {
      this.top = mark;
    }
  }

  doubles(address: number, count: number): Float64Array {
    return new Float64Array(this.buffer, address, count);
  }

  integers(address: number, count: number): Int32Array {
    return new Int32Array(this.buffer, address, count);
  }

  bytes(address: number, count: number): Uint8Array {
    return new Uint8Array(this.buffer, address, count);
  }

  private growTo(end: number): void {
    const pagesTo = (size: number): number => Math.ceil((size - this.buffer.byteLength) / PAGE_BYTES);
    try {
      // Untouched pages are not resident, so doubling costs no memory and saves many slow growths.
      this.memory.grow(pagesTo(Math.min(ARENA_LIMIT, 2 * end)));
    } catch {
      // Under ulimit -v there may be no addresses to spare.
      this.memory.grow(pagesTo(end));
    }
    this.buffer = this.memory.buffer;
    this.allDoubles = new Float64Array(this.buffer);
    this.allIntegers = new Int32Array(this.buffer);
  }
}

let shared: Arena<unknown> | undefined;

/** This thread's arena, typed for the kernels that the caller uses. */
export function threadArena<Kernels>(): Arena<Kernels> {
  shared ??= new Arena();
  return shared as Arena<Kernels>;
}

import type { UnitRow } from '../genotypes/unit-row.js';
import type { Address } from '../kernels/kernels.js';
import { roundUp, ShortArena } from '../kernels/short-products.js';

// With a gene's standardised variants as the columns of A, its kernel is K = AAᵀ, a matrix over the samples. The sum of
// r² over the variants of two genes is then the inner product of their kernels, whatever the genes' sizes.

/** Variants enter a kernel in batches. Each has this length, so that a batch's products stay below 2³¹. */
const BATCH = 128;
/** A power of two would send a variant's values to the same few cache sets. */
const STRIDE = BATCH + 32;
const VARIANT_LENGTH = 4000;
const KERNEL_LENGTH = 32_000;

/** A kernel that is being summed. */
export interface OpenKernel {
  /** A row of `STRIDE` for each sample. */
  readonly batch: Address;
  /** The lower triangle, in strips of four rows that each end with a square on the diagonal. */
  readonly sums: Address;
  waiting: number;
}

export interface Kernel {
  readonly address: Address;
  /** Σ r² over all ordered pairs of the gene's variants. */
  readonly squares: number;
}

/** Sums and compares the kernels of genes. Memory that is released is used again. */
export class GeneKernels {
  private readonly arena = new ShortArena();
  private readonly side: number;
  private readonly length: number;
  private readonly freeOpen: OpenKernel[] = [];
  private readonly freeClosed: Address[] = [];

  constructor(sampleCount: number) {
    this.side = roundUp(sampleCount, 4);
    this.length = (this.side * (this.side + 4)) / 2;
  }

  open(): OpenKernel {
    const { arena, side, length } = this;
    const kernel = this.freeOpen.pop() ?? {
      batch: arena.allocate(2 * side * STRIDE),
      sums: arena.allocate(4 * length),
      waiting: 0,
    };
    arena.singles(kernel.sums, length).fill(0);
    return kernel;
  }

  add(kernel: OpenKernel, variant: UnitRow): void {
    variant.write(this.arena.shorts(kernel.batch, this.side * STRIDE), kernel.waiting++, STRIDE, VARIANT_LENGTH);
    if (kernel.waiting === BATCH) this.flush(kernel);
  }

  close(kernel: OpenKernel): Kernel {
    const { arena, side, length } = this;
    this.flush(kernel);
    const address = this.freeClosed.pop() ?? arena.allocate(2 * length);
    const sums = arena.singles(kernel.sums, length);
    // An entry below the diagonal squares stands for its mirror image too, and those squares are whole.
    for (let row = 0, at = 0; row < side; row++) {
      at += (row & ~3) + 4;
      for (let entry = at - 4; entry < at; entry++) sums[entry] *= Math.SQRT1_2;
    }
    const halfSquares = arena.kernels.sumSingleSquares(kernel.sums, length);
    arena.kernels.roundToShorts(kernel.sums, length, KERNEL_LENGTH / Math.sqrt(halfSquares || 1), address);
    this.freeOpen.push(kernel);
    return { address, squares: (2 * halfSquares) / VARIANT_LENGTH ** 4 };
  }

  /** Σ r² over the pairs of one variant from each gene. */
  sharedSquares(first: Kernel, second: Kernel): number {
    const product = this.arena.kernels.shortProduct(first.address, second.address, this.length);
    return (product / KERNEL_LENGTH ** 2) * Math.sqrt(first.squares * second.squares);
  }

  release(kernel: Kernel): void {
    this.freeClosed.push(kernel.address);
  }

  private flush(kernel: OpenKernel): void {
    const { arena, side } = this;
    const { batch, waiting } = kernel;
    if (waiting === 0) return;
    const filled = roundUp(waiting, 8);
    const values = arena.shorts(batch, side * STRIDE);
    for (let sample = 0; sample < side && filled > waiting; sample++)
      for (let at = waiting; at < filled; at++) values[sample * STRIDE + at] = 0;
    for (let row = 0, sums = kernel.sums; row < side; row += 4, sums += 16 * row)
      arena.kernels.addShortProducts(sums, batch + 2 * STRIDE * row, batch, row + 4, 2 * STRIDE, filled);
    kernel.waiting = 0;
  }
}

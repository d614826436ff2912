import { CarrierList, type RowSink } from '../../genotypes/carriers.js';
import { MISSING_CALL } from '../../genotypes/matrix.js';
import type { VariantReader } from './variant-reader.js';

export type MergeRule = 'max' | 'sum';

/** Told of each member that has missing calls: their number, and its minor alleles, in all samples of the source. */
export type GapListener = (missing: number, alleles: number) => void;

/** A value for each sample, and a bit for each that is not 0. Both are all 0 between mergings. */
let merged = new Float64Array(0);
let touched = new Int32Array(0);

class MergingSink implements RowSink {
  private next = 0;
  /** Of the present variant. */
  private missing = 0;
  private alleles = 0;

  constructor(
    private readonly sampleCount: number,
    private readonly flips: readonly boolean[],
    private readonly adds: boolean,
    private readonly tell: GapListener | undefined,
  ) {
    if (merged.length === sampleCount) return;
    merged = new Float64Array(sampleCount);
    touched = new Int32Array(Math.ceil(sampleCount / 32));
  }

  addCalls(calls: Uint8Array): void {
    const flipped = this.flips[this.next++];
    const noCarriers = flipped ? 0b10101010 : 0;
    for (let byte = 0; byte < calls.length; byte++) {
      if (calls[byte] === noCarriers) continue;
      const end = Math.min(this.sampleCount, 4 * byte + 4);
      for (let sample = 4 * byte, left = calls[byte]; sample < end; sample++, left >>= 2) {
        this.raise(sample, (left & 3) === MISSING_CALL ? Number.NaN : left & 3, flipped);
      }
    }
    this.finish();
  }

  addDosages(values: Float32Array | Float64Array): void {
    const flipped = this.flips[this.next++];
    for (let sample = 0; sample < values.length; sample++) this.raise(sample, values[sample], flipped);
    this.finish();
  }

  addCarriers(list: CarrierList): void {
    const { background, length, samples, values } = list;
    const flipped = this.flips[this.next++];
    if (flipped === (background === 2)) {
      for (let at = 0; at < length; at++) this.raise(samples[at], values[at], flipped);
    } else {
      // The file's rare allele is the common one among the analysed samples.
      for (let sample = 0, at = 0; sample < this.sampleCount; sample++) {
        this.raise(sample, at < length && samples[at] === sample ? values[at++] : background, flipped);
      }
    }
    this.finish();
  }

  drainInto(list: CarrierList): void {
    for (let word = 0; word < touched.length; word++) {
      for (let left = touched[word]; left !== 0; left &= left - 1) {
        const sample = 32 * word + 31 - Math.clz32(left & -left);
        list.add(sample, merged[sample]);
        merged[sample] = 0;
      }
    }
    touched.fill(0);
  }

  private finish(): void {
    if (this.missing > 0) this.tell?.(this.missing, this.alleles);
    this.missing = 0;
    this.alleles = 0;
  }

  private raise(sample: number, value: number, flipped: boolean): void {
    const minor = flipped ? 2 - value : value;
    if (Number.isNaN(minor)) this.missing++;
    if (!(minor > 0)) return;
    this.alleles += minor;
    merged[sample] = this.adds ? merged[sample] + minor : Math.max(merged[sample], minor);
    touched[sample >> 5] |= 1 << sample;
  }
}

/**
 * One variant from rising `rows`: each sample's largest count of their minor alleles, or the sum, with missing as 0.
 * `isFlipped` tells of a row whether its minor allele is `ref`. The list has every sample of the source, analysed or not.
 */
export async function mergeVariants(
  reader: VariantReader,
  rows: readonly number[],
  isFlipped: (row: number) => boolean,
  rule: MergeRule,
  tell?: GapListener,
): Promise<CarrierList> {
  const flips = rows.map((row) => isFlipped(row));
  const sink = new MergingSink(reader.kind.sampleCount, flips, rule === 'sum', tell);
  const list = new CarrierList();
  try {
    await reader.stream(rows, sink);
  } finally {
    sink.drainInto(list);
  }
  return list;
}

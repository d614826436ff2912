import { CarrierList, type RowSink } from '../../genotypes/carriers.js';
import { MISSING_CALL } from '../../genotypes/matrix.js';
import type { Layout } from '../model/layout.js';
import type { Carriers } from '../sums/subsample-carriers.js';

/** A value for each place, and a bit for each that is not 0. Both are all 0 between uses. */
let lost = new Float64Array(0);
let touched = new Int32Array(0);
let uncalled = new Int32Array(0);

/** Adds up, for each analysed sample, the minor alleles that it is expected to have where its calls are missing. */
export class LostAlleles implements RowSink {
  private next = 0;
  private missing = 0;
  private touchedCount = 0;
  private readonly placeOf: Int32Array;

  /** `flips` tells of each variant to come whether its minor allele is `ref`. Without them, each missing call counts 1. */
  constructor(
    private readonly layout: Layout,
    private readonly flips?: readonly boolean[],
  ) {
    const { length } = layout.order;
    this.placeOf = layout.placeOf;
    if (lost.length >= length) return;
    lost = new Float64Array(length);
    touched = new Int32Array(length / 32);
    uncalled = new Int32Array(length);
  }

  addCalls(calls: Uint8Array): void {
    const background = this.flips?.[this.next] ? 2 : 0;
    let change = 0;
    for (let byte = 0; byte < calls.length; byte++) {
      for (let left = calls[byte] ^ (0x55 * background), at = 4 * byte; left !== 0; left >>= 2, at++) {
        const call = (left & 3) ^ background;
        if (call !== background) change += this.take(at, call === MISSING_CALL ? Number.NaN : call - background);
      }
    }
    this.finish(background, change);
  }

  addDosages(values: Float32Array | Float64Array): void {
    let sum = 0;
    for (let sample = 0; sample < values.length; sample++) sum += this.take(sample, values[sample]);
    this.finish(0, sum);
  }

  addCarriers({ background, length, samples, values }: CarrierList): void {
    let change = 0;
    for (let at = 0; at < length; at++) change += this.take(samples[at], values[at] - background);
    this.finish(background, change);
  }

  /** The sums that are not 0, by rising place. It must be called once, however the reading ended. */
  drain(): Carriers {
    const places = new Int32Array(this.touchedCount);
    const values = new Float64Array(this.touchedCount);
    for (let word = 0, at = 0; at < places.length; word++) {
      for (let left = touched[word]; left !== 0; left &= left - 1, at++) {
        places[at] = 32 * word + 31 - Math.clz32(left & -left);
        values[at] = lost[places[at]];
        lost[places[at]] = 0;
      }
      touched[word] = 0;
    }
    return { places, values };
  }

  /** What a sample adds to the variant's sum. */
  private take(sample: number, value: number): number {
    const place = sample < this.placeOf.length ? this.placeOf[sample] : -1;
    if (place < 0) return 0;
    if (!Number.isNaN(value)) return value;
    uncalled[this.missing++] = place;
    return 0;
  }

  /** `change` is the sum of the called samples' differences from the background. */
  private finish(background: number, change: number): void {
    const { missing } = this;
    const observed = this.layout.places.length - missing;
    const copies = background * observed + change;
    const mean = this.flips ? (this.flips[this.next++] ? 2 * observed - copies : copies) / observed : 1;
    this.missing = 0;
    if (!(mean > 0)) return;
    for (let at = 0; at < missing; at++) {
      const place = uncalled[at];
      if (lost[place] === 0) this.touchedCount++;
      lost[place] += mean;
      touched[place >> 5] |= 1 << place;
    }
  }
}

/** A merged variant with `share` of the lost alleles added. */
export function withLostAlleles(merged: CarrierList, { order }: Layout, gaps: Carriers, share: number): CarrierList {
  const added = new Float64Array(order.reduce((end, sample) => Math.max(end, sample + 1), 0));
  for (let at = 0; at < gaps.places.length; at++) added[order[gaps.places[at]]] = share * gaps.values[at];
  for (let at = 0; at < merged.length && merged.samples[at] < added.length; at++)
    added[merged.samples[at]] += merged.values[at];
  const filled = new CarrierList();
  for (let sample = 0; sample < added.length; sample++) if (added[sample] > 0) filled.add(sample, added[sample]);
  return filled;
}

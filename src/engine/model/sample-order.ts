import { sharedBytes, sharedIntegers } from '../../resources/shared-arrays.js';
import type { BlockPlan } from '../../study/splits.js';
import { WORD } from './shapes.js';

/** Analysed samples in block order, each block padded to whole words. */
export interface SampleOrder {
  /** For each place, the sample's number in the genotype source, or −1 for padding. */
  readonly order: Int32Array;
  /** Each analysed sample's place. */
  readonly places: Int32Array;
  /** The inverse of `order`: −1 for a sample that is not analysed. It ends with the last that is. */
  readonly placeOf: Int32Array;
  /** A row of packed calls with 1 for each analysed sample, in whole groups of 8 bytes. It ends as `placeOf` does. */
  readonly analysed: Uint8Array;
  /** The number of samples in each word. */
  readonly filled: Uint8Array;
  /** Each block's first word, then the number of words. */
  readonly blockStarts: readonly number[];
  readonly blockSizes: readonly number[];
}

export function orderSamples(samples: Int32Array, { blockOf, blockCount }: BlockPlan): SampleOrder {
  const blockSizes = new Array<number>(blockCount).fill(0);
  for (let sample = 0; sample < blockOf.length; sample++) blockSizes[blockOf[sample]]++;
  const blockStarts = [0];
  for (const size of blockSizes) blockStarts.push(blockStarts[blockStarts.length - 1] + Math.ceil(size / WORD));
  const words = blockStarts[blockCount];
  const order = sharedIntegers(words * WORD).fill(-1);
  const places = sharedIntegers(samples.length);
  let end = 0;
  for (let sample = 0; sample < samples.length; sample++) end = Math.max(end, samples[sample] + 1);
  const placeOf = sharedIntegers(end).fill(-1);
  const analysed = sharedBytes(8 * Math.ceil(end / 32));
  const filled = sharedBytes(words);
  const next = blockStarts.map((word) => word * WORD);
  for (let sample = 0; sample < samples.length; sample++) {
    const place = next[blockOf[sample]]++;
    order[place] = samples[sample];
    places[sample] = place;
    placeOf[samples[sample]] = place;
    analysed[samples[sample] >> 2] |= 1 << (2 * (samples[sample] & 3));
    filled[Math.floor(place / WORD)]++;
  }
  return { order, places, placeOf, analysed, filled, blockStarts, blockSizes };
}

import { floatRow, type GenotypeMatrix, MISSING_CALL, matrixRow } from './matrix.js';
import type { SampleIds } from './source.js';

/** For each byte of four calls, how many are 1, 2 and missing, in ten bits each. */
const BYTE_TALLIES = Int32Array.from({ length: 256 }, (_, byte) =>
  [0, 2, 4, 6].reduce((sum, shift) => sum + [0, 1, 1 << 10, 1 << 20][(byte >> shift) & 3], 0),
);
const BYTES_PER_TALLY = 255;

/** All samples by IID and then FID, so that file order decides nothing. */
export function inIdOrder({ iid, fid }: SampleIds): Int32Array {
  const key = (sample: number): string => `${iid[sample]}\0${fid?.[sample] ?? ''}`;
  const keys = iid.map((_, sample) => key(sample));
  return Int32Array.from(iid.keys()).sort((a, b) => (keys[a] < keys[b] ? -1 : keys[a] > keys[b] ? 1 : a - b));
}

/** At most `most` of the samples, evenly spread. */
export function spreadSamples(samples: Int32Array, most: number): Int32Array {
  if (samples.length <= most) return samples;
  return Int32Array.from({ length: most }, (_, at) => samples[Math.floor((at * samples.length) / most)]);
}

/** One variant at a time among some samples: its moments, and its values centred and scaled for correlations. */
export class UnitRow {
  observed = 0;
  mean = 0;
  /** The sum of squares about the mean. */
  squares = 0;
  private readonly isEveryone: boolean;
  private readonly levels = new Int32Array(4);
  private calls: Uint8Array | undefined;
  private values: Float32Array | Float64Array = new Float64Array(0);

  /** `samples` are distinct places among `sampleCount`. */
  constructor(
    readonly samples: Int32Array,
    sampleCount: number,
  ) {
    this.isEveryone = samples.length === sampleCount;
  }

  get minorCount(): number {
    return this.observed * Math.min(this.mean, 2 - this.mean);
  }

  get varies(): boolean {
    return this.squares > 1e-9;
  }

  load(matrix: GenotypeMatrix, row: number): this {
    this.calls = matrix.encoding === 'calls' ? matrixRow(matrix, row) : undefined;
    if (this.calls) this.measureCalls(this.calls);
    else this.measureValues(floatRow(matrix, row));
    return this;
  }

  /** Writes a vector of this `length`, with missing values at the mean. The variant must vary. */
  write(out: Int16Array, first: number, step: number, length: number): void {
    const { samples, calls, values, mean, levels } = this;
    const factor = length / Math.sqrt(this.squares);
    if (calls) {
      for (let call = 0; call < MISSING_CALL; call++) levels[call] = Math.round((call - mean) * factor);
      for (let at = 0, to = first; at < samples.length; at++, to += step)
        out[to] = levels[(calls[samples[at] >> 2] >> ((samples[at] & 3) << 1)) & 3];
    } else {
      for (let at = 0, to = first; at < samples.length; at++, to += step)
        out[to] = Math.round((values[samples[at]] - mean) * factor) || 0;
    }
  }

  private measureCalls(calls: Uint8Array): void {
    const { samples } = this;
    const counts = [0, 0, 0, 0];
    const wholeBytes = this.isEveryone ? samples.length >> 2 : 0;
    for (let first = 0; first < wholeBytes; first += BYTES_PER_TALLY) {
      let tally = 0;
      for (let at = first, end = Math.min(wholeBytes, first + BYTES_PER_TALLY); at < end; at++)
        tally += BYTE_TALLIES[calls[at]];
      for (let call = 1; call < 4; call++) counts[call] += (tally >> (10 * call - 10)) & 1023;
    }
    for (let at = 4 * wholeBytes; at < samples.length; at++) {
      const sample = this.isEveryone ? at : samples[at];
      counts[(calls[sample >> 2] >> ((sample & 3) << 1)) & 3]++;
    }
    this.setMoments(samples.length - counts[MISSING_CALL], counts[1] + 2 * counts[2], counts[1] + 4 * counts[2]);
  }

  private measureValues(values: Float32Array | Float64Array): void {
    this.values = values;
    let observed = 0;
    let sum = 0;
    let squares = 0;
    for (const sample of this.samples) {
      const value = values[sample];
      if (Number.isNaN(value)) continue;
      observed++;
      sum += value;
      squares += value * value;
    }
    this.setMoments(observed, sum, squares);
  }

  private setMoments(observed: number, sum: number, squares: number): void {
    this.observed = observed;
    this.mean = observed > 0 ? sum / observed : 0;
    this.squares = squares - sum * this.mean;
  }
}

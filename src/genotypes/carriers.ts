import { floatRow, type GenotypeMatrix, MISSING_CALL, matrixRow } from './matrix.js';

/** One variant as the samples that differ from a homozygous background: its carriers and its missing calls. */
export class CarrierList {
  /** The copies of `alt` in every sample that is not listed. */
  background: 0 | 2 = 0;
  length = 0;
  /** Rising. Only the first `length` count. */
  samples = new Int32Array(16);
  /** Copies or dosages of `alt`, NaN where missing. One that equals the background does no harm. */
  values = new Float64Array(16);

  clear(background: 0 | 2 = 0): this {
    this.background = background;
    this.length = 0;
    return this;
  }

  add(sample: number, value: number): void {
    if (this.length === this.samples.length) this.reserve(this.length + 1);
    this.samples[this.length] = sample;
    this.values[this.length++] = value;
  }

  /** `call` is a code of the encoding `calls`. */
  addCall(sample: number, call: number): void {
    this.add(sample, call === MISSING_CALL ? Number.NaN : call);
  }

  holdsOnlyCalls(): boolean {
    for (let at = 0; at < this.length; at++) {
      const value = this.values[at];
      if (value !== 0 && value !== 1 && value !== 2 && !Number.isNaN(value)) return false;
    }
    return true;
  }

  /** Writes a whole row of the encoding `calls`. The list must hold only calls. */
  writeCalls(calls: Uint8Array): void {
    const { background, samples, values } = this;
    calls.fill(background * 0x55);
    for (let at = 0; at < this.length; at++) {
      const call = Number.isNaN(values[at]) ? MISSING_CALL : values[at];
      calls[samples[at] >> 2] ^= (call ^ background) << (2 * (samples[at] & 3));
    }
  }

  writeValues(row: Float32Array | Float64Array): void {
    row.fill(this.background);
    for (let at = 0; at < this.length; at++) row[this.samples[at]] = this.values[at];
  }

  /** Makes room for `count` entries in all, for a caller that writes them itself. */
  reserve(count: number): void {
    const { samples, values } = this;
    if (count <= samples.length) return;
    this.samples = new Int32Array(Math.max(count, 2 * samples.length));
    this.values = new Float64Array(this.samples.length);
    this.samples.set(samples);
    this.values.set(values);
  }
}

/**
 * Takes decoded variants one at a time, each in whichever form is cheapest for its decoder. No result depends on the
 * form. A sink neither changes nor keeps what it is given, so the decoder may reuse it.
 */
export interface RowSink {
  /** A row of the encoding `calls`. `isDense` says that it is known to make no short list. */
  addCalls(calls: Uint8Array, isDense?: boolean): void;
  /** A value for each sample, NaN where missing. */
  addDosages(values: Float32Array | Float64Array): void;
  addCarriers(list: CarrierList): void;
}

export function sendMatrixRow(matrix: GenotypeMatrix, row: number, sink: RowSink): void {
  if (matrix.encoding === 'calls') sink.addCalls(matrixRow(matrix, row));
  else sink.addDosages(floatRow(matrix, row));
}

import type { CarrierList, RowSink } from '../../genotypes/carriers.js';
import { listCalls, listDosages } from '../../genotypes/list-carriers.js';
import {
  type Allocate,
  allocateFresh,
  createMatrix,
  type Encoding,
  floatRow,
  type GenotypeMatrix,
  MISSING_CALL,
  matrixRow,
} from '../../genotypes/matrix.js';

const CALL_VALUES = Float32Array.of(0, 1, 2, Number.NaN);

export function unpackCalls(calls: Uint8Array, values: Float32Array | Float64Array): void {
  for (let sample = 0; sample < values.length; sample++) {
    values[sample] = CALL_VALUES[(calls[sample >> 2] >> (2 * (sample & 3))) & 3];
  }
}

/** False, leaving `calls` unfinished, at the first value that is no call. */
function packCalls(values: Float32Array | Float64Array, calls: Uint8Array): boolean {
  let byte = 0;
  for (let sample = 0; sample < values.length; sample++) {
    const value = values[sample];
    let call = value | 0;
    if (call !== value) {
      if (!Number.isNaN(value)) return false;
      call = MISSING_CALL;
    }
    const shift = 2 * (sample & 3);
    byte = (shift === 0 ? 0 : byte) | (call << shift);
    calls[sample >> 2] = byte;
  }
  return true;
}

/**
 * Gathers decoded variants into one matrix: of calls while every value is one, and of floats from the first fractional
 * dosage on. It calls `allocate` once, when the encoding is certain.
 */
export class RowCollector implements RowSink {
  private matrix: GenotypeMatrix;
  private row = 0;

  constructor(
    sampleCount: number,
    variantCount: number,
    private readonly widest: Extract<Encoding, 'calls' | 'float32'>,
    private readonly allocate: Allocate,
  ) {
    this.matrix = createMatrix('calls', sampleCount, variantCount, widest === 'calls' ? allocate : allocateFresh);
  }

  addCalls(calls: Uint8Array): void {
    if (this.matrix.encoding === 'calls') this.matrix.bytes.set(calls, this.row * calls.length);
    else unpackCalls(calls, floatRow(this.matrix, this.row) as Float32Array);
    this.row++;
  }

  /** `values` lie between 0 and 2, or are NaN. */
  addDosages(values: Float32Array | Float64Array): void {
    if (this.matrix.encoding === 'calls' && !packCalls(values, matrixRow(this.matrix, this.row))) this.widen();
    if (this.matrix.encoding !== 'calls') floatRow(this.matrix, this.row).set(values);
    this.row++;
  }

  addCarriers(list: CarrierList): void {
    if (this.matrix.encoding === 'calls' && !list.holdsOnlyCalls()) this.widen();
    if (this.matrix.encoding === 'calls') list.writeCalls(matrixRow(this.matrix, this.row));
    else list.writeValues(floatRow(this.matrix, this.row));
    this.row++;
  }

  finish(): GenotypeMatrix {
    if (this.matrix.encoding === this.widest) return this.matrix;
    const bytes = this.allocate(this.matrix.bytes.length);
    bytes.set(this.matrix.bytes);
    return { ...this.matrix, bytes };
  }

  private widen(): void {
    const calls = this.matrix;
    this.matrix = createMatrix('float32', calls.sampleCount, calls.variantCount, this.allocate);
    for (let row = 0; row < this.row; row++) {
      unpackCalls(matrixRow(calls, row), floatRow(this.matrix, row) as Float32Array);
    }
  }
}

/** Hands a whole row over as its carriers, in `list`, if they are few. */
export function sendCalls(calls: Uint8Array, sampleCount: number, list: CarrierList, sink: RowSink): void {
  if (listCalls(calls, sampleCount, list)) sink.addCarriers(list);
  else sink.addCalls(calls);
}

export function sendDosages(values: Float32Array | Float64Array, list: CarrierList, sink: RowSink): void {
  if (listDosages(values, list)) sink.addCarriers(list);
  else sink.addDosages(values);
}

// One variant's genotypes in version 2 of the native layout. docs/formats.md specifies the bytes.

import { crc32 } from '../../checksums/crc32.js';
import { CarrierList } from '../../genotypes/carriers.js';
import { listCalls, listDosages } from '../../genotypes/list-carriers.js';
import {
  createMatrix,
  floatRow,
  type GenotypeMatrix,
  MISSING_CALL,
  matrixRow,
  rowBytes,
  setVariantValues,
} from '../../genotypes/matrix.js';
import { ensure } from '../columns/column-file.js';
import { checkValues, valueRange } from '../shared/check-values.js';
import { areCalls } from '../shared/narrow.js';
import { unpackCalls } from '../shared/row-collector.js';
import type { RowKind } from './header.js';

const [CALLS, CALLS_AMONG_ZEROS, CALLS_AMONG_TWOS, VALUES, VALUES_AMONG_ZEROS] = [0, 1, 2, 3, 4];
const FORMS = 8;
/** The checksum, then the length and the form. */
export const HEAD_BYTES = 8;
/** Up to these shares of the samples a list is the shorter form, by half or more. */
const [LISTED_CALLS, LISTED_VALUES] = [1 / 12, 1 / 3];

/** The whole length of the record that starts with `head`. */
export const recordBytes = (head: Buffer): number => HEAD_BYTES + (head.readUInt32LE(4) >>> 3);

export class RecordEncoder {
  private readonly list = new CarrierList();
  private readonly calls: GenotypeMatrix;
  private readonly record: Buffer;
  private end = 0;

  constructor(private readonly kind: RowKind) {
    this.calls = createMatrix('calls', kind.sampleCount, 1);
    this.record = Buffer.alloc(HEAD_BYTES + rowBytes(kind.encoding, kind.sampleCount));
  }

  /** The result is valid until the next call. */
  encode(matrix: GenotypeMatrix, row: number): Uint8Array {
    const { record } = this;
    this.end = HEAD_BYTES;
    const form = matrix.encoding === 'calls' ? this.writeCalls(matrixRow(matrix, row)) : this.writeValues(matrix, row);
    record.writeUInt32LE((this.end - HEAD_BYTES) * FORMS + form, 4);
    record.writeUInt32LE(crc32(record.subarray(4, this.end)), 0);
    return record.subarray(0, this.end);
  }

  private writeCalls(calls: Uint8Array): number {
    const { list, kind } = this;
    if (!listCalls(calls, kind.sampleCount, list, LISTED_CALLS)) return this.writeWhole(calls, CALLS);
    for (let at = 0, next = 0; at < list.length; next = list.samples[at++] + 1) {
      this.writeVarint(
        4 * (list.samples[at] - next) + (Number.isNaN(list.values[at]) ? MISSING_CALL : list.values[at]),
      );
    }
    return list.background === 0 ? CALLS_AMONG_ZEROS : CALLS_AMONG_TWOS;
  }

  private writeValues(matrix: GenotypeMatrix, row: number): number {
    const { list, record, calls } = this;
    const values = floatRow(matrix, row);
    if (areCalls(values)) {
      setVariantValues(calls, 0, values);
      return this.writeCalls(calls.bytes);
    }
    if (!listDosages(values, list, LISTED_VALUES)) return this.writeWhole(matrixRow(matrix, row), VALUES);
    for (let at = 0, next = 0; at < list.length; next = list.samples[at++] + 1) {
      this.writeVarint(list.samples[at] - next);
      const value = list.values[at];
      this.end =
        matrix.encoding === 'float32' ? record.writeFloatLE(value, this.end) : record.writeDoubleLE(value, this.end);
    }
    return VALUES_AMONG_ZEROS;
  }

  private writeWhole(row: Uint8Array, form: number): number {
    this.record.set(row, HEAD_BYTES);
    this.end += row.length;
    return form;
  }

  private writeVarint(value: number): void {
    let rest = value;
    for (; rest > 127; rest >>>= 7) this.record[this.end++] = 128 | (rest & 127);
    this.record[this.end++] = rest;
  }
}

/** A variant in the form of its record: a list, packed calls, or a value per sample. */
export type Row = CarrierList | Uint8Array | Float32Array | Float64Array;

export function writeRow(decoded: Row, matrix: GenotypeMatrix, row: number): void {
  if (decoded instanceof CarrierList) {
    if (matrix.encoding === 'calls') decoded.writeCalls(matrixRow(matrix, row));
    else decoded.writeValues(floatRow(matrix, row));
  } else if (matrix.encoding === 'calls') matrixRow(matrix, row).set(decoded);
  else if (decoded instanceof Uint8Array) unpackCalls(decoded, floatRow(matrix, row));
  else floatRow(matrix, row).set(decoded);
}

export class RecordDecoder {
  private readonly list = new CarrierList();
  private aligned: GenotypeMatrix | undefined;

  constructor(private readonly kind: RowKind) {}

  /** The result is valid until the next call. Damage is a plain error, and `place` names a value out of range. */
  decode(record: Buffer, place: () => string): Row {
    const { sampleCount, encoding, countsAlleles } = this.kind;
    const isWhole = record.length >= HEAD_BYTES && record.length === recordBytes(record);
    ensure(isWhole && crc32(record.subarray(4)) === record.readUInt32LE(0), 'its checksum does not match');
    const form = record[4] % FORMS;
    ensure(form < VALUES || (form <= VALUES_AMONG_ZEROS && encoding !== 'calls'), `it has the unknown form ${form}`);
    if (form !== CALLS && form !== VALUES) return this.readList(record, form);
    const row = record.subarray(HEAD_BYTES);
    ensure(
      row.length === rowBytes(form === CALLS ? 'calls' : encoding, sampleCount),
      `it is not of ${sampleCount} samples`,
    );
    if (form === CALLS) return row;
    this.aligned ??= createMatrix(encoding, sampleCount, 1);
    this.aligned.bytes.set(row);
    checkValues(this.aligned, countsAlleles, place);
    return floatRow(this.aligned, 0);
  }

  private readList(record: Buffer, form: number): CarrierList {
    const { sampleCount, encoding, countsAlleles } = this.kind;
    const [least, most] = valueRange(countsAlleles);
    const list = this.list.clear(form === CALLS_AMONG_TWOS ? 2 : 0);
    let at = HEAD_BYTES;
    for (let sample = -1; at < record.length; ) {
      let entry = 0;
      for (let shift = 0, byte = 128; byte >= 128; shift += 7) {
        byte = record[at++];
        entry |= (byte & 127) << shift;
      }
      sample += 1 + (form === VALUES_AMONG_ZEROS ? entry >>> 0 : entry >>> 2);
      ensure(sample < sampleCount, 'it lists a sample past the last');
      if (form !== VALUES_AMONG_ZEROS) {
        list.addCall(sample, entry & 3);
        continue;
      }
      const value = encoding === 'float32' ? record.readFloatLE(at) : record.readDoubleLE(at);
      ensure(!(value < least || value > most), 'a value is out of range');
      list.add(sample, value);
      at += rowBytes(encoding, 1);
    }
    ensure(at === record.length, 'it ends inside an entry');
    return list;
  }
}

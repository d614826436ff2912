import { unpackCalls } from '../shared/row-collector.js';
import { type CallRow, countBits, countHeterozygous } from './calls.js';
import type { RecordReader } from './record-reader.js';
import { DOSAGE_BITS } from './record-table.js';

const HAS_PHASE = 0x10;
const HAS_PHASED_DOSAGES = 0x80;
const BY_DIFFLIST = 0x20;
const FOR_EVERY_SAMPLE = 0x40;

const ONE_COPY = 2 ** 14;
const MISSING_DOSAGE = 0xffff;

function countSetBits(bytes: Uint8Array): number {
  let count = 0;
  for (let at = 0; at < bytes.length; at++) count += countBits(bytes[at]);
  return count;
}

/** A flag and one bit per heterozygous call: their phases or, if the flag is set, which of them have a phase. */
function skipPhases(reader: RecordReader, calls: CallRow): void {
  const bits = reader.take(Math.ceil((1 + countHeterozygous(calls, reader.sampleCount)) / 8));
  if (bits[0] & 1) reader.skip(Math.ceil((countSetBits(bits) - 1) / 8));
}

function dosageAt(reader: RecordReader, stored: Uint8Array, entry: number): number {
  const dosage = stored[2 * entry] | (stored[2 * entry + 1] << 8);
  if (dosage <= 2 * ONE_COPY) return dosage / ONE_COPY;
  if (dosage === MISSING_DOSAGE) return Number.NaN;
  throw reader.fault('holds a dosage above 2');
}

/** Reads the tracks after a biallelic record's calls. A sample without a dosage keeps its call. */
export function readDosages(reader: RecordReader, type: number, calls: CallRow, values: Float32Array): void {
  if (type & HAS_PHASE) skipPhases(reader, calls);
  const storage = type & DOSAGE_BITS;
  if (storage === FOR_EVERY_SAMPLE) {
    const stored = reader.take(2 * values.length);
    for (let sample = 0; sample < values.length; sample++) values[sample] = dosageAt(reader, stored, sample);
  } else if (storage === BY_DIFFLIST) {
    unpackCalls(calls.bytes, values);
    const length = reader.difflist(false);
    const stored = reader.take(2 * length);
    for (let entry = 0; entry < length; entry++) values[reader.listed[entry]] = dosageAt(reader, stored, entry);
  } else {
    unpackCalls(calls.bytes, values);
    const present = reader.take(Math.ceil(values.length / 8));
    const stored = reader.take(2 * countSetBits(present));
    for (let sample = 0, entry = 0; sample < values.length; sample++) {
      if ((present[sample >> 3] >> (sample & 7)) & 1) values[sample] = dosageAt(reader, stored, entry++);
    }
  }
  if (!(type & HAS_PHASED_DOSAGES)) reader.expectEnd();
}

/** Checks the length of a record of calls. Phases are not read, so the length of a phased record goes unchecked. */
export function expectNoMoreTracks(reader: RecordReader, type: number): void {
  if (!(type & HAS_PHASE)) reader.expectEnd();
}

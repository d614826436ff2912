import { CarrierList } from '../../genotypes/carriers.js';
import { callAt, type RecordReader, setCall } from './record-reader.js';

/** A row of calls, which are PGEN's own codes, with wider views of the same memory. */
export class CallRow {
  readonly bytes: Uint8Array;
  readonly halfWords: Uint16Array;
  readonly words: Int32Array;

  constructor(sampleCount: number) {
    this.words = new Int32Array(Math.ceil(sampleCount / 16));
    this.halfWords = new Uint16Array(this.words.buffer);
    this.bytes = new Uint8Array(this.words.buffer, 0, Math.ceil(sampleCount / 4));
  }
}

/** The calls of a record: a list where the file stores one, and a whole row only once that is asked for. */
export class MainTrack {
  private readonly carriers = new CarrierList();
  private calls: CallRow | undefined;
  private holds: 'list' | 'row' | 'both' = 'list';

  constructor(private readonly sampleCount: number) {}

  get list(): CarrierList | undefined {
    return this.holds === 'row' ? undefined : this.carriers;
  }

  get row(): CallRow {
    this.calls ??= new CallRow(this.sampleCount);
    if (this.holds === 'list') {
      this.carriers.writeCalls(this.calls.bytes);
      this.holds = 'both';
    }
    return this.calls;
  }

  startList(background: 0 | 2): CarrierList {
    this.holds = 'list';
    return this.carriers.clear(background);
  }

  startRow(): CallRow {
    this.holds = 'row';
    return this.row;
  }
}

const PLAIN = 0;
const ONE_BIT = 1;
const LD_INVERTED = 3;
const MOSTLY_REF = 4;
const RESERVED = 5;
const MOSTLY_ALT = 6;

/** A byte's bits, each moved to the low bit of a call. */
const SPREAD_BITS = Uint16Array.from({ length: 256 }, (_, byte) => Number.parseInt(byte.toString(2), 4));

function applyDifflist(reader: RecordReader, calls: Uint8Array): void {
  const length = reader.difflist(true);
  for (let entry = 0; entry < length; entry++) setCall(calls, reader.listed[entry], reader.listedCall(entry));
}

const CALL_VALUES = Float64Array.of(0, 1, 2, Number.NaN);

function listDifflist(reader: RecordReader, list: CarrierList): void {
  const length = reader.difflist(true);
  list.reserve(length);
  const { listed } = reader;
  const { samples, values } = list;
  for (let entry = 0; entry < length; entry++) {
    samples[entry] = listed[entry];
    values[entry] = CALL_VALUES[reader.listedCall(entry)];
  }
  list.length = length;
}

/** The base's entries, with those of the record's difflist in their place or between them. */
function mergeDifflist(reader: RecordReader, base: CarrierList, list: CarrierList): void {
  const length = reader.difflist(true);
  const { listed } = reader;
  let at = 0;
  for (let entry = 0; entry < length; entry++) {
    for (; at < base.length && base.samples[at] <= listed[entry]; at++) {
      if (base.samples[at] < listed[entry]) list.add(base.samples[at], base.values[at]);
    }
    list.addCall(listed[entry], reader.listedCall(entry));
  }
  for (; at < base.length; at++) list.add(base.samples[at], base.values[at]);
}

/** One bit per sample chooses between the two commonest calls. */
function readOneBit(reader: RecordReader, { halfWords }: CallRow): void {
  const pair = reader.byte();
  const lower = pair >> 2;
  const step = pair & 3;
  if (step === 0 || lower + step > 3) throw reader.fault(`has the unknown pair of calls ${pair}`);
  const bits = reader.take(Math.ceil(reader.sampleCount / 8));
  const allLower = lower * 0x5555;
  for (let at = 0; at < bits.length; at++) halfWords[at] = allLower + step * SPREAD_BITS[bits[at]];
}

/** The main track of a record that is not LD-compressed. */
export function readCalls(reader: RecordReader, type: number, track: MainTrack): void {
  const storage = type & 7;
  if (storage === RESERVED) throw reader.fault(`has the reserved type ${type}`);
  if (storage === MOSTLY_REF || storage === MOSTLY_ALT) {
    listDifflist(reader, track.startList(storage === MOSTLY_REF ? 0 : 2));
    return;
  }
  const row = track.startRow();
  if (storage === PLAIN) {
    row.bytes.set(reader.take(row.bytes.length));
    return;
  }
  if (storage === ONE_BIT) readOneBit(reader, row);
  else row.bytes.fill(0xff);
  applyDifflist(reader, row.bytes);
}

/** The main track of an LD-compressed record. Its difflist is in the base's coding, so a swap of 0 and 2 comes last. */
export function readCallsFromBase(reader: RecordReader, type: number, base: MainTrack, track: MainTrack): void {
  const inverted = (type & 7) === LD_INVERTED;
  if (base.list) {
    const list = track.startList((base.list.background === 2) === inverted ? 0 : 2);
    mergeDifflist(reader, base.list, list);
    if (inverted) for (let at = 0; at < list.length; at++) list.values[at] = 2 - list.values[at];
    return;
  }
  const { words, bytes } = track.startRow();
  words.set(base.row.words);
  applyDifflist(reader, bytes);
  if (inverted) for (let at = 0; at < words.length; at++) words[at] ^= (~words[at] << 1) & 0xaaaaaaaa;
}

export function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function countHeterozygous({ words, bytes }: CallRow, sampleCount: number): number {
  const wholeWords = sampleCount >> 4;
  let count = 0;
  for (let at = 0; at < wholeWords; at++) count += countBits(words[at] & ~(words[at] >>> 1) & 0x55555555);
  for (let sample = 16 * wholeWords; sample < sampleCount; sample++) if (callAt(bytes, sample) === 1) count++;
  return count;
}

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

const PLAIN = 0;
const ONE_BIT = 1;
const LD_INVERTED = 3;
const RESERVED = 5;

/** A byte's bits, each moved to the low bit of a call. */
const SPREAD_BITS = Uint16Array.from({ length: 256 }, (_, byte) => Number.parseInt(byte.toString(2), 4));

function applyDifflist(reader: RecordReader, calls: Uint8Array): void {
  const length = reader.difflist(true);
  const { bytes, listed, listedCallsAt } = reader;
  const listedCalls = bytes.subarray(listedCallsAt);
  for (let entry = 0; entry < length; entry++) setCall(calls, listed[entry], callAt(listedCalls, entry));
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
export function readCalls(reader: RecordReader, type: number, row: CallRow): void {
  const storage = type & 7;
  if (storage === PLAIN) {
    row.bytes.set(reader.take(row.bytes.length));
    return;
  }
  if (storage === RESERVED) throw reader.fault(`has the reserved type ${type}`);
  if (storage === ONE_BIT) readOneBit(reader, row);
  else row.bytes.fill((storage & 3) * 0x55);
  applyDifflist(reader, row.bytes);
}

/** The main track of an LD-compressed record. */
export function readCallsFromBase(reader: RecordReader, type: number, base: CallRow, row: CallRow): void {
  const { words } = row;
  words.set(base.words);
  applyDifflist(reader, row.bytes);
  if ((type & 7) !== LD_INVERTED) return;
  // The list is in the base's coding, so the swap of 0 and 2 comes after it.
  for (let at = 0; at < words.length; at++) words[at] ^= (~words[at] << 1) & 0xaaaaaaaa;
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

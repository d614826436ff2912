import type { CarrierList } from './carriers.js';

/** The share of samples up to which a list of carriers is quicker to work with than a whole row. */
export const LISTED_SHARE = 1 / 32;

/** What the four codes of a packed row mean, as calls. */
export interface Coding {
  readonly calls: readonly number[];
  /** The codes of no and of two copies of `alt`. */
  readonly none: number;
  readonly both: number;
}

const CALLS: Coding = { calls: [0, 1, 2, 3], none: 0, both: 2 };
const EVERY_CODE = 0x55555555;
/** A row is judged by this many of its words, spread evenly, before all are read. */
const PROBES = 128;

function addCodes(codes: number, plain: number, first: number, end: number, coding: Coding, list: CarrierList): void {
  for (let left = codes ^ plain; left !== 0; ) {
    const shift = (31 - Math.clz32(left & -left)) & 30;
    left &= ~(3 << shift);
    if (first + (shift >> 1) < end) list.addCall(first + (shift >> 1), coding.calls[(codes >> shift) & 3]);
  }
}

/** How many of a word's 16 codes differ from `plain`'s. */
function countOthers(word: number, plain: number): number {
  const pairs = ((word ^ plain) | ((word ^ plain) >>> 1)) & EVERY_CODE;
  const nibbles = (pairs + (pairs >>> 2)) & 0x33333333;
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The code of nearly all samples, or −1 where the row is unlikely to make a short list. */
function probeBackground(words: Int32Array, { none, both }: Coding, share: number): number {
  const probes = Math.min(PROBES, words.length);
  const step = Math.floor(words.length / probes);
  const most = 16 * probes * share;
  const plainNone = Math.imul(none, EVERY_CODE);
  const plainBoth = Math.imul(both, EVERY_CODE);
  let notNone = 0;
  let notBoth = 0;
  for (let probe = 0; probe < probes; probe++) {
    if (notNone <= most) notNone += countOthers(words[probe * step], plainNone);
    if (notBoth <= most) notBoth += countOthers(words[probe * step], plainBoth);
    if (notNone > most && notBoth > most) return -1;
  }
  return notBoth < notNone ? both : none;
}

/**
 * Lists a row of packed calls, skipping 64 samples at a time where none differs. It gives false, and may leave the list
 * unfinished, where more than about `share` of the samples would be listed.
 */
export function listCalls(
  row: Uint8Array,
  sampleCount: number,
  list: CarrierList,
  share = LISTED_SHARE,
  coding = CALLS,
): boolean {
  const lead = Math.min(row.length, -row.byteOffset & 3);
  const count = (row.length - lead) >> 2;
  const words = count > 0 ? new Int32Array(row.buffer, row.byteOffset + lead, count) : new Int32Array(0);
  const background = probeBackground(words, coding, share);
  if (background < 0) return false;
  const plain = Math.imul(background, EVERY_CODE);
  const most = share * sampleCount;
  list.clear(background === coding.none ? 0 : 2);
  for (let at = 0; at < lead; at++) addCodes(row[at], plain & 255, 4 * at, sampleCount, coding, list);
  for (let at = skipPlain(words, 0, plain); at < count; at = skipPlain(words, at + 1, plain)) {
    addCodes(words[at], plain, 4 * lead + 16 * at, sampleCount, coding, list);
    if (list.length > most) return false;
  }
  for (let at = lead + 4 * count; at < row.length; at++) {
    addCodes(row[at], plain & 255, 4 * at, sampleCount, coding, list);
  }
  return list.length <= most;
}

function skipPlain(words: Int32Array, from: number, plain: number): number {
  let at = from;
  for (const last = words.length - 4; at <= last; at += 4) {
    if ((words[at] ^ plain) | (words[at + 1] ^ plain) | (words[at + 2] ^ plain) | (words[at + 3] ^ plain)) break;
  }
  while (at < words.length && words[at] === plain) at++;
  return at;
}

/** As `listCalls`, for a value per sample. The background is 0. */
export function listDosages(row: Float32Array | Float64Array, list: CarrierList, share = LISTED_SHARE): boolean {
  const most = share * row.length;
  list.clear();
  for (let sample = 0; sample < row.length; sample++) {
    if (row[sample] === 0) continue;
    list.add(sample, row[sample]);
    if (list.length > most) return false;
  }
  return true;
}

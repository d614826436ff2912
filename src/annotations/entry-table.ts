import { SpillFile } from '../resources/spill-file.js';

/** An entry is two words of its key's hash, then its value. A third hash picks its part: 72 bits in all. */
const WORDS = 3;
const PARTS = 256;
const PAGE_ENTRIES = 512;
const BUCKET_ENTRIES = 8;

/** Entries in memory, or where they lie in the file. */
type Stored = Uint32Array | { readonly position: number };

interface Part {
  /** The number of its first entry. */
  readonly first: number;
  /** Where each bucket's entries start. Buckets divide the range of the first word evenly. */
  readonly starts: Uint32Array;
  readonly entries: Stored;
}

const hash = new Uint32Array(3);

function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

function hashKey(key: string): void {
  let a = 0x811c9dc5 | 0;
  let b = 0x2545f491;
  let c = 0x1b873593;
  for (let at = 0; at < key.length; at++) {
    const code = key.charCodeAt(at);
    a = Math.imul(a ^ code, 0x9e3779b1);
    a ^= a >>> 15;
    b = Math.imul(b ^ code, 0x85ebca77);
    b ^= b >>> 13;
    c = Math.imul(c ^ code, 0xc2b2ae3d);
    c ^= c >>> 16;
  }
  hash[0] = scramble(a);
  hash[1] = scramble(b);
  hash[2] = scramble(c) & (PARTS - 1);
}

const bucketOf = (word: number, buckets: number): number => Math.floor((word / 2 ** 32) * buckets);
const bytesOf = (words: Uint32Array): Uint8Array => new Uint8Array(words.buffer, words.byteOffset, words.byteLength);

/**
 * Text keys, each with one or more 32-bit values, in 12 bytes an entry and on disk beyond a budget. Keys are kept only
 * as hashes: among 20 million, the chance that any lookup of a scan finds a wrong entry is about one in a million.
 */
export class EntryTable {
  /** Once sealed, entries are numbered from 0, with those of one key side by side and their values rising. */
  size = 0;
  private readonly open = Array.from({ length: PARTS }, () => ({
    page: new Uint32Array(WORDS * PAGE_ENTRIES),
    words: 0,
    full: [] as Stored[],
  }));
  private readonly parts: Part[] = [];
  private heldBytes = 0;
  private file: SpillFile | undefined;
  private fileBytes = 0;
  private bucket = new Uint32Array(64 * WORDS);

  constructor(
    private readonly budget: number,
    private readonly tmp: string | undefined,
  ) {}

  add(key: string, value: number): void {
    hashKey(key);
    const part = this.open[hash[2]];
    part.page[part.words++] = hash[0];
    part.page[part.words++] = hash[1];
    part.page[part.words++] = value;
    if (part.words < part.page.length) return;
    // Half is left for the sorted copy.
    part.full.push(this.store(part.page, this.budget / 2));
    part.words = 0;
  }

  /** `keeps` sees a key's values in rising order, each with the last that was kept, or −1. */
  seal(keeps: (value: number, previous: number) => boolean): void {
    let [entries, sorted] = [new Uint32Array(0), new Uint32Array(0)];
    for (const { page, words, full } of this.open.splice(0)) {
      const length = full.length * page.length + words;
      if (entries.length < length) [entries, sorted] = [new Uint32Array(2 * length), new Uint32Array(2 * length)];
      for (const [at, stored] of full.entries()) {
        const target = entries.subarray(at * page.length, (at + 1) * page.length);
        if (stored instanceof Uint32Array) target.set(stored);
        else this.file?.read(bytesOf(target), stored.position);
      }
      entries.set(page.subarray(0, words), length - words);
      const starts = sortEntries(entries.subarray(0, length), sorted, keeps);
      const count = starts[starts.length - 1];
      const stored = this.store(sorted.subarray(0, WORDS * count), this.budget);
      this.parts.push({ first: this.size, starts, entries: stored });
      this.size += count;
    }
  }

  /** The number of the key's first entry, or −1. Its values are appended to `values`. */
  find(key: string, values: number[]): number {
    hashKey(key);
    const { first, starts, entries } = this.parts[hash[2]];
    const bucket = bucketOf(hash[0], starts.length - 1);
    const count = starts[bucket + 1] - starts[bucket];
    const inMemory = entries instanceof Uint32Array;
    const words = inMemory ? entries : this.readBucket(entries.position + 4 * WORDS * starts[bucket], count);
    let found = -1;
    for (let entry = 0, at = inMemory ? WORDS * starts[bucket] : 0; entry < count; entry++, at += WORDS) {
      if (words[at] !== hash[0] || words[at + 1] !== hash[1]) continue;
      if (found < 0) found = first + starts[bucket] + entry;
      values.push(words[at + 2]);
    }
    return found;
  }

  close(): void {
    this.file?.remove();
    this.file = undefined;
  }

  private readBucket(position: number, count: number): Uint32Array {
    if (!this.file) throw new Error('The annotations were used after their scan was closed.');
    if (this.bucket.length < WORDS * count) this.bucket = new Uint32Array(2 * WORDS * count);
    this.file.read(new Uint8Array(this.bucket.buffer, 0, 4 * WORDS * count), position);
    return this.bucket;
  }

  private store(words: Uint32Array, allowed: number): Stored {
    if (this.heldBytes + words.byteLength <= allowed) {
      this.heldBytes += words.byteLength;
      return words.slice();
    }
    this.file ??= new SpillFile(this.tmp);
    const position = this.fileBytes;
    this.file.write(bytesOf(words), position);
    this.fileBytes += words.byteLength;
    return { position };
  }
}

/** Writes the entries that are kept into `sorted`, and returns where each bucket starts. */
function sortEntries(
  entries: Uint32Array,
  sorted: Uint32Array,
  keeps: (value: number, previous: number) => boolean,
): Uint32Array {
  const count = entries.length / WORDS;
  const buckets = Math.max(1, Math.ceil(count / BUCKET_ENTRIES));
  const heads = new Int32Array(buckets).fill(-1);
  const next = new Int32Array(count);
  for (let entry = 0; entry < count; entry++) {
    const bucket = bucketOf(entries[WORDS * entry], buckets);
    next[entry] = heads[bucket];
    heads[bucket] = entry;
  }
  const compare = (one: number, other: number): number =>
    entries[one] - entries[other] || entries[one + 1] - entries[other + 1] || entries[one + 2] - entries[other + 2];
  const starts = new Uint32Array(buckets + 1);
  let end = 0;
  for (let bucket = 0; bucket < buckets; bucket++) {
    const members: number[] = [];
    for (let entry = heads[bucket]; entry >= 0; entry = next[entry]) members.push(WORDS * entry);
    for (const at of members.sort(compare)) {
      const repeatsKey = end > 0 && sorted[end - 3] === entries[at] && sorted[end - 2] === entries[at + 1];
      if (!keeps(entries[at + 2], repeatsKey ? sorted[end - 1] : -1)) continue;
      for (let word = 0; word < WORDS; word++) sorted[end++] = entries[at + word];
    }
    starts[bucket + 1] = end / WORDS;
  }
  return starts;
}

import { appendFileSync, closeSync, openSync, readSync } from 'node:fs';
import { placeKey } from '../genotypes/chromosome.js';
import type { VariantTable } from '../genotypes/chunk.js';
import { ScratchFolder } from '../resources/scratch.js';
import { variantNameKey } from '../sets/locus.js';
import { detach } from '../tables/lines.js';

/** `same` is a variant that came before with this p-value, and `other` one that came with another. */
export type Repeat = 'same' | 'other' | undefined;

/** A row's fingerprint is three words: two for the variant, and one for its p-value. */
const WORDS = 3;
const HELD_ROWS = 2 ** 16;
const TABLES = 256;

/** Two spellings of one p-value agree in single precision. */
const ROUNDED = new Float32Array(1);
const ROUNDED_BITS = new Int32Array(ROUNDED.buffer);

function stir(value: number, factor: number): number {
  const product = Math.imul(value, factor);
  return product ^ (product >>> 15);
}

function hash(chrom: string, rest: string, pos: number, factor: number): number {
  let value = stir(stir(pos, factor), factor);
  for (let at = 0; at < chrom.length; at++) value = stir(value ^ chrom.charCodeAt(at), factor);
  value = stir(value, factor);
  for (let at = 0; at < rest.length; at++) value = stir(value ^ rest.charCodeAt(at), factor);
  return value;
}

/** Fingerprints, in many small hash tables so that growing never doubles the whole. */
class Fingerprints {
  private readonly tables = Array.from({ length: TABLES }, () => new Int32Array(WORDS * 8));
  private readonly counts = new Int32Array(TABLES);

  /** `high` is never 0, which marks a free slot. */
  add(high: number, low: number, p: number): Repeat {
    const number = high >>> 24;
    const table = this.tables[number];
    const slots = table.length / WORDS;
    let repeat: Repeat;
    let at = WORDS * ((low >>> 0) % slots);
    for (; table[at] !== 0; at = (at + WORDS) % table.length) {
      if (table[at] !== high || table[at + 1] !== low) continue;
      if (table[at + 2] === p) return 'same';
      repeat = 'other';
    }
    [table[at], table[at + 1], table[at + 2]] = [high, low, p];
    if (++this.counts[number] > 0.8 * slots) {
      this.tables[number] = new Int32Array(WORDS * Math.ceil(1.5 * slots));
      this.counts[number] = 0;
      this.addAll(table);
    }
    return repeat;
  }

  addAll(words: Int32Array): void {
    for (let at = 0; at < words.length; at += WORDS)
      if (words[at] !== 0) this.add(words[at], words[at + 1], words[at + 2]);
  }
}

/** What tells a variant from the others at its position; undefined if it has neither a position nor an ID. */
function identity({ pos, id, ref, alt }: VariantTable, row: number): string | undefined {
  const [first, second] = [ref[row].toUpperCase(), alt[row].toUpperCase()];
  const alleles = first.length === second.length && first > second ? `${second} ${first}` : `${first} ${second}`;
  if (!(pos[row] > 0) && id[row] === '.') return undefined;
  // Alleles such as D and I, or none, do not tell the variants of one position apart.
  return pos[row] > 0 && /^[ACGT ]+$/.test(alleles) ? alleles : `${alleles} ${variantNameKey(id[row])}`;
}

/**
 * Finds the variants that come twice. While positions rise, only those at the latest can recur, and the others wait in a
 * temporary file. From the first row that is out of order it holds about 19 bytes for each.
 */
export class Repeats {
  private all: Fingerprints | undefined;
  private readonly reached = new Map<string, number>();
  private chromosome = '';
  private atPosition: number[] = [];
  private readonly held = new Int32Array(WORDS * HELD_ROWS);
  private heldWords = 0;
  private readonly scratch = new ScratchFolder();
  private file: string | undefined;

  add(variants: VariantTable, row: number, logP: number): Repeat {
    const key = identity(variants, row);
    if (key === undefined) return undefined;
    const pos = variants.pos[row];
    const chrom = pos > 0 ? placeKey(variants.chrom[row], pos) : '';
    const high = hash(chrom, key, pos, 0x9e3779b1) | 1;
    const low = hash(chrom, key, ~pos, 0x85ebca6b);
    ROUNDED[0] = logP + 0;
    const p = ROUNDED_BITS[0];
    if (!this.all && !this.advance(chrom, pos)) this.all = this.recall();
    if (this.all) return this.all.add(high, low, p);
    const { atPosition } = this;
    let repeat: Repeat;
    for (let at = 0; at < atPosition.length; at += WORDS) {
      if (atPosition[at] !== high || atPosition[at + 1] !== low) continue;
      if (atPosition[at + 2] === p) return 'same';
      repeat = 'other';
    }
    atPosition.push(high, low, p);
    this.hold(high, low, p);
    return repeat;
  }

  close(): void {
    this.scratch.remove();
  }

  /** False if a variant at this place could be one from before the latest position. */
  private advance(key: string, pos: number): boolean {
    const last = this.reached.get(key) ?? 0;
    if (pos <= last) return pos === last && pos > 0 && key === this.chromosome && this.atPosition.length < 300;
    if (key !== this.chromosome) this.chromosome = detach(key);
    this.reached.set(this.chromosome, pos);
    this.atPosition.length = 0;
    return true;
  }

  private hold(high: number, low: number, p: number): void {
    this.held[this.heldWords++] = high;
    this.held[this.heldWords++] = low;
    this.held[this.heldWords++] = p;
    if (this.heldWords < this.held.length) return;
    this.file ??= this.scratch.file('variants');
    appendFileSync(this.file, new Uint8Array(this.held.buffer));
    this.heldWords = 0;
  }

  private recall(): Fingerprints {
    const all = new Fingerprints();
    all.addAll(this.held.subarray(0, this.heldWords));
    if (this.file === undefined) return all;
    const descriptor = openSync(this.file, 'r');
    try {
      while (readSync(descriptor, this.held) > 0) all.addAll(this.held);
    } finally {
      closeSync(descriptor);
    }
    return all;
  }
}

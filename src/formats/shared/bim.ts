import { InputError } from '../../errors.js';
import type { VariantTable } from '../../genotypes/chunk.js';
import { readBytes } from '../../tables/bytes.js';
import { decodeText } from '../../tables/lines.js';
import { VariantBuilder } from './variant-builder.js';

const LINE_FEED = 10;
const SPACE = 32;
const HASH = 35;
const ZERO = 48;
const FIELDS = 6;

/** Finds the first fields of one line at a time. It is several times faster than splitting. */
class FieldScanner {
  readonly starts = new Int32Array(FIELDS);
  readonly ends = new Int32Array(FIELDS);
  count = 0;
  at = 0;

  constructor(readonly text: string) {}

  nextLine(): void {
    const { text, starts, ends } = this;
    let at = this.at;
    let count = 0;
    let code = text.charCodeAt(at);
    while (code !== LINE_FEED) {
      if (code <= SPACE) {
        code = text.charCodeAt(++at);
        continue;
      }
      const start = at;
      do code = text.charCodeAt(++at);
      while (code > SPACE);
      if (count < FIELDS) {
        starts[count] = start;
        ends[count] = at;
      }
      count++;
    }
    this.count = count;
    this.at = at + 1;
  }

  field(index: number): string {
    return this.text.slice(this.starts[index], this.ends[index]);
  }

  /** PLINK writes an allele that was never seen as 0. */
  allele(index: number): string {
    const allele = this.field(index);
    return allele === '0' ? '.' : allele;
  }

  number(index: number): number {
    let value = 0;
    for (let at = this.starts[index]; at < this.ends[index]; at++) {
      const digit = this.text.charCodeAt(at) - ZERO;
      // R writes 100000 as 1e+05.
      if (digit < 0 || digit > 9) return Number(this.field(index));
      value = value * 10 + digit;
    }
    return value;
  }
}

const UNPLACED = /^(NA|NaN|\.)$/i;

class BimParser {
  readonly builder = new VariantBuilder();
  private row = 0;
  private line = 0;
  private fieldCount = 0;

  constructor(
    private readonly path: string,
    private readonly addressOf: (row: number) => number,
  ) {}

  private addLine(scanner: FieldScanner): void {
    scanner.nextLine();
    this.line++;
    if (scanner.count === 0 || scanner.text.charCodeAt(scanner.starts[0]) === HASH) return;
    this.fieldCount ||= scanner.count === FIELDS - 1 ? FIELDS - 1 : Math.max(scanner.count, FIELDS);
    const { row, fieldCount } = this;
    if (scanner.count !== fieldCount) {
      throw this.failure(
        `there are ${scanner.count} fields, not ${fieldCount}. A .bim line has the chromosome, ID, centimorgans, ` +
          'position and two alleles, with no space inside them. Mend the line, or copy the file again.',
      );
    }
    const posAt = Math.min(fieldCount, FIELDS) - 3;
    const pos = scanner.number(posAt);
    if (!Number.isSafeInteger(pos) && !UNPLACED.test(scanner.field(posAt))) {
      const remedy = row === 0 ? 'A .bim has no header line.' : 'Write 0 where it is unknown.';
      throw this.failure(`the position "${scanner.field(posAt)}" is not a whole number. ${remedy}`);
    }
    const alt = scanner.allele(posAt + 1);
    const ref = scanner.allele(posAt + 2);
    this.builder.add(row, this.addressOf(row), scanner.field(0), pos, scanner.field(1), ref, alt);
    this.row++;
  }

  /** True if it stopped at a full chunk, and not at the end of the text. */
  fill(scanner: FieldScanner, chunkSize: number): boolean {
    while (scanner.at < scanner.text.length && this.builder.length < chunkSize) this.addLine(scanner);
    return this.builder.length >= chunkSize;
  }

  private failure(cause: string): InputError {
    return new InputError(`${this.path}, line ${this.line}: ${cause}`);
  }
}

/**
 * Streams a `.bim`, with or without its column of centimorgans. The first allele is `alt`, as in PLINK 2.
 * `addressOf` maps a row number, from 0, to an address, and may throw if the genotypes have no such row.
 */
export async function* readBim(
  path: string,
  chunkSize: number,
  addressOf: (row: number) => number = (row) => row,
): AsyncGenerator<VariantTable> {
  const parser = new BimParser(path, addressOf);
  for await (const text of decodeText(readBytes(path), path)) {
    const scanner = new FieldScanner(text);
    while (parser.fill(scanner, chunkSize)) yield parser.builder.take();
  }
  if (parser.builder.length > 0) yield parser.builder.take();
}

export async function countBimVariants(path: string): Promise<number> {
  let count = 0;
  for await (const table of readBim(path, 4096)) count += table.index.length;
  return count;
}

import type { Separator } from './cells.js';
import { MOST_SHORT_DIGITS, POWERS_OF_TEN } from './numbers.js';

const QUOTE = 34;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;

/**
 * A line of a table that needs no tidying, read in one pass with no string for each cell. Most lines of a large table
 * are such, and making their cells would take most of the time.
 */
export class PlainLine {
  line = 0;
  /** Each cell as `parseNumber` reads it if it is a short decimal such as `-12.345`, and otherwise NaN. */
  readonly numbers: Float64Array;
  private readonly starts: Int32Array;
  private readonly separator: number;
  private text = '';
  /** Reading bytes is several times as fast as reading the characters of a slice. */
  private bytes = Buffer.alloc(1024);

  constructor(width: number, separator: Separator) {
    this.numbers = new Float64Array(width);
    this.starts = new Int32Array(width + 1);
    this.separator = separator.charCodeAt(0);
  }

  /** False unless the line has the table's width, and each cell is visible ASCII with no quotes. */
  read(text: string, line: number): boolean {
    if (this.bytes.length < text.length + 4) this.bytes = Buffer.alloc(2 * text.length + 4);
    const { numbers, starts, separator, bytes } = this;
    const end = bytes.write(text);
    let at = 0;
    for (let column = 0; column < numbers.length; column++, at++) {
      const start = at;
      const sign = at < end && bytes[at] === MINUS ? -1 : 1;
      let digits = 0;
      let count = 0;
      let point = -1;
      for (; at < end; at++) {
        const code = bytes[at];
        if (code >= ZERO && code <= ZERO + 9) {
          digits = 10 * digits + (code - ZERO);
          count++;
        } else if (code === separator) break;
        else if (code === POINT && point < 0) point = at;
        else if (code <= 32 || code > 126 || code === QUOTE) return false;
        else if (code !== MINUS || at > start) count += MOST_SHORT_DIGITS + 1;
      }
      if (at === start) return false;
      const isShort = count > 0 && count <= MOST_SHORT_DIGITS;
      numbers[column] = isShort ? (sign * digits) / POWERS_OF_TEN[point < 0 ? 0 : at - 1 - point] : Number.NaN;
      starts[column + 1] = at + 1;
    }
    this.text = text;
    this.line = line;
    return at === end + 1 && end === text.length;
  }

  cell(column: number): string {
    return this.text.slice(this.starts[column], this.starts[column + 1] - 1);
  }
}

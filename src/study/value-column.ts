import { detach } from '../tables/lines.js';
import { DEFAULT_MISSING, parseNumber } from '../tables/numbers.js';

/** The texts and numbers that stand for a missing value. */
export class MissingValues {
  readonly numbers: readonly number[];
  private readonly words: ReadonlySet<string>;

  constructor(texts: readonly string[] = DEFAULT_MISSING) {
    this.words = new Set(['', ...texts.map((text) => String(text).trim().toLowerCase())]);
    this.numbers = [...this.words].map(parseNumber).filter((value) => !Number.isNaN(value));
  }

  hasWord(text: string): boolean {
    return this.words.has(text.toLowerCase());
  }
}

/** A cell as it was written, for messages. */
export interface Example {
  readonly text: string;
  readonly sample: number;
}

/** How a column writes one of the two marks. */
interface MarkUse {
  first?: Example;
  /** Whether some use cannot be a thousands separator. */
  isDecimal: boolean;
}

const COULD_BE_THOUSANDS = /^[-+]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*$/;

/** Texts that look the same are the same: no-break and doubled spaces, invisible marks and composed accents do not count. */
function visibleText(text: string): string {
  if (!/[^ -~]| {2}/.test(text)) return text;
  return text
    .normalize('NFC')
    .replace(/[\u00ad\u200b\u200e\u200f\u2060\ufeff]/g, '')
    .replace(/\s+/g, ' ')
    .trim();
}

/** One column of a table, in the genotypes' sample order, at eight bytes a value. */
export class ValueColumn {
  /** A number, the place of a text in `levels`, or NaN where missing. */
  readonly values: Float64Array;
  readonly levels: string[] = [];
  /** 1 where the value is a text. Absent while all are numbers. */
  isText: Uint8Array | undefined;
  /** How many cells held a number that means missing, such as -9. */
  missingNumbers = 0;
  readonly point: MarkUse = { isDecimal: false };
  readonly comma: MarkUse = { isDecimal: false };
  private hasBareNumbers = false;
  private readonly levelPlaces = new Map<string, number>();

  constructor(
    readonly name: string,
    /** The file that it comes from. */
    readonly source: string,
    /** 1 for each sample that has a row in that file. */
    readonly hasRow: Uint8Array,
    private readonly missing: MissingValues,
    /** Numbers are labels too. */
    public isCategorical = false,
  ) {
    this.values = new Float64Array(hasRow.length).fill(Number.NaN);
  }

  set(sample: number, text: string): void {
    const value = parseNumber(text);
    if (Number.isNaN(value)) {
      if (!this.missing.hasWord(text)) this.setText(sample, visibleText(text));
    } else if (this.missing.numbers.includes(value)) this.missingNumbers++;
    else if (this.isCategorical) this.setText(sample, text.replace(/[.,]0+$/, ''));
    else {
      this.values[sample] = value;
      if (!this.point.isDecimal || text.includes(',')) this.noteMark(sample, text);
    }
  }

  /** As `set`, for a short decimal. False, with nothing done, where the column must see how it is written. */
  setNumber(sample: number, value: number): boolean {
    if (!this.point.isDecimal || Number.isNaN(value) || this.missing.numbers.includes(value)) return false;
    this.values[sample] = value;
    return true;
  }

  /** Turns the numbers that it holds into labels. */
  makeCategorical(): void {
    this.isCategorical = true;
    for (const [sample, value] of this.values.entries())
      if (!this.isText?.[sample] && !Number.isNaN(value)) this.setText(sample, String(value));
  }

  clear(sample: number): void {
    this.values[sample] = Number.NaN;
    if (this.isText) this.isText[sample] = 0;
  }

  textAt(sample: number): string {
    return this.isText?.[sample] ? this.levels[this.values[sample]] : String(this.values[sample]);
  }

  /**
   * A cell whose point or comma may separate thousands, where that would change more than the column's scale.
   * `fileHasDecimalCommas` says what the rest of the file shows.
   */
  ambiguousNumber(fileHasDecimalCommas: boolean): Example | undefined {
    const { point, comma } = this;
    if (point.first && comma.first) {
      if (point.isDecimal && comma.isDecimal) return undefined;
      return comma.isDecimal ? point.first : comma.first;
    }
    const doubtful = fileHasDecimalCommas ? point : comma;
    return this.hasBareNumbers && !doubtful.isDecimal ? doubtful.first : undefined;
  }

  private noteMark(sample: number, text: string): void {
    const lead = text.lastIndexOf('.') - text.lastIndexOf(',');
    const use = lead > 0 ? this.point : lead < 0 ? this.comma : undefined;
    if (use === undefined) this.hasBareNumbers = true;
    else if (!use.isDecimal) {
      use.first ??= { text, sample };
      use.isDecimal = !COULD_BE_THOUSANDS.test(text);
    }
  }

  private setText(sample: number, text: string): void {
    let place = this.levelPlaces.get(text);
    if (place === undefined) {
      place = this.levels.push(detach(text)) - 1;
      this.levelPlaces.set(this.levels[place], place);
    }
    this.isText ??= new Uint8Array(this.values.length);
    this.isText[sample] = 1;
    this.values[sample] = place;
  }
}

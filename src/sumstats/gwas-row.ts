import { InputError } from '../errors.js';
import { twoSidedNormalQuantile } from '../stats/tails/normal.js';
import type { Row } from '../tables/cells.js';
import { shorten } from '../tables/column-names.js';
import { isMissingWord, parseLogarithm, parseNumber } from '../tables/numbers.js';
import { placeOf, type Table } from '../tables/table.js';
import { type GwasColumns, type Role, whyUnsigned } from './gwas-columns.js';

/** Programs write 0, or a floor near here, for any smaller p. */
const LOG_FLOOR = Math.log(1.1e-300);
const LOG_SMALLEST = Math.log(Number.MIN_VALUE);
/** Below this size, a score whose effect was rounded to 0 is taken as 0. */
const NEGLIGIBLE = 0.1;
const CI_WIDTH = 2 * 1.959963984540054;

const RESULTS: readonly Role[] = ['p', 'mlog10p', 'z', 'chisq', 'beta', 'odds-ratio', 'se'];

const isMissing = (text: string): boolean => isMissingWord(text) || text === '#NA';

/** Reads the numbers of a GWAS's rows, and keeps what shows a mislabelled column. NaN stands for missing. */
export class GwasRows {
  readonly signed: boolean;
  /** p-values of 0 with nothing else to give the score's size. */
  zeros = 0;
  /** Rows that have both a p-value and an effect with its error, and those in which the two disagree. */
  compared = 0;
  disagreeing = 0;
  /** Rows with a beta, and those whose beta is between 0.5 and 2, as odds ratios are. */
  betas = 0;
  betasNearOne = 0;

  constructor(
    private readonly table: Table,
    private readonly columns: GwasColumns,
  ) {
    this.signed = whyUnsigned(columns) === undefined;
  }

  /** The p-value gives the size where it can: it carries the program's saddlepoint, Firth or t correction. */
  score(row: Row): number {
    const effect = this.effect(row);
    const given = this.number(row, 'z');
    const ratio = Number.isNaN(given) ? effect / this.standardError(row) : given;
    const plain = Number.isFinite(ratio) ? Math.abs(ratio) : Math.sqrt(this.number(row, 'chisq', 0));
    const size = this.size(this.logP(row), plain);
    if (!this.signed) return size;
    const direction = Number.isNaN(given) || given === 0 ? (Number.isNaN(effect) ? given : effect) : given;
    if (direction === 0) return size < NEGLIGIBLE ? 0 : Number.NaN;
    return Math.sign(direction) * size;
  }

  /** Of the effect allele, or of the minor one where the table has only that. */
  frequency(row: Row): number {
    return this.number(row, this.columns.frequency >= 0 ? 'frequency' : 'maf', 0, 1);
  }

  sampleSize(row: Row): number {
    if (this.columns.n >= 0) return this.count(row, 'n');
    return this.count(row, 'cases') + this.count(row, 'controls');
  }

  /** Proportional to the sample size, for a table that gives none. */
  information(row: Row): number {
    const frequency = this.frequency(row);
    const information = 1 / (2 * frequency * (1 - frequency) * this.standardError(row) ** 2);
    return Number.isFinite(information) ? information : Number.NaN;
  }

  /** `455,332` has grouped digits, unless the row's result has the same mark for its decimals. */
  private count(row: Row, role: Role): number {
    const value = this.number(row, role, 0);
    const mark = value < 1000 ? /^\d+([.,])\d{3}$/.exec(row.cells[this.columns[role]])?.[1] : undefined;
    if (mark === undefined) return value;
    const decimalMark = RESULTS.some((other) => row.cells[this.columns[other]]?.includes(',')) ? ',' : '.';
    return mark === decimalMark ? value : Math.round(1000 * value);
  }

  private size(logP: number, plain: number): number {
    if (Number.isNaN(logP)) return plain;
    if (logP === Number.NEGATIVE_INFINITY) {
      if (!Number.isNaN(plain)) return plain;
      this.zeros++;
      return twoSidedNormalQuantile(LOG_SMALLEST);
    }
    const size = twoSidedNormalQuantile(logP);
    if (Number.isNaN(plain)) return size;
    if (logP < LOG_FLOOR && logP >= LOG_SMALLEST - 1) return Math.max(size, plain);
    this.compared++;
    if (Math.abs(size - plain) > 0.3 + 0.2 * size) this.disagreeing++;
    return size;
  }

  private effect(row: Row): number {
    const beta = this.number(row, 'beta');
    if (Number.isNaN(beta)) return Math.log(this.number(row, 'odds-ratio', 0));
    this.betas++;
    if (beta > 0.5 && beta < 2) this.betasNearOne++;
    return beta;
  }

  private standardError(row: Row): number {
    const error = this.number(row, 'se', 0);
    if (!Number.isNaN(error)) return error;
    const [lower, upper] = [this.number(row, 'ci-lower'), this.number(row, 'ci-upper')];
    return (this.columns['odds-ratio'] >= 0 ? Math.log(upper / lower) : upper - lower) / CI_WIDTH;
  }

  private logP(row: Row): number {
    const { p, mlog10p } = this.columns;
    if (mlog10p >= 0 && /^inf(inity)?$/i.test(row.cells[mlog10p])) return Number.NEGATIVE_INFINITY;
    const deep = -Math.LN10 * this.number(row, 'mlog10p', 0);
    if (!Number.isNaN(deep) || p < 0) return deep;
    const logP = parseLogarithm(row.cells[p]);
    if (logP <= 0 || isMissing(row.cells[p])) return logP;
    throw this.wrong(row, p, 'a p-value from 0 to 1');
  }

  private number(row: Row, role: Role, least = Number.NEGATIVE_INFINITY, most = Number.POSITIVE_INFINITY): number {
    const place = this.columns[role];
    if (place < 0) return Number.NaN;
    const text = row.cells[place];
    const value = parseNumber(text);
    if (value >= least && value <= most) return value;
    // A fit that did not converge has an infinite effect or error.
    if (isMissing(text) || /^[-+]?inf(inity)?$/i.test(text)) return Number.NaN;
    const range = most === 1 ? ' from 0 to 1' : least === 0 ? ' of 0 or more' : '';
    throw this.wrong(row, place, `a number${range}`);
  }

  private wrong(row: Row, place: number, expected: string): InputError {
    return new InputError(
      `${placeOf(this.table, row)}: ${this.table.columns[place]} is "${shorten(row.cells[place])}", which is not ` +
        `${expected}. Mend it, write NA, or name another column with --sumstats-columns.`,
    );
  }
}

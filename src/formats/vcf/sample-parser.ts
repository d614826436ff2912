import { InputError } from '../../errors.js';
import { MISSING_CALL } from '../../genotypes/matrix.js';
import { MOST_SHORT_DIGITS, POWERS_OF_TEN } from '../../tables/numbers.js';
import type { HalfCallRule } from './half-calls.js';

/** What the fixed columns say about the samples' columns. */
export interface RecordLayout {
  /** The line, for messages. */
  readonly where: string;
  readonly altCount: number;
  /** The places of GT and DS among a sample's fields, or -1. */
  readonly callField: number;
  readonly dosageField: number;
  /** The dosage field is HDS, not DS. */
  readonly isByHaplotype: boolean;
  readonly halfCalls: HalfCallRule;
  /** On X, Y and MT a lone `.` is a missing haploid call. Elsewhere it says nothing about ploidy. */
  readonly mayBeHaploid: boolean;
}

const TAB = 9;
const COMMA = 44;
const DOT = 46;
const SLASH = 47;
const ZERO = 48;
const COLON = 58;
const BAR = 124;

/** `0/0` and `0|0` with their tab, as little-endian words; and the bits that make either allele a 1. */
const UNPHASED = 0x09302f30;
const PHASED = 0x09307c30;
const ALLELE_BITS = 0x00010001;

/** Writers that round to two or three places may step just outside the range. */
const ROUNDING = 0.011;

/** Counts one allele in the samples' columns of one record, byte by byte. Each column ends in a tab. */
export class SampleParser {
  private at = 0;
  private sample = 0;
  private isHaploid = false;

  constructor(
    private readonly name: string,
    private readonly text: Uint8Array,
    private readonly sampleCount: number,
    private readonly layout: RecordLayout,
    private readonly allele: number,
  ) {}

  readCalls(calls: Uint8Array): Uint8Array {
    const { text, sampleCount, layout } = this;
    const words = new DataView(text.buffer, text.byteOffset, text.length);
    const lastWord = layout.callField === 0 && layout.altCount > 0 ? text.length - 4 : -1;
    const counted = this.allele === 1 ? ALLELE_BITS : 0;
    let byte = 0;
    for (let sample = 0, at = 0; sample < sampleCount; sample++) {
      const word = at <= lastWord ? words.getInt32(at, true) : 0;
      const shape = word & ~ALLELE_BITS;
      let call: number;
      if (shape === UNPHASED || shape === PHASED) {
        call = ((word & counted) + ((word & counted) >> 16)) & 3;
        at += 4;
      } else {
        this.at = at;
        this.sample = sample;
        const value = this.readSample();
        call = Number.isNaN(value) ? MISSING_CALL : value;
        at = this.at;
      }
      byte = (byte >> 2) | (call << 6);
      calls[sample >> 2] = byte >> (6 - 2 * (sample & 3));
      if (sample === sampleCount - 1 && at !== text.length) throw this.wrongCount();
    }
    return calls;
  }

  readDosages(values: Float32Array): Float32Array {
    for (this.sample = 0; this.sample < this.sampleCount; this.sample++) values[this.sample] = this.readSample();
    if (this.at !== this.text.length) throw this.wrongCount();
    return values;
  }

  /** DS where the sample has it, and GT otherwise. Fields at the end of a column may be left out. */
  private readSample(): number {
    const { text } = this;
    const { callField, dosageField } = this.layout;
    if (this.at >= text.length) throw this.wrongCount();
    let call = Number.NaN;
    let dosage = Number.NaN;
    this.isHaploid = false;
    for (let field = 0; ; field++) {
      if (field === callField) call = this.readCall();
      else if (field === dosageField) dosage = this.layout.isByHaplotype ? this.readHaplotypes() : this.readDosage();
      else this.skipTo(field > callField && field > dosageField ? TAB : COLON);
      const end = text[this.at++];
      if (end === TAB) break;
      if (end !== COLON) throw this.fault('is no genotype');
    }
    if (Number.isNaN(dosage)) return call;
    const ploidy = this.isHaploid ? 1 : 2;
    if (dosage < -ROUNDING || dosage > ploidy + ROUNDING) {
      throw this.fault(
        `has a dosage outside 0 to ${ploidy}, the range of a ${ploidy === 1 ? 'haploid' : 'diploid'} call`,
      );
    }
    return (Math.min(Math.max(dosage, 0), ploidy) * 2) / ploidy;
  }

  private skipTo(stop: number): void {
    const { text } = this;
    let at = this.at;
    while (text[at] !== TAB && text[at] !== stop) at++;
    this.at = at;
  }

  private readCall(): number {
    const { text } = this;
    // From VCF 4.4, the first allele may have a phase mark too.
    if (text[this.at] === SLASH || text[this.at] === BAR) this.at++;
    const first = this.readAllele();
    if (text[this.at] !== SLASH && text[this.at] !== BAR) {
      this.isHaploid = this.layout.mayBeHaploid || !Number.isNaN(first);
      return 2 * first;
    }
    this.at++;
    const second = this.readAllele();
    if (text[this.at] === SLASH || text[this.at] === BAR) throw this.fault('has a ploidy above 2, which is not read');
    const { halfCalls, mayBeHaploid } = this.layout;
    if (halfCalls === 'missing' || Number.isNaN(first) === Number.isNaN(second)) return first + second;
    this.isHaploid = halfCalls === 'haploid' && mayBeHaploid;
    return (this.isHaploid ? 2 : 1) * (first || second || 0);
  }

  /** 1 for the counted allele, 0 for another, NaN for a missing one. */
  private readAllele(): number {
    const { text } = this;
    let code = text[this.at++];
    if (code === DOT) return Number.NaN;
    if (code < ZERO || code > ZERO + 9) throw this.fault('is no genotype');
    let found = code - ZERO;
    for (code = text[this.at]; code >= ZERO && code <= ZERO + 9; code = text[++this.at])
      found = found * 10 + code - ZERO;
    if (found > this.layout.altCount) throw this.fault(`uses allele ${found}, but ALT lists ${this.layout.altCount}`);
    return found === this.allele ? 1 : 0;
  }

  /** HDS has a value per haplotype, and so gives the ploidy itself. */
  private readHaplotypes(): number {
    const first = this.readNumber();
    let second = Number.NaN;
    if (this.text[this.at] === COMMA) {
      this.at++;
      second = this.readNumber();
    }
    if (this.text[this.at] === COMMA) throw this.fault('has more than two values in HDS');
    if (Math.abs(first - 0.5) > 0.5 + ROUNDING || Math.abs(second - 0.5) > 0.5 + ROUNDING) {
      throw this.fault('has a value outside 0 to 1 in HDS');
    }
    if (Number.isNaN(second) && !this.isHaploid && !this.layout.mayBeHaploid) return Number.NaN;
    this.isHaploid = Number.isNaN(second);
    return this.isHaploid ? first : Math.min(Math.max(first + second, 0), 2);
  }

  /** DS has a value per alternate allele, or is one `.`. */
  private readDosage(): number {
    let dosage = this.readNumber();
    let count = 1;
    while (this.text[this.at] === COMMA) {
      this.at++;
      const next = this.readNumber();
      if (++count === this.allele) dosage = next;
    }
    if (count === Math.max(1, this.layout.altCount) || (count === 1 && Number.isNaN(dosage))) return dosage;
    throw this.fault(`has ${count} dosages for ${this.layout.altCount} alternate alleles`);
  }

  private readNumber(): number {
    const { text } = this;
    const start = this.at;
    let at = start;
    let digits = 0;
    let code = text[at];
    for (; code >= ZERO && code <= ZERO + 9; code = text[++at]) digits = digits * 10 + code - ZERO;
    const point = at;
    if (code === DOT) {
      for (code = text[++at]; code >= ZERO && code <= ZERO + 9; code = text[++at]) digits = digits * 10 + code - ZERO;
    }
    if (point > start && at - start <= MOST_SHORT_DIGITS && (code === TAB || code === COLON || code === COMMA)) {
      this.at = at;
      return at === point ? digits : digits / POWERS_OF_TEN[at - point - 1];
    }
    while (text[at] !== TAB && text[at] !== COLON && text[at] !== COMMA) at++;
    this.at = at;
    return at === start || (at === start + 1 && text[start] === DOT) ? Number.NaN : this.readUnusualNumber(start, at);
  }

  private readUnusualNumber(start: number, end: number): number {
    const word = this.slice(start, end);
    if (/^([-+]?nan|na)$/i.test(word)) return Number.NaN;
    if (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(word)) return Number(word);
    throw this.fault('has a dosage that is no number');
  }

  private slice(start: number, end: number): string {
    return Buffer.from(this.text.buffer, this.text.byteOffset, this.text.length).toString('latin1', start, end);
  }

  private fault(cause: string): InputError {
    const column = this.slice(0, this.text.length).split('\t', this.sample + 1)[this.sample];
    return new InputError(
      `${this.name}, ${this.layout.where}: "${column.slice(0, 40)}" of sample ${this.sample + 1} ${cause}. ` +
        'Mend or remove that record.',
    );
  }

  private wrongCount(): InputError {
    const count = this.text.reduce((tabs, code) => tabs + (code === TAB ? 1 : 0), 0);
    return new InputError(
      `${this.name}, ${this.layout.where}: there are ${count} samples' columns, but the header has ${this.sampleCount}. ` +
        'The file is cut off or damaged: copy or make it again.',
    );
  }
}

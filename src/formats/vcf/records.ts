import { InputError } from '../../errors.js';
import { mayBeHaploid } from '../../genotypes/chromosome.js';
import { detach } from '../../tables/lines.js';
import type { ReadingOptions } from '../format.js';
import { failedRecords, failsFilter } from '../shared/filter-column.js';
import type { Remarks } from '../shared/remarks.js';
import { parseAlts, parsePosition } from '../shared/site.js';
import type { RecordLayout } from './decode.js';
import { type Fields, findFields, NO_GENOTYPES, remedyFor } from './fields.js';
import { countHalfCalls, HALF_CALLS } from './half-calls.js';
import { FIXED_COLUMNS, type Lines, type VcfHeader } from './header.js';

export interface VcfRecord {
  readonly chrom: string;
  readonly pos: number;
  readonly id: string;
  readonly ref: string;
  readonly alts: readonly string[];
  readonly layout: RecordLayout;
  /** The samples' columns, not yet parsed. */
  readonly columns: string;
}

/** A file that starts with so many records without genotypes is taken to have none. */
const MOST_LEADING_UNREAD = 10_000;

/** Reads the fixed columns of a VCF's lines, and leaves the samples' columns to the decoder. */
export class RecordParser {
  private hasGenotypes = false;
  private unreadCount = 0;
  private firstUnread: InputError | undefined;
  private chrom = '';
  private mayBeHaploid = false;

  constructor(
    private readonly name: string,
    private readonly header: VcfHeader,
    private readonly options: ReadingOptions,
    private readonly remarks: Remarks,
  ) {}

  *records({ lines, number, isOpenEnded }: Lines): Generator<VcfRecord> {
    for (const [at, line] of lines.entries()) {
      if (line.startsWith('##') || line.trim() === '') continue;
      const lineNumber = number === undefined ? undefined : number + at;
      if (line.startsWith('#')) {
        this.checkRepeatedHeader(line, lineNumber);
        continue;
      }
      const record = this.parse(line, lineNumber, isOpenEnded === true && at === lines.length - 1);
      if (record) yield record;
    }
  }

  /** Some records may lack genotypes, but not all. */
  requireGenotypes(): void {
    if (this.firstUnread && !this.hasGenotypes) throw this.firstUnread;
  }

  private parse(line: string, lineNumber: number | undefined, isOpenEnded: boolean): VcfRecord | undefined {
    const fields = line.split('\t', FIXED_COLUMNS.length);
    const [chrom, posText, id, ref, altText] = fields;
    const where = lineNumber === undefined ? detach(`${chrom}:${posText}`.slice(0, 80)) : `line ${lineNumber}`;
    const place = (): string => `${this.name}, ${where}`;
    const columns = line.slice(fields.reduce((sum, field) => sum + field.length + 1, 0)).trimEnd();
    // The decoder counts the columns exactly, but only of the variants that it is asked for.
    if (columns.length < 2 * this.header.sampleIds.length - 1) {
      throw new InputError(
        `${place()}: the line is too short for the ${this.header.sampleIds.length} samples of the header. ` +
          'The file is cut off or damaged, or its columns are not separated by tabs: copy or make it again.',
      );
    }
    const format = fields[FIXED_COLUMNS.length - 1];
    const alts = parseAlts(altText, place);
    if (isOpenEnded) this.checkWhole(columns, format, alts.length, place());
    if (chrom !== this.chrom) {
      this.chrom = chrom;
      this.mayBeHaploid = mayBeHaploid(chrom);
    }
    const altCount = altText === '.' ? 0 : alts.length;
    const { halfCalls = 'missing', passOnly } = this.options;
    const filter = fields[FIXED_COLUMNS.indexOf('FILTER')];
    if (failsFilter(filter)) {
      this.remarks.add(failedRecords(passOnly), () => `${detach(filter.slice(0, 40))} at ${where}`);
      if (passOnly) return undefined;
    }
    const site = { where, altCount, mayBeHaploid: this.mayBeHaploid };
    const found = findFields(format, site, this.header.hasDosages, this.remarks);
    if (!this.isReadable(found, format, where)) return undefined;
    if (found.dosageField < 0) this.remarks.add(HALF_CALLS[halfCalls], () => where, countHalfCalls(columns));
    const layout = { ...site, ...found, halfCalls };
    return { chrom, pos: parsePosition(posText, place), id, ref, alts, layout, columns };
  }

  private isReadable({ callField, dosageField }: Fields, format: string, where: string): boolean {
    if (callField >= 0 || dosageField >= 0) {
      this.hasGenotypes = true;
      return true;
    }
    const shown = `"${format.slice(0, 40)}"`;
    this.firstUnread ??= new InputError(
      `${this.name}, ${where}: the FORMAT ${shown} gives no genotypes to read. ${remedyFor(format)}`,
    );
    if (++this.unreadCount === MOST_LEADING_UNREAD) this.requireGenotypes();
    this.remarks.add(NO_GENOTYPES, () => `${shown} at ${where}`);
    return false;
  }

  /** A last line that lacks its line end may have been cut anywhere. Only a whole diploid call shows that it was not. */
  private checkWhole(columns: string, format: string, altCount: number, place: string): void {
    const samples = columns.split('\t');
    const endsInCall = format === 'GT' && altCount < 10 && /^[\d.][/|][\d.]$/.test(samples[samples.length - 1]);
    if (endsInCall && samples.length === this.header.sampleIds.length) return;
    throw new InputError(
      `${place}: the last line has no line end, so the file seems cut off. Copy it again or, if it is whole, end the line.`,
    );
  }

  /** Files joined with cat repeat the header, which does no harm while the samples are the same. */
  private checkRepeatedHeader(line: string, lineNumber?: number): void {
    if (!/^#CHROM/i.test(line)) return;
    if (line.trimEnd().split('\t').slice(FIXED_COLUMNS.length).join('\t') === this.header.sampleIds.join('\t')) return;
    throw new InputError(
      `${this.name}, line ${lineNumber}: a second header lists other samples. Give the joined files one by one.`,
    );
  }
}

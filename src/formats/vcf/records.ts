import { InputError } from '../../errors.js';
import { mayBeHaploid } from '../../genotypes/chromosome.js';
import type { Log } from '../../log.js';
import { detach } from '../../tables/lines.js';
import { parseAlts, parsePosition } from '../shared/site.js';
import type { RecordLayout } from './decode.js';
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

/** Reads the fixed columns of a VCF's lines, and leaves the samples' columns to the decoder. */
export class RecordParser {
  private readonly warnings = new Set<string>();
  private chrom = '';
  private mayBeHaploid = false;

  constructor(
    private readonly name: string,
    private readonly header: VcfHeader,
    private readonly log?: Log,
  ) {}

  *records({ lines, number, isOpenEnded }: Lines): Generator<VcfRecord> {
    for (const [at, line] of lines.entries()) {
      if (line.startsWith('##') || line.trim() === '') continue;
      const lineNumber = number === undefined ? undefined : number + at;
      if (line.startsWith('#')) this.checkRepeatedHeader(line, lineNumber);
      else yield this.parse(line, lineNumber, isOpenEnded === true && at === lines.length - 1);
    }
  }

  private parse(line: string, lineNumber: number | undefined, isOpenEnded: boolean): VcfRecord {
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
    const layout = { where, altCount, mayBeHaploid: this.mayBeHaploid, ...this.findFields(format, place) };
    return { chrom, pos: parsePosition(posText, place), id, ref, alts, layout, columns };
  }

  private findFields(format: string, place: () => string): Pick<RecordLayout, 'callField' | 'dosageField'> {
    const keys = format.split(':');
    const callField = keys.indexOf('GT');
    const dosageField = this.header.hasDosages ? keys.indexOf('DS') : -1;
    const undeclared = 'Declare DS with a ##FORMAT line in the header to use it.';
    if (callField < 0 && dosageField < 0) {
      const remedy = keys.includes('DS') ? undeclared : 'Add GT or DS, for example with bcftools +tag2tag.';
      throw new InputError(`${place()}: the FORMAT "${format.slice(0, 40)}" gives no genotypes to read. ${remedy}`);
    }
    if (dosageField < 0 && keys.includes('DS')) this.warnOnce(`some records have DS, but GT is read. ${undeclared}`);
    if (callField < 0 && this.mayBeHaploid) {
      this.warnOnce(
        'without GT, the ploidy on X, Y and MT is unknown. Their dosages are read as written, not doubled.',
      );
    }
    return { callField, dosageField };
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

  private warnOnce(message: string): void {
    if (!this.warnings.has(message)) this.log?.warn(`${this.name}: ${message}`);
    this.warnings.add(message);
  }
}

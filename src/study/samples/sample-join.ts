import { InputError } from '../../errors.js';
import type { Log } from '../../log.js';
import type { Row } from '../../tables/cells.js';
import { isRoundedBySpreadsheet } from '../../tables/identifiers.js';
import { placeOf, type Table } from '../../tables/table.js';
import { ABSENT, AMBIGUOUS, type SampleIndex, sampleLabel } from './sample-index.js';

const EXAMPLES = 3;

/** Matches one file's rows to the genotyped samples, and remembers what did not match. */
export class SampleJoin {
  matched = 0;
  unmatched = 0;
  private readonly examples: string[] = [];
  private differsInFamilyOnly = false;
  private isRounded = false;
  private respelt = 0;
  private firstRespelt = '';

  constructor(
    private readonly index: SampleIndex,
    private readonly file: Pick<Table, 'name' | 'rowWord'>,
  ) {}

  /** The place of the row's sample, or `ABSENT`. */
  match(row: Row, iid: string, fid = ''): number {
    const exact = this.index.findExact(iid, fid);
    const sample = exact === ABSENT ? this.index.find(iid, fid) : exact;
    if (sample === AMBIGUOUS) {
      const remedy =
        exact === AMBIGUOUS
          ? `have the IID ${iid}. Add an FID column to tell them apart`
          : `have an IID that is the number ${iid}. Spell it as the genotypes do`;
      throw new InputError(`${placeOf(this.file, row)}: several genotyped samples ${remedy}.`);
    }
    if (sample === ABSENT) this.miss(iid, fid);
    else {
      this.matched++;
      if (exact !== sample && this.respelt++ === 0)
        this.firstRespelt = `"${sampleLabel(iid, fid)}" for "${this.index.label(sample)}"`;
    }
    return sample;
  }

  /** Takes back the match of a row that turned out to be about someone else. */
  retract(iid: string, fid = ''): void {
    this.matched--;
    this.respelt--;
    this.miss(iid, fid);
  }

  private miss(iid: string, fid = ''): void {
    this.isRounded ||= isRoundedBySpreadsheet(iid);
    if (this.unmatched++ >= EXAMPLES) return;
    this.examples.push(`"${sampleLabel(iid, fid)}"`);
    this.differsInFamilyOnly ||= this.index.find(iid) !== ABSENT;
  }

  /** Says which IDs matched under another spelling, and which matched nothing. `what` is `rows` or `samples`. */
  report(log: Log, what: string, isAlarming = false): void {
    const { name } = this.file;
    if (this.respelt > 0)
      log.info(`${name}: ${this.respelt} IDs match in another spelling, such as ${this.firstRespelt}.`);
    if (this.unmatched === 0) return;
    const counts = `${name}: ${this.unmatched} of its ${this.matched + this.unmatched} ${what} match no genotyped sample`;
    if (isAlarming || this.isRounded || this.differsInFamilyOnly) log.warn(`${counts}. ${this.contrast()}`);
    else log.info(`${counts}, such as ${this.examples.join(', ')}.`);
  }

  repeated(row: Row, sample: number, earlierLine: number): InputError {
    return new InputError(
      `${placeOf(this.file, row)}: sample ${this.index.label(sample)} is repeated from ${this.file.rowWord} ${earlierLine}. ` +
        'Keep one row for each sample.',
    );
  }

  requireMatches(): void {
    if (this.matched > 0) return;
    if (this.unmatched === 0) throw new InputError(`${this.file.name}: it lists no samples.`);
    throw new InputError(`${this.file.name}: no IDs match those of the genotyped samples. ${this.contrast()}`);
  }

  /** A few IDs from each side, and the remedy. */
  contrast(): string {
    const genotyped = Array.from(
      { length: Math.min(EXAMPLES, this.index.count) },
      (_, at) => `"${this.index.label(at)}"`,
    );
    const remedy = this.differsInFamilyOnly
      ? 'The IIDs agree but the FIDs do not: mend the FID column, or remove it to match on IID alone.'
      : this.isRounded
        ? 'A spreadsheet has rounded long IDs, as in 1.23457E+11. Export them again as text.'
        : 'Spell the IDs as the genotypes do.';
    return `It has ${this.examples.join(', ')}; the genotypes have ${genotyped.join(', ')}. ${remedy}`;
  }
}

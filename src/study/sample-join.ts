import { InputError } from '../errors.js';
import type { Row } from '../tables/cells.js';
import { placeOf, type Table } from '../tables/table.js';
import { ABSENT, AMBIGUOUS, type SampleIndex, sampleLabel } from './sample-index.js';

const EXAMPLES = 3;

/** Matches one file's rows to the genotyped samples, and remembers what did not match. */
export class SampleJoin {
  matched = 0;
  unmatched = 0;
  private readonly examples: string[] = [];
  private differsInFamilyOnly = false;

  constructor(
    private readonly index: SampleIndex,
    private readonly file: Pick<Table, 'name' | 'rowWord'>,
  ) {}

  /** The place of the row's sample, or `ABSENT`. */
  match(row: Row, iid: string, fid = ''): number {
    let sample = this.index.find(iid, fid);
    // pandas turns whole numbers into 1001.0 once a column has a gap.
    if (sample === ABSENT && iid.endsWith('.0')) sample = this.index.find(withoutFraction(iid), withoutFraction(fid));
    if (sample === AMBIGUOUS) {
      throw new InputError(
        `${placeOf(this.file, row)}: several genotyped samples have the IID ${iid}. Add an FID column to tell them apart.`,
      );
    }
    if (sample !== ABSENT) this.matched++;
    else if (this.unmatched++ < EXAMPLES) {
      this.examples.push(`"${sampleLabel(iid, fid)}"`);
      this.differsInFamilyOnly ||= this.index.find(iid) !== ABSENT;
    }
    return sample;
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
      : 'Spell the IDs as the genotypes do.';
    return `It has ${this.examples.join(', ')}; the genotypes have ${genotyped.join(', ')}. ${remedy}`;
  }
}

function withoutFraction(id: string): string {
  return id.replace(/^(\d+)\.0$/, '$1');
}

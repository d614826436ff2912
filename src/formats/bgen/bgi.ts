import { existsSync } from 'node:fs';
import { InputError } from '../../errors.js';
import type { Log } from '../../log.js';
import { FileWindow } from '../shared/file-window.js';
import { type PositionedFile, withFile } from '../shared/positioned-file.js';
import type { BgenHeader } from './header.js';
import { countAlts, readRecord } from './record.js';
import { SqliteFile } from './sqlite.js';

/** The records of one chromosome. */
export interface Stretch {
  readonly chrom: string;
  start: number;
  end: number;
  recordCount: number;
  variantCount: number;
}

const COLUMNS = ['chromosome', 'number_of_alleles', 'file_start_position', 'size_in_bytes'];

function readStretches(index: PositionedFile): Stretch[] {
  const stretches = new Map<string, Stretch>();
  for (const [name, alleleCount, offset, size] of new SqliteFile(index).rows('Variant', COLUMNS)) {
    const chrom = String(name);
    const stretch = stretches.get(chrom) ?? { chrom, start: Infinity, end: 0, recordCount: 0, variantCount: 0 };
    stretches.set(chrom, stretch);
    stretch.start = Math.min(stretch.start, Number(offset));
    stretch.end = Math.max(stretch.end, Number(offset) + Number(size));
    stretch.recordCount++;
    stretch.variantCount += countAlts(Number(alleleCount));
  }
  return [...stretches.values()].sort((first, second) => first.start - second.start);
}

/** An index of another file, or of an earlier version of this one, would drop variants unseen. */
function describes(stretches: readonly Stretch[], file: PositionedFile, header: BgenHeader): boolean {
  const window = new FileWindow(file);
  let end = header.firstRecord;
  let recordCount = 0;
  for (const stretch of stretches) {
    if (stretch.start !== end || readRecord(window, header, end).chrom !== stretch.chrom) return false;
    end = stretch.end;
    recordCount += stretch.recordCount;
  }
  return end === file.size && recordCount === header.recordCount;
}

/** Where each chromosome lies, in file order, if a sound .bgi is beside the file and no two chromosomes interleave. */
export async function readBgi(file: PositionedFile, header: BgenHeader, log?: Log): Promise<Stretch[] | undefined> {
  const indexPath = `${file.path}.bgi`;
  if (!existsSync(indexPath)) return undefined;
  try {
    const stretches = await withFile(indexPath, readStretches);
    if (describes(stretches, file, header)) return stretches;
  } catch (error) {
    if (!(error instanceof InputError || error instanceof RangeError)) throw error;
  }
  log?.warn(
    `${indexPath} is not used: it is damaged or out of date, or the file's chromosomes interleave. ` +
      'Make it again with bgenix -index -clobber.',
  );
  return undefined;
}

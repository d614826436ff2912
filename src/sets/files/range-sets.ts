import { InputError } from '../../errors.js';
import type { Log } from '../../log.js';
import type { Row } from '../../tables/cells.js';
import { detach } from '../../tables/lines.js';
import { parseRecords, type RecordFormat, type Records } from '../../tables/read-records.js';
import { placeOf } from '../../tables/table.js';
import type { Gene } from '../gene-sets.js';

const RANGE = /^([^:]+):(\d+)(?:-(\d+))?$/;

const wordsOf = (cells: readonly string[]): string[] =>
  cells
    .join(' ')
    .split(/[,;"\s]+/)
    .filter(Boolean);

const RVTESTS: RecordFormat<Gene[]> = {
  description: 'an rvtests set file (set chrom:start-end,...; 1-based)',
  isDamaged: (cells) => wordsOf(cells).some((word) => RANGE.test(word)),
  parse(cells) {
    // Commas between the ranges may have been taken for the file's separator.
    const words = wordsOf(cells);
    const first = words.findIndex((word, at) => at > 0 && RANGE.test(word));
    const name = words.slice(0, first).join(' ');
    const ranges = words.slice(first).map((word) => RANGE.exec(word));
    if (first < 0 || cells[0] === '' || (first > 1 && RANGE.test(words[0])) || !ranges.every((range) => range !== null))
      return undefined;
    return ranges.map(([, chrom, start, end = start]) => ({
      name: detach(name),
      chrom: detach(chrom),
      start: Number(start),
      end: Number(end),
    }));
  },
};

/** Lines of single positions alone are lists of variants, and a set's name may be a range. */
export function isRangeSetFile({ opening }: Records): boolean {
  const hasRange = ({ cells }: Row): boolean => wordsOf(cells).some((word, at) => at > 0 && RANGE.exec(word)?.[3]);
  return opening.filter(hasRange).length > opening.length / 4;
}

export async function readRangeSets(records: Records, log: Log): Promise<Gene[]> {
  const genes: Gene[] = [];
  await parseRecords(records, RVTESTS, log, (ranges, row) => {
    for (const range of ranges) {
      if (range.end < range.start)
        throw new InputError(
          `${placeOf(records, row)}: ${range.name} ends before it starts. Put the smaller position first.`,
        );
      genes.push(range);
    }
  });
  log.info(`${records.name}: ${genes.length} ranges, read as ${RVTESTS.description}.`);
  return genes;
}

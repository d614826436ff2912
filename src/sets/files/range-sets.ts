import { InputError } from '../../errors.js';
import type { Log } from '../../log.js';
import { detach } from '../../tables/lines.js';
import { bestFormat, parseRecords, type RecordFormat, type Records } from '../../tables/read-records.js';
import { placeOf } from '../../tables/table.js';
import type { Gene } from '../gene-sets.js';

const RANGE = /^([^:]+):(\d+)(?:-(\d+))?$/;

const RVTESTS: RecordFormat<Gene[]> = {
  description: 'an rvtests set file (set chrom:start-end,...; 1-based)',
  parse(cells) {
    // Commas between the ranges may have been taken for the file's separator.
    const [name, ...texts] = cells.length > 1 && cells[0].includes(':') ? cells.join(' ').split(/\s+/) : cells;
    const ranges = texts.flatMap((text) => text.split(/[,\s]+/).filter(Boolean)).map((text) => RANGE.exec(text));
    if (ranges.length === 0 || !ranges.every((range) => range !== null)) return undefined;
    return ranges.map(([, chrom, start, end = start]) => ({
      name: detach(name),
      chrom: detach(chrom),
      start: Number(start),
      end: Number(end),
    }));
  },
};

/** Lines of single positions alone are lists of variants. */
export function isRangeSetFile(records: Records): boolean {
  const hasRange = records.opening.some(({ cells }) => RVTESTS.parse(cells)?.some(({ start, end }) => start !== end));
  return hasRange && bestFormat(records, [RVTESTS]) !== undefined;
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

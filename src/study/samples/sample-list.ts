import type { Log } from '../../log.js';
import { withRecords } from '../../tables/read-records.js';
import { ABSENT, findIdColumns, type SampleIndex } from './sample-index.js';
import { SampleJoin } from './sample-join.js';

/** A file with `IID` or `FID IID` on each line, or the IIDs themselves. */
export type SampleList = string | readonly string[];

/** A flag per genotyped sample: 1 where the list names it. */
export async function readSampleList(
  list: SampleList,
  flag: 'keep' | 'remove',
  index: SampleIndex,
  log: Log,
): Promise<Uint8Array> {
  const listed = new Uint8Array(index.count);
  const mark = (sample: number): void => {
    if (sample !== ABSENT) listed[sample] = 1;
  };
  const name = typeof list === 'string' ? list : `The ${flag} list`;
  const join = new SampleJoin(index, { name, rowWord: 'line' });
  if (typeof list !== 'string') {
    for (const [at, iid] of list.entries()) mark(join.match({ line: at + 1, cells: [] }, String(iid)));
  } else {
    await withRecords(list, async (records) => {
      const isGenotyped = (cell: string): boolean => index.find(cell) !== ABSENT;
      const firstSample = records.opening.findIndex(({ cells }) => cells.slice(0, 2).some(isGenotyped));
      const header = records.opening
        .slice(0, firstSample < 0 ? 1 : firstSample)
        .findLast(({ cells }) => findIdColumns(cells).iid >= 0);
      const columns = header && findIdColumns(header.cells);
      const fitsHeader = columns && records.opening.at(-1)?.cells[columns.iid] !== undefined;
      for await (const batch of records.rows()) {
        for (const row of batch) {
          if (header && row.line <= header.line) continue;
          const { iid, fid } = fitsHeader ? columns : row.cells.length === 1 ? { iid: 0, fid: -1 } : { iid: 1, fid: 0 };
          mark(join.match(row, row.cells[iid] ?? '', row.cells[fid]));
        }
      }
    });
  }
  if (flag === 'keep') join.requireMatches();
  if (join.matched === 0 && join.unmatched > 0)
    log.warn(`${name}: --remove names no genotyped sample. ${join.contrast()}`);
  else join.report(log, 'samples');
  return listed;
}

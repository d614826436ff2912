import { count, levelName, percent, table } from './markdown.js';

/** The levels of Zhao and Sun's Tables 1 and 2. */
const LEVELS = [0.05, 0.01, 1e-3];

/**
 * A table of sizes in percent. Each entry has `labels` for the first columns, `published` sizes, and `runs`: each a
 * name, a cell's progress and, if it is not `dc`, the statistic.
 */
export function sizeTable(header, entries) {
  const rows = entries.flatMap(({ labels, published, runs }) => [
    [
      ...labels,
      'Published',
      '',
      ...published.slice(0, LEVELS.length).map((size) => String(Number(size.toPrecision(3)))),
    ],
    ...runs.map(([name, { draws, tally }, statistic = 'dc']) => [
      ...labels.map(() => ''),
      name,
      count(draws),
      ...LEVELS.map((level) => percent(tally.rate(statistic, level))),
    ]),
  ]);
  return table([...header, 'Source', 'Draws', ...LEVELS.map(levelName)], rows);
}

/** The runs of one cell: a row for each test. */
export const byTest = (counted, note = '') => ['dc', 'omni'].map((test) => [`\`${test}\`${note}`, counted, test]);

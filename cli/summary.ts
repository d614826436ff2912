import { counted } from '../src/counted.js';
import { formatP } from '../src/results/cells.js';
import type { OutputOptions } from '../src/results/result-files.js';
import { strength, testNames } from '../src/results/result-tally.js';
import type { RunRecord } from '../src/results/run-record.js';
import { setRows } from '../src/results/run-record.js';
import { INFLATION_QUANTILE } from '../src/stats/inflation.js';
import { printable } from './printable.js';
import { formatDuration } from './terminal.js';

const MOST_LINES = 10;
const MOST_REASONS = 3;
const WIDEST_NAME = 40;

export { counted };

function fitted(text: string): string {
  const characters = [...printable(text)];
  return characters.length > WIDEST_NAME ? `${characters.slice(0, WIDEST_NAME - 1).join('')}…` : characters.join('');
}

function aligned(rows: readonly string[][]): string[] {
  const widths = rows[0].map((_, at) => Math.max(...rows.map((row) => row[at].length)));
  return rows.map((row) => `  ${row.map((cell, at) => cell.padEnd(widths[at])).join('  ')}`.trimEnd());
}

function topSetLines({ topSets, tables }: RunRecord): string[] {
  if (topSets.length === 0) return [];
  const tests = testNames(tables.results.columns);
  const best = topSets.toSorted((one, other) => strength(other.row, tests) - strength(one.row, tests));
  const rows = best
    .slice(0, MOST_LINES)
    .map(({ set, trait, row }) => [
      fitted(set),
      fitted(trait),
      String(row.n_variants),
      ...tests.map((test) => (row[`at_floor_${test}`] ? '≤' : '') + (formatP(row, `p_${test}`, 3) ?? 'NA')),
      fitted(String(row.lead_variant ?? 'NA')),
    ]);
  const header = ['set', 'trait', 'n_variants', ...tests.map((test) => `p_${test}`), 'lead_variant'];
  return ['', 'Top sets:', ...aligned([header, ...rows]), ''];
}

function inflationLines({ inflation }: RunRecord): string[] {
  const traits = [...new Set(inflation.map(({ trait }) => trait))];
  const lines = traits.slice(0, MOST_LINES).map((trait) => {
    const figures = inflation.filter((entry) => entry.trait === trait);
    const listed = figures.map(({ test, lambda }) => `${lambda.toFixed(2)} for ${test}`).join(', ');
    return `Inflation of ${fitted(trait)} (lambda at p = ${INFLATION_QUANTILE}): ${listed}.`;
  });
  return traits.length > MOST_LINES ? [...lines, 'The run record has the inflation of the other traits.'] : lines;
}

function statusLines({ statuses }: RunRecord): string[] {
  const reasons = Object.entries(statuses)
    .filter(([status]) => status !== 'ok')
    .sort(([, one], [, other]) => other - one);
  const lines = reasons.slice(0, MOST_REASONS).map(([status, rows]) => `${counted(rows, 'row')}: ${printable(status)}`);
  const others = reasons.slice(MOST_REASONS).reduce((sum, [, rows]) => sum + rows, 0);
  return others > 0 ? [...lines, `${counted(others, 'row')}: other reasons, in the status column`] : lines;
}

/** What a scan or a merge says last. */
export function closingSummary(record: RunRecord, outputs: OutputOptions, verb: string, milliseconds: number): string {
  const traits = record.summary.traits.length;
  const sets = counted(setRows(record) / traits, 'set');
  const shard = record.shard ? ` (shard ${record.shard.index}/${record.shard.count})` : '';
  const written = [outputs.out, outputs.splitsOut, outputs.variantsOut, outputs.gwasOut, outputs.report].filter(
    (path) => path !== undefined && path !== '-',
  );
  return [
    `${verb} ${sets}${shard} for ${counted(traits, 'trait')} in ${formatDuration(milliseconds)}.`,
    ...statusLines(record).map((line) => `  ${line}`),
    ...topSetLines(record),
    ...inflationLines(record),
    ...(written.length > 0 ? [`Wrote ${written.join(', ')}.`] : []),
  ]
    .join('\n')
    .trimEnd();
}

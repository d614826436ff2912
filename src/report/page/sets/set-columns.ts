import type { SetDetail } from '../../report-data.js';
import { button, type Child, html } from '../dom.js';
import { formatCount, formatP, MISSING, testName } from '../format.js';
import type { TableColumn } from '../table.js';
import {
  formatBounded,
  memberOf,
  membersHeading,
  ONE_SPLIT_MARK,
  regionOf,
  restsOnOneSplit,
  type View,
} from '../view.js';

export interface SetColumn extends TableColumn<number> {
  readonly heading: string;
  /** Ascending order of this is the column's first order. Rows without one come last in both directions. */
  key(row: number): number | string | null;
}

/** Beyond the length of any chromosome. */
const CHROMOSOME_STRIDE = 2 ** 36;

function textColumn(heading: string, style: string, values: readonly (string | null)[]): SetColumn {
  return {
    heading,
    style: `text ${style}`,
    key: (row) => values[row] ?? null,
    cell: (row) => html('span', {}, values[row] ?? MISSING),
  };
}

const nextGenes = (detail: SetDetail | undefined): string | null =>
  detail?.genes
    .slice(1, 5)
    .map(({ name }) => name)
    .join(', ') || null;

/** The table's columns, without those that are empty in every row. */
export function setColumns(view: View): SetColumn[] {
  const { trait, data } = view;
  const pColumn = (heading: string, style: string, test: string, scores: readonly (number | null)[]): SetColumn => ({
    heading,
    style: `number ${style}`,
    key: (row) => (scores[row] === null ? null : -scores[row]),
    cell: (row) => (trait.atFloor[test] ? formatBounded(trait, test, row, scores[row]) : formatP(scores[row])),
  });
  const testColumn = (test: string, style: string): SetColumn => {
    const column = pColumn(`${testName(test)} p`, style, test, trait.scores[test]);
    const cell = (row: number): Child =>
      test === 'dc' && restsOnOneSplit(view, row)
        ? html('span', {}, html('abbr', { title: 'Rests on one split' }, ONE_SPLIT_MARK), ' ', column.cell(row))
        : column.cell(row);
    return { ...column, cell };
  };
  const columns: SetColumn[] = [
    {
      ...textColumn('Set', 'name', trait.set),
      cell: (row) => button(trait.set[row], () => view.openSet(row), { class: 'link' }),
    },
    testColumn(view.test, 'p'),
    pColumn('Bonferroni', '', view.test, view.bonferroni),
    pColumn('FDR', '', view.test, view.fdr),
    ...data.tests.filter((test) => test !== view.test).map((test) => testColumn(test, 'quiet')),
    textColumn('Best mask', '', trait.bestMask),
    textColumn(
      'Omnibus part',
      '',
      trait.omniPart.map((part) => part && testName(part)),
    ),
    {
      heading: membersHeading(view),
      style: 'number',
      key: (row) => trait.variants[row],
      cell: (row) => formatCount(trait.variants[row]),
    },
    {
      heading: 'Region',
      style: 'text quiet',
      key: (row) =>
        trait.chromosome[row] === null ? null : trait.chromosome[row] * CHROMOSOME_STRIDE + (trait.start[row] ?? 0),
      cell: (row) => html('span', {}, regionOf(view, row)),
    },
    textColumn(`Lead ${memberOf(view)}`, 'quiet', trait.lead),
    textColumn(
      'Next genes',
      'quiet',
      trait.set.map((_, row) => nextGenes(trait.details[row])),
    ),
  ];
  if (trait.status.some((status) => status !== 'ok')) columns.push(textColumn('Status', 'quiet status', trait.status));
  return columns.filter((column, at) => at < 2 || trait.set.some((_, row) => column.key(row) !== null));
}

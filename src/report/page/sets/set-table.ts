import { button, card, html, note } from '../dom.js';
import { counted, formatCount } from '../format.js';
import { fitted, tableRow } from '../table.js';
import { memberOf, ONE_SPLIT_MARK, type View } from '../view.js';
import { type SetColumn, setColumns } from './set-columns.js';

const PAGE_ROWS = 15;

const NATURAL = new Intl.Collator('en', { numeric: true });

/** What the reader has typed, which outlasts a change of trait or test. */
export interface TableState {
  query: string;
}

function sortRows(rows: readonly number[], column: SetColumn, direction: number): number[] {
  const keyed = rows.map((row) => ({ row, key: column.key(row) }));
  keyed.sort(({ key: a }, { key: b }) => {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return direction * (typeof a === 'number' && typeof b === 'number' ? a - b : NATURAL.compare(`${a}`, `${b}`));
  });
  return keyed.map(({ row }) => row);
}

export function setTable(view: View, state: TableState): HTMLElement {
  const { trait } = view;
  const columns = setColumns(view);
  const hits = new Set(view.ranked.slice(0, view.hits));
  const texts = trait.set.map((name, row) => `${name}\n${trait.lead[row] ?? ''}`.toLowerCase());
  // Starting every sort from this order breaks ties by p.
  const byP = sortRows([...trait.set.keys()], columns[1], 1);
  let order = { column: columns[1], direction: 1, rows: byP };

  const body = html('tbody');
  const pager = html('div', { class: 'pager' });
  const search = html('input', {
    type: 'search',
    placeholder: `Search sets and lead ${memberOf(view)}s`,
    'aria-label': 'Search',
  });
  const headings = columns.map((column) => {
    const sort = (): void => {
      const direction = order.column === column ? -order.direction : 1;
      order = { column, direction, rows: sortRows(byP, column, direction) };
      show(0);
    };
    return html('th', { class: column.style, scope: 'col' }, button(column.heading, sort));
  });
  const range = html('span', { role: 'status' });
  let first = 0;
  const previous = button('Previous', () => show(first - PAGE_ROWS));
  const next = button('Next', () => show(first + PAGE_ROWS));
  pager.append(range, previous, next);

  function show(from: number): void {
    first = from;
    const query = state.query.trim().toLowerCase();
    const found = order.rows.filter((row) => texts[row].includes(query));
    const rows = found.slice(first, first + PAGE_ROWS);
    body.replaceChildren();
    for (const row of rows) body.appendChild(tableRow(columns, row)).classList.toggle('hit', hits.has(row));
    for (const [at, heading] of headings.entries()) {
      const sorted = order.direction > 0 ? 'ascending' : 'descending';
      heading.setAttribute('aria-sort', columns[at] === order.column ? sorted : 'none');
    }
    range.textContent = rows.length
      ? `${formatCount(first + 1)}–${formatCount(first + rows.length)} of ${counted(found.length, 'set')}`
      : 'No set matches';
    previous.disabled = first === 0;
    next.disabled = first + PAGE_ROWS >= found.length;
  }

  search.value = state.query;
  search.addEventListener('input', () => {
    state.query = search.value;
    show(0);
  });
  show(0);

  const table = html('table', {}, html('thead', {}, html('tr', {}, ...headings)), body);
  const scope = view.data.traits.length > 1 || view.data.tests.length > 1 ? ', for this trait and test alone' : '';
  const bound =
    Object.keys(trait.atFloor).length > 0 ? ' A value marked ≤ is a bound, such as the floor of resampling.' : '';
  const doubt = trait.oneSplit.length > 0 ? ` ${ONE_SPLIT_MARK} rests on one split: another seed may not find it.` : '';
  const explanation = note(
    `Bonferroni and FDR (Benjamini–Hochberg) correct for the ${counted(view.ranked.length, 'set')} with a p-value${scope}.${bound}${doubt}`,
  );
  return card('Sets', [search], fitted(table), html('footer', {}, explanation, pager));
}

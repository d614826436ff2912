import { button, type Child, html } from './dom.js';
import { MISSING } from './format.js';

export interface TableColumn<Item> {
  readonly heading: Child;
  /** Classes for the column's cells. */
  readonly style: string;
  cell(item: Item): Child;
}

export function tableRow<Item>(columns: readonly TableColumn<Item>[], item: Item): HTMLTableRowElement {
  return html('tr', {}, ...columns.map((column) => html('td', { class: column.style }, column.cell(item))));
}

export function table<Item>(columns: readonly TableColumn<Item>[], items: readonly Item[]): HTMLElement {
  const headings = columns.map(({ heading, style }) => html('th', { class: style, scope: 'col' }, heading));
  const head = html('thead', {}, html('tr', {}, ...headings));
  const body = html('tbody', {}, ...items.map((item) => tableRow(columns, item)));
  return fitted(html('table', {}, head, body));
}

/** A table without the columns that are missing in every row. */
export function filledTable<Item>(columns: readonly TableColumn<Item>[], items: readonly Item[]): HTMLElement {
  return table(
    columns.filter((column) => items.some((item) => column.cell(item) !== MISSING)),
    items,
  );
}

/** The columns after the first, in runs that each fit beside it. */
function runsOf(widths: readonly number[], room: number): number[][] {
  const runs: number[][] = [];
  let left = 0;
  for (let column = 1; column < widths.length; column++) {
    if (widths[column] > left) {
      runs.push([]);
      left = room - widths[0];
    }
    runs[runs.length - 1].push(column);
    left -= widths[column];
  }
  return runs;
}

/**
 * Shows as many whole columns as fit, and a button for the rest. Scrolling sideways would cut numbers, and 1.39e-23
 * without its end is still a number.
 */
export function fitted(element: HTMLTableElement): HTMLElement {
  let leading = 1;
  let next = 1;
  const more = button(
    '',
    () => {
      leading = next;
      refit();
    },
    { class: 'more', hidden: '' },
  );
  const holder = html('div', { class: 'fitted' }, more, element);

  function showOnly(isShown: (column: number) => boolean): void {
    for (const row of Array.from(element.rows))
      for (const cell of Array.from(row.cells)) cell.hidden = !isShown(cell.cellIndex);
  }

  function refit(): void {
    showOnly(() => true);
    element.style.width = 'max-content';
    const widths = Array.from(element.rows[0].cells, (cell) => cell.getBoundingClientRect().width);
    element.style.width = '';
    const runs = runsOf(widths, holder.clientWidth);
    const at = Math.max(
      0,
      runs.findIndex((run) => run.includes(leading)),
    );
    showOnly((column) => column === 0 || runs[at]?.includes(column));
    next = runs[at + 1]?.[0] ?? 1;
    more.hidden = runs.length < 2;
    more.textContent = `More columns (${at + 1} of ${runs.length})`;
  }

  let width = 0;
  const observer = new ResizeObserver(() => {
    if (!holder.isConnected) return observer.disconnect();
    if (holder.clientWidth === width) return;
    width = holder.clientWidth;
    refit();
  });
  observer.observe(holder);
  new MutationObserver(refit).observe(element.tBodies[0], { childList: true });
  return holder;
}

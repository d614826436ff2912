import type { ReportData, TraitResults } from '../report-data.js';
import { html, note } from './dom.js';
import { testName } from './format.js';
import { correct } from './multiple-testing.js';
import { plotCards } from './plots/plot-cards.js';
import { openSetDialog } from './sets/set-dialog.js';
import { setTable, type TableState } from './sets/set-table.js';
import { headline, overviewCard, runCard, warningList } from './summary.js';
import type { View } from './view.js';

async function readData(): Promise<ReportData> {
  const packed = atob(document.getElementById('data')?.textContent ?? '');
  const bytes = new Uint8Array(packed.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = packed.charCodeAt(at);
  const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  const data: ReportData = await new Response(json).json();
  // A later trait leaves out what it shares with the first.
  return { ...data, traits: data.traits.map((trait) => ({ ...data.traits[0], ...trait })) };
}

function chooser(label: string, names: readonly string[]): { field: HTMLElement; select: HTMLSelectElement } {
  const select = html('select', { 'aria-label': label }, ...names.map((name) => html('option', {}, name)));
  const control = names.length > 1 ? select : html('b', {}, names[0]);
  return { select, field: html('label', names.some(Boolean) ? {} : { hidden: '' }, html('span', {}, label), control) };
}

function showReport(data: ReportData): void {
  const traitNames = data.traits.map(({ name }) => name);
  const traits = chooser('Trait', traitNames);
  const tests = chooser('Test', data.tests.map(testName));
  const results = html('div', { class: 'stack' });
  const tableState: TableState = { query: '' };

  function showChoice(): void {
    const trait = data.traits[traits.select.selectedIndex];
    const test = data.tests[tests.select.selectedIndex];
    const view: View = {
      ...correct(trait.scores[test]),
      data,
      trait,
      test,
      openSet: (row) => openSetDialog(view, row),
    };
    results.replaceChildren(headline(view), plotCards(view), setTable(view, tableState));
  }

  function choose(trait: TraitResults, test: string): void {
    traits.select.selectedIndex = data.traits.indexOf(trait);
    tests.select.selectedIndex = data.tests.indexOf(test);
    showChoice();
    window.scrollTo({ top: 0 });
  }

  traits.select.addEventListener('change', showChoice);
  tests.select.addEventListener('change', showChoice);
  showChoice();

  document.title = `${data.title} · cauchyflow`;
  const title = html(
    'div',
    {},
    html('p', { class: 'brand' }, 'cauchyflow report'),
    html('h1', {}, data.title),
    data.method && note(data.method),
  );
  document.body.replaceChildren(
    html('header', { class: 'masthead' }, title, html('div', { class: 'choices' }, traits.field, tests.field)),
    html(
      'main',
      { class: 'stack' },
      data.warnings.length > 0 && warningList(data.warnings),
      results,
      data.traits.length * data.tests.length > 1 && overviewCard(data, choose),
      runCard(data),
    ),
  );
}

readData()
  .then(showReport)
  .catch((error: unknown) => document.body.replaceChildren(html('main', {}, `This report cannot be shown: ${error}`)));

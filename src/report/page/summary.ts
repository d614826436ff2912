import type { ReportData, TraitResults } from '../report-data.js';
import { button, card, factList, html, note } from './dom.js';
import { counted, formatCount, MISSING, testName } from './format.js';
import { inflationMark } from './inflation.js';
import { countHits } from './multiple-testing.js';
import { type TableColumn, table } from './table.js';
import type { View } from './view.js';

export function headline({ ranked, trait, test, hits, discoveries }: View): HTMLElement {
  const inflation = trait.inflation[test];
  const control = trait.control?.inflation[test];
  const excuse = test === 'competitive' ? ': pathways share genes' : ': high, within chance';
  return factList(
    [
      [
        ranked.length < trait.set.length ? `Tested, of ${formatCount(trait.set.length)} sets` : 'Sets tested',
        formatCount(ranked.length),
      ],
      ['Pass Bonferroni at 5%', formatCount(hits)],
      ['Pass FDR at 5%', formatCount(discoveries)],
      inflation
        ? [`Inflation λ${inflation.verdict === 'high' ? excuse : ''}`, inflationMark(inflation)]
        : ['Inflation λ: too few sets', MISSING],
      ...(control ? [['λ of the control', inflationMark(control)] as const] : []),
    ],
    'headline',
  );
}

export function warningList(warnings: readonly string[]): HTMLElement {
  const list = html('ul', {}, ...warnings.map((warning) => html('li', {}, warning)));
  const open: Record<string, string> = warnings.length <= 4 ? { open: '' } : {};
  return html(
    'details',
    { class: 'warnings', ...open },
    html('summary', {}, counted(warnings.length, 'warning')),
    list,
  );
}

export function overviewCard(data: ReportData, choose: (trait: TraitResults, test: string) => void): HTMLElement {
  const testColumn = (test: string): TableColumn<TraitResults> => ({
    heading: testName(test),
    style: 'text',
    cell(trait) {
      const { tested, hits } = countHits(trait.scores[test]);
      if (tested === 0) return MISSING;
      const link = button(counted(hits, 'hit'), () => choose(trait, test), { class: 'link' });
      const inflation = trait.inflation[test];
      return html(
        'span',
        {},
        link,
        inflation !== null && html('span', { class: 'quiet' }, ' ', inflationMark(inflation, 'λ ')),
      );
    },
  });
  const columns = [
    { heading: 'Trait', style: 'name', cell: ({ name }: TraitResults) => html('span', {}, name) },
    ...data.tests.map(testColumn),
  ];
  const explanation = note('Hits pass Bonferroni at 5% within their own trait and test.');
  return card('All traits and tests', [], table(columns, data.traits), explanation);
}

export function runCard({ run }: ReportData): HTMLElement {
  if (run.length === 0) {
    return card('The run', [], note('These results had no run.json beside them, so samples and filters are unknown.'));
  }
  const lists = run.map(({ heading, facts }) => html('div', {}, html('h3', {}, heading), factList(facts, 'facts')));
  return card('The run', [], html('div', { class: 'columns' }, ...lists));
}

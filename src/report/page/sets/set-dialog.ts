import type { DrivingVariant, LeadingGene } from '../../report-data.js';
import { button, card, factList, html, note, type TableColumn, table } from '../dom.js';
import { formatCount, formatP, formatReal, MISSING, testName } from '../format.js';
import { figureCard } from '../plots/figure.js';
import { drawSplits } from '../plots/split-plot.js';
import { formatBounded, memberOf, membersHeading, regionOf, type View } from '../view.js';

function variantCard(variants: readonly DrivingVariant[]): HTMLElement {
  const greatest = Math.max(1, ...variants.map(({ meanWeight }) => Math.abs(meanWeight ?? 0)));
  const weightBar = ({ meanWeight }: DrivingVariant): HTMLElement => {
    const bar = html('i', { style: `width:${(Math.abs(meanWeight ?? 0) / greatest) * 100}%` });
    return html('span', { class: 'measure' }, formatReal(meanWeight), html('span', { class: 'bar' }, bar));
  };
  const columns: TableColumn<DrivingVariant>[] = [
    { heading: 'Variant', style: '', cell: ({ name }) => name },
    { heading: 'Mean weight', style: 'number', cell: weightBar },
    { heading: 'Times selected', style: 'number', cell: ({ timesSelected }) => formatCount(timesSelected) },
    { heading: 'z', style: 'number', cell: ({ z }) => formatReal(z) },
    { heading: 'Position', style: 'quiet', cell: ({ place }) => place || MISSING },
    { heading: 'Ref / alt', style: 'quiet', cell: ({ alleles }) => alleles || MISSING },
  ];
  const explanation = note(
    'A weight is the variant’s score in a training half, and z its score in the whole sample. Variants in LD share a signal, so the first need not be the cause.',
  );
  return card('Variants that drive it', [], table(columns, variants), explanation);
}

function geneCard(genes: readonly LeadingGene[]): HTMLElement {
  const columns: TableColumn<LeadingGene>[] = [
    { heading: 'Gene', style: '', cell: ({ name }) => name },
    { heading: 'p', style: 'number', cell: ({ score }) => formatP(score) },
    { heading: 'Variants', style: 'number', cell: ({ variants }) => formatCount(variants) },
  ];
  const explanation = note(
    'Each gene’s own p-value. Neighbours in LD share a signal, which the pathway’s test counts once.',
  );
  return card('Leading genes', [], table(columns, genes), explanation);
}

function detailCards(view: View, row: number): HTMLElement[] {
  const { trait } = view;
  const detail = trait.details[row];
  if (!detail) {
    if (!view.data.tests.includes('dc') || trait.scores.dc[row] === null) return [];
    return [
      note('A run’s record keeps splits and variants for the top sets. For all, use --splits-out and --variants-out.'),
    ];
  }
  const cards: HTMLElement[] = [];
  if (detail.splits.length > 0) {
    cards.push(
      figureCard(view, {
        heading: 'From split to split',
        name: `${trait.set[row]}-splits`,
        caption:
          'Each dot is one statistic in one split’s test half, for up to 100 splits. The dashed line is the double Cauchy p-value.',
        draw: (width) => drawSplits(detail.splits, trait.scores.dc?.[row] ?? null, width),
      }),
    );
  }
  if (detail.variants.length > 0) cards.push(variantCard(detail.variants));
  if (detail.genes.length > 0) cards.push(geneCard(detail.genes));
  return cards;
}

export function openSetDialog(view: View, row: number): void {
  const { data, trait } = view;
  const known = (facts: [string, string][]) => facts.filter(([, value]) => value && value !== MISSING);
  const pOf = (test: string): [string, string] => [
    `${testName(test)} p`,
    formatBounded(trait, test, row, trait.scores[test][row]),
  ];
  const headline = known([
    pOf(view.test),
    ['Bonferroni', formatBounded(trait, view.test, row, view.bonferroni[row])],
    ['FDR', formatBounded(trait, view.test, row, view.fdr[row])],
  ]);
  const about = known([
    ['Trait', trait.name],
    ['Region', regionOf(view, row)],
    ['Samples', formatCount(trait.samples[row])],
    [membersHeading(view), formatCount(trait.variants[row])],
    ['Selected', formatCount(trait.selected[row])],
    [`Lead ${memberOf(view)}`, trait.lead[row] ?? ''],
    ['Status', trait.status[row] === 'ok' ? '' : trait.status[row]],
  ]);
  const others = known([...data.tests.filter((test) => test !== view.test), ...data.statistics].map(pOf));
  const closer = button('Close', () => dialog.close());
  const content = html(
    'div',
    { class: 'stack' },
    html('header', { class: 'title' }, html('h1', {}, trait.set[row]), closer),
    headline.length > 0 && factList(headline, 'headline'),
    factList(about, 'inline'),
    others.length > 0 && factList(others, 'inline'),
    ...detailCards(view, row),
  );
  const dialog = html('dialog', { 'aria-label': trait.set[row] }, content);
  dialog.addEventListener('close', () => dialog.remove());
  dialog.addEventListener('click', (event) => event.target === dialog && dialog.close());
  document.body.append(dialog);
  dialog.showModal();
}

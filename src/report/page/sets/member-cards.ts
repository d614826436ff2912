import type { DrivingVariant, LeadingGene } from '../../report-data.js';
import { button, type Child, card, html, note } from '../dom.js';
import { counted, formatCount, formatP, formatReal, MISSING } from '../format.js';
import { figureCard } from '../plots/figure.js';
import { drawVariants, placedVariants } from '../plots/variant-plot.js';
import { filledTable, type TableColumn, table } from '../table.js';
import { copiesHeading, type View } from '../view.js';

const FIRST_VARIANTS = 10;

const text = (words: string | undefined): Child => (words ? html('span', {}, words) : MISSING);

function variantColumns(view: View, variants: readonly DrivingVariant[]): TableColumn<DrivingVariant>[] {
  const greatest = Math.max(1, ...variants.map(({ meanWeight }) => Math.abs(meanWeight ?? 0)));
  const weightBar = ({ meanWeight }: DrivingVariant): Child => {
    if (meanWeight === null) return MISSING;
    const bar = html('i', { style: `width:${(Math.abs(meanWeight) / greatest) * 100}%` });
    return html('span', { class: 'measure' }, formatReal(meanWeight), html('span', { class: 'bar' }, bar));
  };
  const placeOf = ({ chromosome, position }: DrivingVariant): string =>
    [chromosome, position !== null && formatCount(position)].filter(Boolean).join(':') || MISSING;
  return [
    { heading: 'Variant', style: 'name', cell: ({ name }) => text(name) },
    { heading: 'z', style: 'number', cell: ({ z }) => formatReal(z) },
    { heading: 'Mean weight', style: 'number', cell: weightBar },
    { heading: 'Times selected', style: 'number', cell: ({ timesSelected }) => formatCount(timesSelected) },
    { heading: copiesHeading(view), style: 'number', cell: ({ copies }) => formatCount(copies ?? null) },
    { heading: 'p without it', style: 'number', cell: ({ without }) => formatP(without ?? null) },
    { heading: 'Category', style: 'text', cell: ({ category }) => text(category) },
    { heading: 'Position', style: 'quiet', cell: placeOf },
    { heading: 'Ref / alt', style: 'text quiet', cell: ({ alleles }) => text(alleles) },
  ];
}

function variantList(view: View, variants: readonly DrivingVariant[], most: number): HTMLElement {
  const showAll = (): void => list.replaceWith(variantList(view, variants, variants.length));
  const hasWeights = variants.some(({ meanWeight }) => meanWeight !== null);
  const meaning = view.data.fromSummary
    ? 'z is the score of the alt allele in the GWAS.'
    : `z is the score of the alt allele in the whole sample${hasWeights ? ', and a weight its score in a training half' : ''}. ` +
      'With no saddlepoint step, z can overstate a variant that has few carriers.';
  const list = card(
    view.trait.bestMask.length > 0 ? 'Variants of its masks' : 'Variants that drive it',
    [most < variants.length && button(`Show all ${variants.length}`, showAll)],
    filledTable(variantColumns(view, variants), variants.slice(0, most)),
    note(`${meaning} Variants in LD share a signal, so the first need not be the cause.`),
  );
  return list;
}

export function variantCards(view: View, row: number, variants: readonly DrivingVariant[]): HTMLElement[] {
  const { trait } = view;
  const list = variantList(view, variants, FIRST_VARIANTS);
  const placed = trait.bestMask.length > 0 ? placedVariants(variants) : [];
  if (placed.length === 0) return [list];
  const span = [trait.start[row], trait.end[row]].filter((end) => end !== null);
  const plot = figureCard(view, {
    heading: 'Variants along the gene',
    name: `${trait.set[row]}-variants`,
    caption: `The ${counted(placed.length, 'variant')} of its masks with the greatest |z|. Above the line, the alt allele raises the trait. Larger dots have more copies.`,
    draw: (width) => drawVariants(placed, trait.chromosome[row] === null ? [] : span, width),
  });
  return [plot, list];
}

export function geneCard(genes: readonly LeadingGene[]): HTMLElement {
  const columns: TableColumn<LeadingGene>[] = [
    { heading: 'Gene', style: 'name', cell: ({ name }) => text(name) },
    { heading: 'p', style: 'number', cell: ({ score }) => formatP(score) },
    { heading: 'Variants', style: 'number', cell: ({ variants }) => formatCount(variants) },
  ];
  const explanation = note(
    'Each gene’s own p-value. Neighbours in LD share a signal, which the pathway’s test counts once.',
  );
  return card('Leading genes', [], table(columns, genes), explanation);
}

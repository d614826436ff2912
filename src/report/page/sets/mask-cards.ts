import type { MaskResult } from '../../report-data.js';
import { card, html, note } from '../dom.js';
import { effectHeading, formatEffect } from '../effects.js';
import { formatCount, formatP, MISSING, testName } from '../format.js';
import { drawEffects } from '../plots/effect-plot.js';
import { figureCard } from '../plots/figure.js';
import { filledTable, type TableColumn } from '../table.js';
import { copiesHeading, ONE_SPLIT_MARK, type View } from '../view.js';

function maskColumns(view: View, best: string | null): TableColumn<MaskResult>[] {
  const { data, trait, test: shown } = view;
  const count = (heading: string, of: (mask: MaskResult) => number | null | undefined): TableColumn<MaskResult> => ({
    heading,
    style: 'number',
    cell: (mask) => formatCount(of(mask) ?? null),
  });
  const pColumn = (test: string): TableColumn<MaskResult> => ({
    heading: `${testName(test)} p`,
    style: 'number',
    cell: ({ scores, bounded, oneSplit }) =>
      `${test === 'dc' && oneSplit ? `${ONE_SPLIT_MARK} ` : ''}${bounded.includes(test) ? '≤ ' : ''}${formatP(scores[test])}`,
  });
  return [
    {
      heading: 'Mask',
      style: 'name',
      cell: ({ name, isControl }) =>
        html(name === best ? 'b' : 'span', {}, name, isControl && html('small', { class: 'quiet' }, ' control')),
    },
    pColumn(shown),
    {
      heading: effectHeading(trait.effectScale),
      style: 'number effect',
      cell: ({ effect }) => (effect ? formatEffect(effect, trait.effectScale) : MISSING),
    },
    ...data.tests.filter((test) => test !== shown).map(pColumn),
    count('Carriers', ({ carriers }) => carriers),
    count('Cases', ({ caseCarriers }) => caseCarriers),
    count(copiesHeading(view), ({ alleles }) => alleles),
    count('Variants', ({ variants }) => variants),
    { heading: 'p given lead', style: 'number', cell: ({ givenLead }) => formatP(givenLead?.score ?? null) },
  ];
}

function untestedNote(untested: readonly MaskResult[]): HTMLElement {
  const reasons = [...new Set(untested.map(({ status }) => status))].map((reason) => {
    const names = untested.filter(({ status }) => status === reason).map(({ name }) => name);
    return `${names.join(', ')} (${reason})`;
  });
  return note(`Missing a p: ${reasons.join('; ')}.`);
}

export function maskCards(view: View, row: number, masks: readonly MaskResult[]): HTMLElement[] {
  const { trait } = view;
  const best = trait.bestMask[row];
  const tested = masks.filter(({ scores }) => Object.values(scores).some((score) => score !== null));
  const untested = masks.filter(({ status }) => status !== 'ok');
  const list = card(
    'Masks',
    [],
    tested.length > 0 && filledTable(maskColumns(view, best), tested),
    untested.length > 0 && untestedNote(untested),
  );
  if (!tested.some(({ effect }) => effect)) return [list];
  const plot = figureCard(view, {
    heading: 'Effects of the masks',
    name: `${trait.set[row]}-masks`,
    caption:
      'The effect of one allele, with its 95% interval. The best mask is orange, and controls are green. A mask that is chosen for its p tends to overstate its effect.',
    draw: (width) => drawEffects(tested, best, trait.effectScale, width),
  });
  return [plot, list];
}

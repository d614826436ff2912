import { button, type Child, factList, html, note } from '../dom.js';
import { formatCount, MISSING, testName } from '../format.js';
import { figureCard } from '../plots/figure.js';
import { drawSplits } from '../plots/split-plot.js';
import {
  formatBounded,
  memberOf,
  membersHeading,
  ONE_SPLIT_MARK,
  regionOf,
  restsOnOneSplit,
  type View,
} from '../view.js';
import { driverCard } from './driver-card.js';
import { maskCards } from './mask-cards.js';
import { geneCard, variantCards } from './member-cards.js';

function oneSplitWarning({ trait }: View): HTMLElement {
  const subject = trait.bestMask.length > 0 ? 'double Cauchy p of its strongest mask' : 'double Cauchy p';
  return html(
    'p',
    { class: 'warnings' },
    `${ONE_SPLIT_MARK} The ${subject} rests on one split, so another seed may not find it. Confirm it with --repeats or with omni.`,
  );
}

/** Where to find what the page does not hold for a weaker set. */
function restNote({ data, trait, scores }: View, row: number): Child {
  if (trait.details[row] || scores[row] === null || Object.keys(trait.details).length === 0) return false;
  if (data.tests.includes('competitive')) return note('Only the top sets have their leading genes here.');
  const masks = trait.bestMask.length > 0 && !trait.findings[row] ? ' Its masks are in the result file.' : '';
  const [what, flags] = data.tests.includes('dc')
    ? ['splits and variants', '--splits-out and --variants-out']
    : ['variants', '--variants-out'];
  return note(`A run’s record keeps ${what} for the top sets. For all, use ${flags}.${masks}`);
}

function detailCards(view: View, row: number): Child[] {
  const { trait } = view;
  const finding = trait.findings[row];
  const { splits = [], variants = [], genes = [] } = trait.details[row] ?? {};
  return [
    finding && driverCard(view, row, finding),
    ...(finding?.masks.length ? maskCards(view, row, finding.masks) : []),
    splits.length > 0 &&
      figureCard(view, {
        heading: 'From split to split',
        name: `${trait.set[row]}-splits`,
        caption:
          'Each dot is one statistic in one split’s test half, for up to 100 splits. The dashed line is the double Cauchy p-value.',
        draw: (width) => drawSplits(splits, trait.scores.dc?.[row] ?? null, width),
      }),
    ...(variants.length > 0 ? variantCards(view, row, variants) : []),
    genes.length > 0 && geneCard(genes),
    restNote(view, row),
  ];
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
    restsOnOneSplit(view, row) && oneSplitWarning(view),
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

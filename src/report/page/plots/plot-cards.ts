import { button, card, html, note } from '../dom.js';
import { counted } from '../format.js';
import { restsOnOneSplit, type View } from '../view.js';
import { figureCard } from './figure.js';
import { drawManhattan } from './manhattan-plot.js';
import { drawQq } from './qq-plot.js';
import { drawRanked, RANKED_SETS } from './ranked-plot.js';

const CAUCHY_TESTS = ['dc', 'omni', 'pairs', 'cct', 'side'];

function signalCard(view: View, byPosition: boolean, canSwitch: boolean): HTMLElement {
  const switchPlot = (): void => shown.replaceWith(signalCard(view, !byPosition, canSwitch));
  const count = view.ranked.length;
  const hasUnplaced = view.ranked.some((row) => view.trait.chromosome[row] === null);
  const isDoubted = view.test === 'dc' && view.ranked.slice(0, view.hits).some((row) => restsOnOneSplit(view, row));
  const ring = isDoubted ? ' A ring rests on one split.' : '';
  const masks = view.trait.bestMask.length > 0 ? ' with its masks combined' : '';
  const shown = figureCard(view, {
    tool: canSwitch && button(byPosition ? 'By rank' : 'By position', switchPlot),
    heading: byPosition ? 'Manhattan plot' : 'Ranked plot',
    name: byPosition ? 'manhattan' : 'ranked',
    caption: byPosition
      ? `Each dot is a set${masks}, at its midpoint.${hasUnplaced ? ' Sets with no one chromosome come last.' : ''}${ring} Click a dot to open it.`
      : `${count > RANKED_SETS ? `The strongest ${RANKED_SETS} of ${counted(count, 'set')}. ` : ''}Click a dot to open its set.${ring}`,
    draw: (width) => (byPosition ? drawManhattan : drawRanked)(view, width),
  });
  return shown;
}

export function plotCards(view: View): HTMLElement {
  if (view.ranked.length === 0) return card('Plots', [], note('No set has a p-value. The table gives the reasons.'));
  const placed = view.ranked.filter((row) => view.trait.chromosome[row] !== null).length;
  const byPosition = !view.data.arePathways && placed > 1 && placed >= 0.8 * view.ranked.length;
  const qq = figureCard(view, {
    heading: 'QQ plot',
    name: 'qq',
    caption:
      'Shaded: the 95% band of each rank, for independent null sets. λ is read at the top tenth' +
      (CAUCHY_TESTS.includes(view.test) || view.trait.bestMask.length > 0
        ? ', since this p is uniform only where small.'
        : '.') +
      (view.trait.control ? ' Green: each set’s largest control mask, which should show nothing.' : ''),
    draw: (width) => drawQq(view, width),
  });
  return html('div', { class: 'plots' }, signalCard(view, byPosition, placed > 0), qq);
}

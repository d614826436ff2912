import { formatP } from '../format.js';
import type { View } from '../view.js';
import { linearAxis } from './axis.js';
import { COLOURS, canvas, type Drawing, dots, label, line, rings, shortenToWidth, textWidth } from './plot.js';

export const RANKED_SETS = 20;

const ROW_HEIGHT = 18;
const TOP = 22;

/** The strongest sets by name, for sets that have no one place in the genome. */
export function drawRanked({ ranked, scores, threshold, hits, trait, test }: View, width: number): Drawing {
  const rows = ranked.slice(0, RANKED_SETS);
  const names = rows.map((row) => shortenToWidth(trait.set[row], width * 0.48));
  const left = Math.max(...names.map(textWidth)) + 14;
  const right = width - 14;
  const bottom = TOP + rows.length * ROW_HEIGHT;
  const image = canvas(width, bottom + 42, 'Ranked plot');
  const across = linearAxis(Math.max(scores[rows[0]] ?? 0, threshold), left, right);
  for (const tick of across.ticks) {
    const x = across.place(tick);
    image.append(
      line({ x, y: TOP }, { x, y: bottom }, tick === 0 ? COLOURS.muted : COLOURS.grid),
      label(String(tick), x, bottom + 16),
    );
  }
  const points = rows.map((row, at) => ({ row, x: across.place(scores[row] ?? 0), y: TOP + (at + 0.5) * ROW_HEIGHT }));
  for (const [at, point] of points.entries()) {
    const colour = at < hits ? COLOURS.hit : COLOURS.dark;
    image.append(
      label(names[at], left - 8, point.y + 4, { 'text-anchor': 'end', fill: COLOURS.ink }),
      line({ x: left, y: point.y }, point, colour, { 'stroke-opacity': 0.35, 'stroke-width': 2 }),
      (test === 'dc' && trait.oneSplit.includes(point.row) ? rings : dots)([point], colour, 8),
    );
  }
  const x = across.place(threshold);
  image.append(
    line({ x, y: TOP }, { x, y: bottom }, COLOURS.hit, { 'stroke-dasharray': '5 4' }),
    label(`- - Bonferroni, p = ${formatP(threshold)}`, right, 11, { 'text-anchor': 'end', fill: COLOURS.hit }),
    label('−log₁₀ p', (left + right) / 2, bottom + 36),
  );
  return { image, points };
}

import type { DrivingVariant } from '../../report-data.js';
import { svg } from '../dom.js';
import { formatCount, formatReal } from '../format.js';
import { spanAxis } from './axis.js';
import { COLOURS, canvas, type Drawing, label, legend, line, SERIES, type ToldPoint, textWidth } from './plot.js';

const HEIGHT = 200;
const LEFT = 44;
const MORE_COLOURS = ['#7b3fa0', '#8c6d31'];

/** The common consequences keep their colours from gene to gene. */
const FIXED_COLOURS: readonly (readonly [RegExp, string])[] = [
  [/^missense/i, SERIES[0]],
  [/^synonymous/i, SERIES[2]],
  [/^(stop_gained|p?lof)$/i, SERIES[5]],
  [/^frameshift/i, SERIES[1]],
];

/** Categories beyond the colours at hand share one, as "other". */
function coloursOf(categories: readonly string[]): Map<string, string> {
  const colours = new Map<string, string>();
  for (const [pattern, colour] of FIXED_COLOURS) {
    const category = categories.find((name) => pattern.test(name));
    if (category !== undefined) colours.set(category, colour);
  }
  const spare = SERIES.filter((colour) => FIXED_COLOURS.every(([, fixed]) => fixed !== colour));
  spare.push(...MORE_COLOURS);
  for (const category of categories) {
    const colour = colours.has(category) ? undefined : spare.shift();
    if (colour) colours.set(category, colour);
  }
  return colours;
}

export type PlacedVariant = DrivingVariant & { readonly position: number; readonly z: number };

/** The variants that can be drawn on one axis: none, if they lie on several chromosomes. */
export function placedVariants(variants: readonly DrivingVariant[]): PlacedVariant[] {
  const placed = variants.filter(
    (variant): variant is PlacedVariant => variant.position !== null && variant.z !== null,
  );
  return placed.every(({ chromosome }) => chromosome === placed[0].chromosome) ? placed : [];
}

/** Each variant's z at its position. `span` holds the ends of the gene. */
export function drawVariants(variants: readonly PlacedVariant[], span: readonly number[], width: number): Drawing {
  const colours = coloursOf(variants.flatMap(({ category }) => category ?? []));
  const entries = [...colours].map(([text, colour]) => ({ text, colour }));
  if (variants.some(({ category }) => !colours.has(category ?? '')))
    entries.push({ text: 'other', colour: COLOURS.muted });
  const key = legend(entries, 0, width);
  const [top, right] = [key.height + 12, width - 12];
  const bottom = top + HEIGHT;
  const image = canvas(width, bottom + 44, 'Variants along the gene');
  const positions = [...span, ...variants.map(({ position }) => position)];
  const across = spanAxis(Math.min(...positions), Math.max(...positions), LEFT, right, 100);
  const scores = [-2, 2, ...variants.map(({ z }) => z)];
  const up = spanAxis(Math.min(...scores), Math.max(...scores), bottom, top);
  for (const tick of up.ticks) {
    const y = up.place(tick);
    image.append(
      line({ x: LEFT, y }, { x: right, y }, tick === 0 ? COLOURS.muted : COLOURS.grid),
      label(String(tick).replace('-', '−'), LEFT - 8, y + 4, { 'text-anchor': 'end' }),
    );
  }
  for (const tick of across.ticks.filter(Number.isInteger)) {
    const [x, text] = [across.place(tick), formatCount(tick)];
    if (x + textWidth(text) / 2 > width) continue;
    image.append(line({ x, y: bottom + 2 }, { x, y: bottom + 7 }, COLOURS.muted), label(text, x, bottom + 20));
  }
  const points = [...variants].reverse().map(({ name, position, z, category, copies }): ToldPoint => {
    const colour = colours.get(category ?? '') ?? COLOURS.muted;
    const point = { x: across.place(position), y: up.place(z) };
    const r = Math.min(8, 2.5 + 0.7 * Math.log2(Math.max(1, copies ?? 1)));
    image.append(
      line({ x: point.x, y: up.place(0) }, point, colour, { 'stroke-opacity': 0.45 }),
      svg('circle', { cx: point.x, cy: point.y, r, fill: colour, stroke: '#fff', 'stroke-width': 0.7 }),
    );
    const words = [category, `z = ${formatReal(z)}`, copies !== undefined && `MAC ${formatCount(copies)}`];
    return { ...point, tip: [name, words.filter(Boolean).join(', ')] };
  });
  image.append(
    key.group,
    label(
      `Position on chromosome ${variants[0].chromosome.replace(/^chr(?=.)/i, '')}`,
      (LEFT + right) / 2,
      bottom + 38,
    ),
    label('z', 8, (top + bottom) / 2),
  );
  return { image, points };
}

import type { EffectScale, MaskResult } from '../../report-data.js';
import { effectName, formatEffect, intervalOf, isRatio } from '../effects.js';
import { spanAxis } from './axis.js';
import { COLOURS, canvas, type Drawing, dots, label, line, shortenToWidth, type ToldPoint, textWidth } from './plot.js';

const ROW_HEIGHT = 22;
const TOP = 4;

/** Round ratios, as logarithms, from 1 outwards. */
function ratioTicks(least: number, greatest: number): number[] {
  const powers = [0, 1, 2, 3, 4, 5, 6].map((power) => 10 ** power);
  const factors = greatest - least < 1.5 ? [1, 1.25, 2, 5] : greatest - least < 5 ? [1, 2, 5] : [1];
  const sizes = powers.flatMap((power) =>
    factors.filter((factor) => factor !== 1.25 || power === 1).map((factor) => Math.log(factor * power)),
  );
  return sizes
    .flatMap((size) => (size === 0 ? [0] : [size, -size]))
    .filter((tick) => tick >= least && tick <= greatest);
}

/** A forest plot: each mask's effect with its 95% interval. */
export function drawEffects(
  masks: readonly MaskResult[],
  best: string | null,
  scale: EffectScale,
  width: number,
): Drawing {
  const rows = masks.flatMap(({ effect, ...mask }) =>
    effect ? [{ ...mask, effect, interval: intervalOf(effect) }] : [],
  );
  const names = rows.map(({ name }) => shortenToWidth(name, width * 0.46));
  const left = Math.max(...names.map(textWidth)) + 18;
  const right = width - 18;
  const bottom = TOP + rows.length * ROW_HEIGHT;
  const image = canvas(width, bottom + 42, 'Effects of the masks');
  const ends = [0, ...rows.flatMap(({ interval }) => interval)];
  const across = spanAxis(Math.min(...ends), Math.max(...ends), left, right);
  const ticks = isRatio(scale)
    ? ratioTicks(across.least, across.greatest)
    : [...across.ticks].sort((a, b) => Math.abs(a) - Math.abs(b));
  const written: { x: number; half: number }[] = [];
  for (const tick of ticks) {
    const text = String(Number((isRatio(scale) ? Math.exp(tick) : tick).toPrecision(6))).replace(/^-/, '−');
    const [x, half] = [across.place(tick), textWidth(text) / 2 + 3];
    if (x + half > width || written.some((other) => Math.abs(other.x - x) < other.half + half)) continue;
    written.push({ x, half });
    image.append(
      line({ x, y: TOP }, { x, y: bottom }, tick === 0 ? COLOURS.muted : COLOURS.grid),
      label(text, x, bottom + 16),
    );
  }
  const points = rows.map(({ name, isControl, effect, interval }, at): ToldPoint => {
    const colour = isControl ? COLOURS.control : name === best ? COLOURS.hit : COLOURS.dark;
    const point = { x: across.place(effect.beta), y: TOP + (at + 0.5) * ROW_HEIGHT };
    const [low, high] = interval.map((end) => ({ x: across.place(end), y: point.y }));
    image.append(
      label(names[at], left - 12, point.y + 4, { 'text-anchor': 'end', fill: COLOURS.ink }),
      line(low, high, colour, { class: 'interval', 'stroke-width': 2 }),
      dots([point], colour, 8),
    );
    return { ...point, tip: [name, formatEffect(effect, scale)] };
  });
  const title = effectName(scale);
  image.append(label(title, Math.min((left + right) / 2, width - textWidth(title) / 2), bottom + 36));
  return { image, points };
}

import type { JudgedInflation } from '../../report-data.js';
import { type Attributes, svg } from '../dom.js';
import { formatP } from '../format.js';
import { formatInflation, isFaulty } from '../inflation.js';
import { correct } from '../multiple-testing.js';
import type { View } from '../view.js';
import { linearAxis } from './axis.js';
import { nullScoreQuantile } from './null-band.js';
import { COLOURS, type Drawing, dots, label, line, type Point, ScorePlot } from './plot.js';

const BAND_STEPS = 40;

function curve(points: readonly Point[], stroke: string): SVGElement {
  const corners = new Set(points.map(({ x, y }) => `${Math.round(x)},${y.toFixed(1)}`));
  return svg('polyline', { points: [...corners].join(' '), fill: 'none', stroke, 'stroke-width': 1.5 });
}

/** A line above the plot, with the colour of its curve. */
function curveLabel(
  plot: ScorePlot,
  y: number,
  colour: string,
  name: string,
  inflation?: JudgedInflation | null,
): SVGElement[] {
  const text = [name, inflation && `λ = ${formatInflation(inflation)}`].filter(Boolean).join(', ');
  const style: Attributes =
    inflation && isFaulty(inflation) ? { fill: COLOURS.fault, 'font-weight': 600 } : { fill: COLOURS.ink };
  const left = plot.left + (name ? 12 : 0);
  const words = label(text, left, y, { 'text-anchor': 'start', ...style });
  return name ? [dots([{ x: left - 8, y: y - 4 }], colour, 7), words] : [words];
}

export function drawQq({ ranked, scores, hits, trait, test }: View, width: number): Drawing {
  const count = ranked.length;
  const expected = (rank: number): number => -Math.log10(rank / (count + 1));
  const ranks = new Set(Array.from({ length: BAND_STEPS + 1 }, (_, at) => Math.round(count ** (at / BAND_STEPS))));
  const band = [...ranks].map((rank) => ({
    centre: expected(rank),
    upper: nullScoreQuantile(rank, count, 0.025),
    lower: nullScoreQuantile(rank, count, 0.975),
  }));

  const control = correct(trait.control?.scores[test] ?? []);
  const controlCount = control.ranked.length;
  const greatest = Math.max(scores[ranked[0]] ?? 0, control.scores[control.ranked[0]] ?? 0, band[0].upper);

  const titles = { plot: 'QQ plot', x: 'Expected −log₁₀ p', y: 'Observed −log₁₀ p' };
  const plot = new ScorePlot(width, 340, greatest, titles);
  const across = linearAxis(Math.log10(Math.max(count, controlCount) + 1), plot.left, plot.right);
  const place = (x: number, y: number) => ({ x: across.place(x), y: plot.y.place(y) });
  plot.labelAcross(across.ticks.map((tick) => ({ text: String(tick), x: across.place(tick) })));

  const outline = [
    ...band.map(({ centre, upper }) => place(centre, upper)),
    ...band.map(({ centre, lower }) => place(centre, lower)).reverse(),
  ].map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`);
  const points = ranked.map((row, at) => ({ row, ...place(expected(at + 1), scores[row] ?? 0) }));
  const controlPoints = control.ranked.map((row, at) => ({
    row,
    tip: [trait.set[row], `Control: p = ${formatP(control.scores[row])}`] as const,
    ...place(Math.log10((controlCount + 1) / (at + 1)), control.scores[row] ?? 0),
  }));
  plot.image.append(
    svg('polygon', { points: outline.join(' '), fill: COLOURS.light, 'fill-opacity': 0.35 }),
    line(place(0, 0), place(expected(1), expected(1)), COLOURS.muted),
    dots(points.slice(hits), COLOURS.dark, 4.5),
    svg('g', { class: 'control' }, curve(controlPoints, COLOURS.control), dots(controlPoints, COLOURS.control, 3.5)),
    dots(points.slice(0, hits), COLOURS.hit, 7),
  );
  plot.image.append(...curveLabel(plot, 11, COLOURS.dark, controlCount > 0 ? 'Combined' : '', trait.inflation[test]));
  if (trait.control && controlCount > 0) {
    const name = trait.control.isSynonymous ? 'Synonymous' : 'Control';
    plot.image.append(...curveLabel(plot, 25, COLOURS.control, name, trait.control.inflation[test]));
  }
  return { image: plot.image, points: [...points, ...controlPoints] };
}

import { svg } from '../dom.js';
import { formatReal } from '../format.js';
import type { View } from '../view.js';
import { linearAxis } from './axis.js';
import { nullScoreQuantile } from './null-band.js';
import { COLOURS, type Drawing, dots, label, line, ScorePlot } from './plot.js';

const BAND_STEPS = 40;

export function drawQq({ ranked, scores, hits, trait, test }: View, width: number): Drawing {
  const count = ranked.length;
  const expected = (rank: number): number => -Math.log10(rank / (count + 1));
  const ranks = new Set(Array.from({ length: BAND_STEPS + 1 }, (_, at) => Math.round(count ** (at / BAND_STEPS))));
  const band = [...ranks].map((rank) => ({
    centre: expected(rank),
    upper: nullScoreQuantile(rank, count, 0.025),
    lower: nullScoreQuantile(rank, count, 0.975),
  }));

  const titles = { plot: 'QQ plot', x: 'Expected −log₁₀ p', y: 'Observed −log₁₀ p' };
  const plot = new ScorePlot(width, 340, Math.max(scores[ranked[0]] ?? 0, band[0].upper), titles);
  const across = linearAxis(expected(1), plot.left, plot.right);
  const place = (x: number, y: number) => ({ x: across.place(x), y: plot.y.place(y) });
  plot.labelAcross(across.ticks.map((tick) => ({ text: String(tick), x: across.place(tick) })));

  const outline = [
    ...band.map(({ centre, upper }) => place(centre, upper)),
    ...band.map(({ centre, lower }) => place(centre, lower)).reverse(),
  ].map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`);
  const points = ranked.map((row, at) => ({ row, ...place(expected(at + 1), scores[row] ?? 0) }));
  plot.image.append(
    svg('polygon', { points: outline.join(' '), fill: COLOURS.light, 'fill-opacity': 0.35 }),
    line(place(0, 0), place(expected(1), expected(1)), COLOURS.muted),
    dots(points.slice(hits), COLOURS.dark, 4.5),
    dots(points.slice(0, hits), COLOURS.hit, 7),
  );
  const inflation = trait.inflation[test];
  if (inflation !== null) {
    plot.image.append(
      label(`λ = ${formatReal(inflation)}`, plot.left, 11, { 'text-anchor': 'start', fill: COLOURS.ink }),
    );
  }
  return { image: plot.image, points };
}

import type { SplitScores } from '../../report-data.js';
import { svg } from '../dom.js';
import { testName } from '../format.js';
import { COLOURS, type Drawing, dots, legend, ScorePlot, SERIES } from './plot.js';

/** Each statistic's p in each split, with a line at their combination. */
export function drawSplits(splits: readonly SplitScores[], combined: number | null, width: number): Drawing {
  const count = splits[0].scores.length;
  const greatest = splits.flatMap(({ scores }) => scores).reduce<number>((a, b) => Math.max(a, b ?? 0), 1);
  const titles = { plot: 'P-values by split', x: 'Split', y: '−log₁₀ p' };
  const plot = new ScorePlot(width, 270, Math.max(greatest, combined ?? 0), titles);
  const step = (plot.right - plot.left) / count;
  const centre = (split: number): number => plot.left + (split + 0.5) * step;
  plot.labelAcross(Array.from({ length: count }, (_, split) => ({ text: String(split + 1), x: centre(split) })));
  for (let split = 1; split < count; split += 2) {
    const stripe = { x: plot.left + split * step, y: plot.top, width: step, height: plot.bottom - plot.top };
    plot.image.append(svg('rect', { ...stripe, fill: COLOURS.light, 'fill-opacity': 0.13 }));
  }
  if (combined !== null) plot.dashedLine(combined, COLOURS.ink);

  const entries = splits.map(({ statistic }, at) => ({
    text: testName(statistic),
    colour: SERIES[at % SERIES.length],
  }));
  plot.image.append(legend(entries, plot.left, plot.right).group);
  for (const [at, { scores }] of splits.entries()) {
    const shift = (at - (splits.length - 1) / 2) * Math.min(6, (0.6 * step) / splits.length);
    const points = scores.flatMap((score, split) =>
      score === null ? [] : [{ x: centre(split) + shift, y: plot.y.place(score) }],
    );
    plot.image.append(dots(points, entries[at].colour, step > 20 ? 7 : 4));
  }
  return { image: plot.image, points: [] };
}

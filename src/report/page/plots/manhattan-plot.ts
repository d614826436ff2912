import { formatCount, formatP, shorten } from '../format.js';
import type { View } from '../view.js';
import { labelHits } from './hit-labels.js';
import { COLOURS, type Drawing, dots, label, rings, ScorePlot } from './plot.js';

/** A chromosome's stretch of the horizontal axis. */
interface Lane {
  readonly name: string;
  readonly rows: readonly number[];
  /** For each row, from 0 to 1. */
  readonly places: readonly number[];
  readonly length: number;
}

function layOutLanes({ data, trait, ranked }: View): Lane[] {
  const rowsOf: number[][] = data.chromosomes.map(() => []);
  const unplaced: number[] = [];
  for (const row of ranked) {
    const chromosome = trait.chromosome[row];
    (chromosome === null ? unplaced : rowsOf[chromosome]).push(row);
  }
  const lanes = rowsOf.flatMap((rows, chromosome): Lane[] => {
    if (rows.length === 0) return [];
    const middles = rows.map((row) => ((trait.start[row] ?? 0) + (trait.end[row] ?? 0)) / 2);
    const first = middles.reduce((a, b) => Math.min(a, b));
    const length = middles.reduce((a, b) => Math.max(a, b)) - first;
    const places = middles.map((middle) => (length > 0 ? (middle - first) / length : 0.5));
    return [{ name: data.chromosomes[chromosome].replace(/^chr(?=.)/i, ''), rows, places, length }];
  });
  if (unplaced.length > 0) {
    const rows = unplaced.sort((a, b) => a - b);
    lanes.push({ name: 'other', rows, places: rows.map((_, at) => (at + 0.5) / rows.length), length: 0 });
  }
  return lanes;
}

export function drawManhattan(view: View, width: number): Drawing {
  const { scores, ranked, threshold } = view;
  const titles = { plot: 'Manhattan plot', x: 'Chromosome', y: '−log₁₀ p' };
  const plot = new ScorePlot(width, 340, Math.max(scores[ranked[0]] ?? 0, threshold), titles);
  const lanes = layOutLanes(view);
  const genome = lanes.reduce((sum, lane) => sum + lane.length, 0) || 1;
  const shares = lanes.map((lane) => Math.max(lane.length / genome, 0.3 / lanes.length));
  const scale = (plot.right - plot.left - 8) / shares.reduce((a, b) => a + b);

  let edge = plot.left + 4;
  const placed = lanes.map((lane, at) => {
    const span = shares[at] * scale;
    const gap = Math.min(3, span / 6);
    const points = lane.rows.map((row, index) => ({
      row,
      x: edge + gap + lane.places[index] * (span - 2 * gap),
      y: plot.y.place(scores[row] ?? 0),
    }));
    edge += span;
    return { points, text: shorten(lane.name, 8), x: edge - span / 2 };
  });
  plot.labelAcross(placed);
  const diameter = ranked.length > 2000 ? 4 : 6;
  for (const [at, { points }] of placed.entries()) {
    plot.image.append(dots(points, at % 2 ? COLOURS.light : COLOURS.dark, diameter));
  }

  const points = placed.flatMap((lane) => lane.points);
  const hitRows = new Set(ranked.slice(0, view.hits));
  const hits = points.filter(({ row }) => hitRows.has(row)).sort((a, b) => a.y - b.y);
  plot.dashedLine(threshold, COLOURS.hit);
  const named = labelHits(plot, {
    hits,
    points,
    threshold: plot.y.place(threshold),
    nameOf: (row) => view.trait.set[row],
  });
  if (named < hits.length)
    plot.image.append(
      label(`${named} of ${formatCount(hits.length)} named`, 0, plot.bottom + 38, { 'text-anchor': 'start' }),
    );
  const doubted = new Set(view.test === 'dc' ? view.trait.oneSplit : []);
  plot.image.append(
    dots(hits, COLOURS.hit, 7),
    rings(
      hits.filter(({ row }) => doubted.has(row)),
      COLOURS.hit,
      7,
    ),
    label(`- - Bonferroni, p = ${formatP(threshold)}`, plot.right, 11, { 'text-anchor': 'end', fill: COLOURS.hit }),
  );
  return { image: plot.image, points };
}

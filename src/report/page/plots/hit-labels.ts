import { svg } from '../dom.js';
import { shorten } from '../format.js';
import { COLOURS, label, line, type Point, type ScorePlot, type SetPoint, textWidth } from './plot.js';

const MOST_LABELS = 30;
/** Labels that find no room cost as much time as those that do. */
const MOST_TRIES = 90;
const HEIGHT = 15;
const LEGEND_BOTTOM = 13;
const PADDING = 4;
/** How far a label may stand from its dot. Beyond the first, a line joins them. */
const DISTANCES = [5, 14, 26, 40, 56];
// biome-ignore format: one list
const DIRECTIONS = [[0, -1], [1, 0], [-1, 0], [0.8, -0.6], [-0.8, -0.6], [0.8, 0.6], [-0.8, 0.6]];
/** Hits closer than this across the plot form one peak. */
const PEAK_WIDTH = 8;
const DOT_RADIUS = 4;

interface Box {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

const around = ({ x, y }: Point, reach: number): Box => ({
  left: x - reach,
  right: x + reach,
  top: y - reach,
  bottom: y + reach,
});

/** The pixels of a plot that are drawn on. */
class Taken {
  private readonly pixels: Uint8Array;
  private readonly width: number;

  constructor(plot: ScorePlot) {
    this.width = Math.ceil(plot.right) + 2 * DOT_RADIUS;
    this.pixels = new Uint8Array(this.width * Math.ceil(plot.bottom + 2 * DOT_RADIUS));
  }

  add(box: Box): void {
    for (const row of this.rowsOf(box)) row.fill(1);
  }

  touches(box: Box): boolean {
    return this.rowsOf(box).some((row) => row.includes(1));
  }

  private rowsOf({ left, right, top, bottom }: Box): Uint8Array[] {
    const rows: Uint8Array[] = [];
    for (let y = Math.max(0, Math.round(top)); y < Math.round(bottom); y++)
      rows.push(this.pixels.subarray(y * this.width + Math.round(left), y * this.width + Math.round(right)));
    return rows;
  }
}

interface Place {
  readonly box: Box;
  /** The line from the dot, pixel by pixel. Empty for a label that touches its dot. */
  readonly lead: readonly Point[];
}

function* placesFor(dot: Point, width: number, plot: ScorePlot): Generator<Place> {
  for (const distance of DISTANCES) {
    for (const [across, down] of DIRECTIONS) {
      const along = (length: number): Point => ({ x: dot.x + across * length, y: dot.y + down * length });
      const end = along(distance);
      const centred = Math.max(plot.left, Math.min(end.x - width / 2, plot.right - width));
      const left = across === 0 ? centred : end.x - (across < 0 ? width : 0);
      const top = end.y - (across === 0 ? HEIGHT : HEIGHT / 2);
      const lead = Array.from({ length: distance - DISTANCES[0] }, (_, at) => along(DISTANCES[0] + 1 + at));
      yield { box: { left, top, right: left + width, bottom: top + HEIGHT }, lead };
    }
  }
}

/** The strongest of each peak comes before any second, so that one crowded locus does not take all the labels. */
function peaksFirst(hits: readonly SetPoint[]): SetPoint[] {
  const peaks = new Set<SetPoint>();
  for (const hit of hits) if (![...peaks].some(({ x }) => Math.abs(x - hit.x) < PEAK_WIDTH)) peaks.add(hit);
  return [...peaks, ...hits.filter((hit) => !peaks.has(hit))];
}

export interface HitLabels {
  /** Strongest first. */
  readonly hits: readonly SetPoint[];
  /** Every dot of the plot, and the height of its threshold: no label covers these. */
  readonly points: readonly Point[];
  readonly threshold: number;
  nameOf(row: number): string;
}

/** Names the hits for which there is room, and counts them. */
export function labelHits(plot: ScorePlot, { hits, points, threshold, nameOf }: HitLabels): number {
  const taken = new Taken(plot);
  const lettered = new Taken(plot);
  for (const point of points) taken.add(around(point, DOT_RADIUS));
  const isFree = ({ box, lead }: Place): boolean =>
    box.left >= plot.left &&
    box.right <= plot.right &&
    box.top >= LEGEND_BOTTOM &&
    box.bottom < threshold &&
    !taken.touches(box) &&
    !lead.some((point, at) => lettered.touches(around(point, 1)) || (at > 2 && taken.touches(around(point, 1))));
  const group = plot.image.appendChild(svg('g', { class: 'labels', fill: COLOURS.ink }));
  let count = 0;
  for (const hit of peaksFirst(hits).slice(0, MOST_TRIES)) {
    const text = shorten(nameOf(hit.row), 22);
    const place = [...placesFor(hit, textWidth(text) + 2 * PADDING, plot)].find(isFree);
    if (!place) continue;
    const { box, lead } = place;
    for (const part of [box, ...lead.map((point) => around(point, 1))]) {
      taken.add(part);
      lettered.add(part);
    }
    if (lead.length > 0) group.append(line(hit, lead[lead.length - 1], COLOURS.muted, { 'stroke-width': 0.7 }));
    group.append(label(text, (box.left + box.right) / 2, box.bottom - 3.5));
    if (++count === MOST_LABELS) break;
  }
  return count;
}

import { shorten } from '../format.js';
import { COLOURS, label, type ScorePlot, type SetPoint, textWidth } from './plot.js';

const MOST_LABELS = 30;
const HEIGHT = 14;

interface Box {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

function overlap(a: Box, b: Box): boolean {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/** Names the hits, strongest first, each above or beside its dot where there is room. */
export function labelHits(plot: ScorePlot, hits: readonly SetPoint[], names: readonly string[]): void {
  const taken: Box[] = hits.map(({ x, y }) => ({ left: x - 3, right: x + 3, top: y - 3, bottom: y + 3 }));
  for (const { x, y, row } of hits.slice(0, MOST_LABELS)) {
    const text = shorten(names[row], 22);
    const width = textWidth(text) + 4;
    const above = Math.max(plot.left, Math.min(x - width / 2, plot.right - width));
    const corners = [
      [above, y - 4 - HEIGHT],
      [x + 5, y - HEIGHT / 2],
      [x - 5 - width, y - HEIGHT / 2],
    ];
    const box = corners
      .map(([left, top]): Box => ({ left, top, right: left + width, bottom: top + HEIGHT }))
      .find((box) => box.left >= plot.left && box.right <= plot.right && !taken.some((other) => overlap(box, other)));
    if (!box) continue;
    taken.push(box);
    plot.image.append(label(text, box.left + width / 2, box.bottom - 3, { fill: COLOURS.ink }));
  }
}

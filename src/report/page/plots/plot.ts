import { type Attributes, svg } from '../dom.js';
import { shorten } from '../format.js';
import { type Axis, scoreAxis } from './axis.js';

export const COLOURS = {
  ink: '#1b2733',
  muted: '#5b6976',
  grid: '#e8ecf0',
  dark: '#35618c',
  light: '#9bb7d1',
  hit: '#c2410c',
  control: '#12a874',
  fault: '#b3121f',
} as const;

/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
export const SERIES = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#000000'];

const FONT = 'Helvetica Neue, Helvetica, Arial, sans-serif';
const FONT_SIZE = 12;

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A point that stands for a row of the results. */
export interface SetPoint extends Point {
  readonly row: number;
}

/** A point with words of its own for the pointer. It opens a set if it has a row. */
export interface ToldPoint extends Point {
  readonly row?: number;
  readonly tip: readonly [title: string, text: string];
}

export interface Drawing {
  readonly image: SVGSVGElement;
  readonly points: readonly (SetPoint | ToldPoint)[];
}

/** Styles are attributes, so that a saved plot needs nothing from the page. */
export function canvas(width: number, height: number, description: string): SVGSVGElement {
  const size = { width, height, viewBox: `0 0 ${width} ${height}` };
  const style = { 'font-family': FONT, 'font-size': FONT_SIZE, fill: COLOURS.muted };
  const background = svg('rect', { width, height, fill: '#fff' });
  return svg('svg', { ...size, ...style, role: 'img', 'aria-label': description }, background);
}

export function label(text: string, x: number, y: number, attributes: Attributes = {}): SVGTextElement {
  return svg('text', { x, y, 'text-anchor': 'middle', ...attributes }, text);
}

export function line(from: Point, to: Point, stroke: string, attributes: Attributes = {}): SVGLineElement {
  return svg('line', { x1: from.x, y1: from.y, x2: to.x, y2: to.y, stroke, ...attributes });
}

/** Any number of dots as one path, each pixel once: a page of 20,000 circles is slow. */
export function dots(points: readonly Point[], colour: string, diameter: number): SVGPathElement {
  const steps = new Map(
    points.map(({ x, y }) => [`${Math.round(x)} ${Math.round(y)}`, `M${x.toFixed(1)} ${y.toFixed(1)}h.01`]),
  );
  const d = [...steps.values()].join('');
  return svg('path', { d, stroke: colour, 'stroke-width': diameter, 'stroke-linecap': 'round', fill: 'none' });
}

const ruler = document.createElement('canvas').getContext('2d');

export function textWidth(text: string): number {
  if (!ruler) return text.length * FONT_SIZE * 0.65;
  ruler.font = `${FONT_SIZE}px ${FONT}`;
  return ruler.measureText(text).width;
}

export function shortenToWidth(name: string, room: number): string {
  let length = 70;
  while (length > 4 && textWidth(shorten(name, length)) > room) length--;
  return shorten(name, length);
}

/** Dots with a white heart, for hits that need a second look. */
export function rings(points: readonly Point[], colour: string, diameter: number): SVGGElement {
  return svg('g', { class: 'rings' }, dots(points, colour, diameter + 1), dots(points, '#fff', diameter - 2.5));
}

/** A legend from the top left, in as many lines as it needs. */
export function legend(
  entries: readonly { text: string; colour: string }[],
  left: number,
  right: number,
): { group: SVGGElement; height: number } {
  const group = svg('g');
  let [x, y] = [left, 8];
  for (const entry of entries) {
    const text = shortenToWidth(entry.text, right - left - 12);
    if (x > left && x + 12 + textWidth(text) > right) [x, y] = [left, y + 16];
    group.append(dots([{ x: x + 4, y }], entry.colour, 7), label(text, x + 12, y + 4, { 'text-anchor': 'start' }));
    x += textWidth(text) + 26;
  }
  return { group, height: y + 8 };
}

/** A plot with −log₁₀ p upwards. */
export class ScorePlot {
  readonly image: SVGSVGElement;
  readonly left = 52;
  readonly top = 34;
  readonly right: number;
  readonly bottom: number;
  readonly y: Axis;

  constructor(width: number, height: number, greatest: number, titles: { plot: string; x: string; y: string }) {
    this.image = canvas(width, height, titles.plot);
    this.right = width - 12;
    this.bottom = height - 44;
    this.y = scoreAxis(greatest, this.bottom, this.top);
    for (const tick of this.y.ticks) {
      const y = this.y.place(tick);
      this.image.append(
        line({ x: this.left, y }, { x: this.right, y }, tick === 0 ? COLOURS.muted : COLOURS.grid),
        label(String(tick), this.left - 8, y + 4, { 'text-anchor': 'end' }),
      );
    }
    this.image.append(
      label(titles.x, (this.left + this.right) / 2, height - 6),
      label(titles.y + (this.y.bend ? ` (log scale above ${this.y.bend})` : ''), -(this.top + this.bottom) / 2, 13, {
        transform: 'rotate(-90)',
      }),
    );
  }

  /** Labels the horizontal axis from left to right, leaving out a label that would touch the one before. */
  labelAcross(ticks: readonly { readonly text: string; readonly x: number }[]): void {
    let free = 0;
    for (const { text, x } of ticks) {
      const half = textWidth(text) / 2;
      if (x - half < free || x + half > this.right + 12) continue;
      this.image.append(label(text, x, this.bottom + 18));
      free = x + half + 5;
    }
  }

  dashedLine(score: number, colour: string): void {
    const y = this.y.place(score);
    this.image.append(line({ x: this.left, y }, { x: this.right, y }, colour, { 'stroke-dasharray': '5 4' }));
  }
}

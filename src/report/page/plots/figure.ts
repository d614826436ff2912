import { button, type Child, card, html, note } from '../dom.js';
import { formatP } from '../format.js';
import type { View } from '../view.js';
import type { Drawing } from './plot.js';

/** How near a dot the pointer must come, in pixels. */
const REACH = 12;

type Target = Drawing['points'][number];

export interface Figure {
  readonly heading: string;
  readonly caption: string;
  /** The end of a saved file's name. */
  readonly name: string;
  readonly tool?: Child;
  draw(width: number): Drawing;
}

function save(image: SVGSVGElement, nameParts: readonly string[]): void {
  const href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(image)], { type: 'image/svg+xml' }));
  const name = nameParts.filter(Boolean).join('-');
  html('a', { href, download: `${name.replace(/[^\p{L}\p{N}_-]+/gu, '_')}.svg` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function nearest(points: readonly Target[], x: number, y: number): Target | undefined {
  let best: Target | undefined;
  let least = REACH;
  for (const point of points) {
    const distance = Math.hypot(point.x - x, point.y - y);
    if (distance < least) [best, least] = [point, distance];
  }
  return best;
}

/** A plot in a card. It is drawn anew at each width, so that its text keeps its size on a narrow screen. */
export function figureCard(view: View, figure: Figure): HTMLElement {
  const tip = html('div', { class: 'tip', hidden: '' });
  const holder = html('div', { class: 'figure' });
  let drawing: Drawing | undefined;
  let width = 0;
  const observer = new ResizeObserver(() => {
    if (!holder.isConnected) return observer.disconnect();
    if (holder.clientWidth === width || holder.clientWidth === 0) return;
    width = holder.clientWidth;
    drawing = figure.draw(width);
    holder.replaceChildren(drawing.image, tip);
  });
  observer.observe(holder);

  const pointAt = (event: MouseEvent): Target | undefined => {
    const { left, top } = holder.getBoundingClientRect();
    return nearest(drawing?.points ?? [], event.clientX - left, event.clientY - top);
  };
  const showTip = (point?: Target): void => {
    tip.hidden = !point;
    holder.style.cursor = point?.row !== undefined ? 'pointer' : '';
    if (!point) return;
    const [title, text] =
      'tip' in point ? point.tip : [view.trait.set[point.row], `p = ${formatP(view.scores[point.row])}`];
    tip.replaceChildren(html('b', {}, title), text);
    tip.style.left = `${Math.max(0, Math.min(point.x - tip.offsetWidth / 2, width - tip.offsetWidth))}px`;
    tip.style.top = `${point.y - tip.offsetHeight - 10}px`;
  };
  holder.addEventListener('mousemove', (event) => showTip(pointAt(event)));
  holder.addEventListener('mouseleave', () => showTip());
  holder.addEventListener('click', (event) => {
    const point = pointAt(event);
    if (point?.row !== undefined) view.openSet(point.row);
  });

  const saver = button('Save SVG', () => drawing && save(drawing.image, [view.trait.name, view.test, figure.name]));
  return card(figure.heading, [figure.tool, saver], holder, note(figure.caption));
}

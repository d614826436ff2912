import type { JudgedInflation } from '../report-data.js';
import { html } from './dom.js';
import { formatReal } from './format.js';

export const isFaulty = ({ verdict }: JudgedInflation): boolean => verdict === 'inflated' || verdict === 'deflated';

/** A fault has a word as well as a colour, for print and for colour-blind readers. */
export function formatInflation(inflation: JudgedInflation): string {
  return `${formatReal(inflation.lambda)}${isFaulty(inflation) ? ` ${inflation.verdict}` : ''}`;
}

export function inflationMark(inflation: JudgedInflation, prefix = ''): HTMLElement {
  return html('span', { class: `lambda ${inflation.verdict}` }, prefix + formatInflation(inflation));
}

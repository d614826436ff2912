export const count = (value) => value.toLocaleString('en-US');

/** `0.05` as `5%`, and `1e-4` as `0.01%`. */
export const levelName = (level) => `${Number((100 * level).toPrecision(6))}%`;

/** A rate and its interval, each divided by `unit`, to two digits of the interval's width. */
export function withInterval(estimate, unit) {
  if (!estimate) return 'not run';
  const { rate, lower, upper } = estimate;
  const digits = Math.max(0, 1 - Math.floor(Math.log10((upper - lower) / unit)));
  const show = (value) => (value === 0 ? '0' : (value / unit).toFixed(digits));
  return `${show(rate)} (${show(lower)}–${show(upper)})`;
}

/** A tally's `rate(statistic, level)` in percent, as `5.27 (5.13–5.41)`. */
export const percent = (estimate) => withInterval(estimate, 0.01);

export function table(header, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`;
  return [line(header), `|${'---|'.repeat(header.length)}`, ...rows.map(line)].join('\n');
}

/** The least and the greatest size among these cells and tests, as multiples of the level: `0.79 to 1.22`. */
export function sizeRange(counted, tests, level) {
  const sizes = counted.flatMap(({ tally }) => tests.map((test) => tally.rate(test, level)?.rate / level));
  return `${Math.min(...sizes).toFixed(2)} to ${Math.max(...sizes).toFixed(2)}`;
}

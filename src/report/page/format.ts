export const MISSING = '–';

const WHOLE = new Intl.NumberFormat('en-US');

/** A p-value to three digits, from −log₁₀ p, so that it may lie below the range of a double. */
export function formatP(score: number | null): string {
  if (score === null) return MISSING;
  if (score <= 3) return (10 ** -score).toPrecision(3);
  const exponent = Math.ceil(score);
  const mantissa = (10 ** (exponent - score)).toFixed(2);
  return mantissa === '10.00' ? `1.00e-${exponent - 1}` : `${mantissa}e-${exponent}`;
}

export function formatCount(count: number | null): string {
  return count === null ? MISSING : WHOLE.format(count);
}

export function formatReal(value: number | null): string {
  return value === null ? MISSING : value.toFixed(2).replace('-', '−');
}

/** Three digits, since a trait may have any unit. */
export function formatDigits(value: number): string {
  const size = Math.abs(value);
  if (size >= 100 && size < 1e6) return WHOLE.format(Math.round(value)).replace('-', '−');
  return (size !== 0 && size < 1e-3 ? value.toExponential(2) : value.toPrecision(3)).replace(/^-/, '−');
}

export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function shorten(text: string, length: number): string {
  const characters = [...text];
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : text;
}

const TEST_NAMES = new Map([
  ['dc', 'Double Cauchy'],
  ['dc_min', 'Best repeat’s'],
  ['dc_max', 'Worst repeat’s'],
  ['omni', 'Omnibus'],
  ['carriers', 'Carriers'],
  ['ssq', 'Sum of squares'],
  ['ridge', 'Ridge'],
  ['pairs', 'Pairs'],
  ['skat', 'SKAT'],
  ['skato', 'SKAT-O'],
  ['burden', 'Burden'],
  ['cct', 'Cauchy combination'],
  ['aspu', 'aSPU'],
  ['aspu_asymptotic', 'aSPU, asymptotic'],
  ['gt', 'Global test'],
  ['hdglm', 'HDGLM'],
  ['minp', 'MinP'],
  ['hc', 'Higher criticism'],
  ['bj', 'Berk–Jones'],
  ['competitive', 'Competitive'],
  ['side', 'Side information'],
]);

export function testName(test: string): string {
  return TEST_NAMES.get(test) ?? test.replace(/^(t(?=\d)|spu)/, (start) => start.toUpperCase());
}

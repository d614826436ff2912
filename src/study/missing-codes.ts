import type { Log } from '../log.js';
import type { ValueColumn } from './value-column.js';

/** UK Biobank's "do not know", "prefer not to answer" and their kin, and the usual codes of other studies. */
const NEGATIVE_CODES: ReadonlySet<number> = new Set([
  -1, -3, -6, -7, -8, -10, -11, -77, -88, -99, -121, -818, -999, -9999,
]);
const HIGH_CODES: ReadonlySet<number> = new Set([77, 88, 99, 777, 888, 999, 9999, 99999]);

/** The values that look like codes for "no answer": the only ones below 0, or far above all others. */
function findCodes({ values, isText }: ValueColumn, samples: Int32Array): Map<number, number> {
  const counts = new Map<number, number>();
  let least = 0;
  let greatest = 0;
  for (let at = 0; at < samples.length && !isText; at++) {
    const value = values[samples[at]];
    const isListed = Number.isInteger(value) && (NEGATIVE_CODES.has(value) || HIGH_CODES.has(value));
    if (isListed) counts.set(value, (counts.get(value) ?? 0) + 1);
    else if (value < least) least = value;
    else if (value > greatest) greatest = value;
  }
  // -1, 0 and 1 are a contrast.
  const isSigned = least < 0 || (greatest <= 1 && [...counts.keys()].every((code) => code >= -1));
  const isCode = (value: number): boolean => (value < 0 ? !isSigned : greatest > 0 && value > 5 * greatest);
  return new Map([...counts].filter(([value]) => isCode(value)).sort(([a], [b]) => Math.abs(a) - Math.abs(b)));
}

/** Whether it warned. */
export function warnOfCodes(column: ValueColumn, samples: Int32Array, log: Log): boolean {
  const codes = findCodes(column, samples);
  if (codes.size === 0) return false;
  const counted = [...codes].map(([code, count]) => `${code} (${count} samples)`).join(' and ');
  log.warn(
    `${column.source}: ${column.name} has ${counted}, analysed as measurements. If these are codes for a missing answer, ` +
      `as UK Biobank's -1 and -3 are, add --missing NA,${[...codes.keys()]}.`,
  );
  return true;
}

/** -9 is missing by PLINK's custom, but may be a measurement where its neighbours are. */
export function warnOfMinusNine({ name, source, values, missingNumbers }: ValueColumn, log: Log): void {
  if (missingNumbers === 0 || !values.some((value) => value < -7 && value > -11)) return;
  log.warn(
    `${source}: ${missingNumbers} values of ${name} are taken as missing, as -9 is by default, though others lie near -9. ` +
      'If they are measurements, use --missing NA.',
  );
}

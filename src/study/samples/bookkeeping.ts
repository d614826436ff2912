import { headerKey } from '../../tables/column-names.js';
import type { ValueColumn } from '../value-column.js';
import type { SampleIndex } from './sample-index.js';

/** What R, pandas, Polars and SAS call the row numbers that they write. A real column may have such a name too. */
const ROW_NAMES =
  /^(x\d*|v1|index|level0|indexlevel\d|row(s|names?|number|num|nr|no|id|index)?|rn|n|no|nr|obs|column1|unnamed\d+|\d+)?$/;

/** The second row of an Oxford `.sample` file, which gives each column's type. */
export function isOxfordTypeRow(columns: readonly string[], cells: readonly string[]): boolean {
  const isOxford = /^id1?$/.test(headerKey(columns[0])) && cells[0] === '0';
  // Zeros alone could be the values of a sample named 0.
  const isTyped = headerKey(columns[2] ?? '') === 'missing' || cells.some((cell) => /^[DCPB]$/.test(cell));
  return isOxford && isTyped && cells.every((cell) => /^[0DCPB]?$/.test(cell));
}

/** Enough rows that a measurement will not pass for a numbering by chance. */
const LEAST_ROWS = 10;

/**
 * What a column is, if its values show it to be about the table and not the samples. `lines` holds each sample's line,
 * or 0. Only a covariate is judged by its values alone, since a trait may be a rank.
 */
export function bookkeepingRole(
  column: ValueColumn,
  lines: Uint32Array,
  index: SampleIndex,
  isCovariate: boolean,
): string | undefined {
  const { name, values, isText } = column;
  const isSuspect = ROW_NAMES.test(headerKey(name));
  const isOwnId = (sample: number): boolean => index.hasId(sample, column.textAt(sample));
  // Most columns are cleared by one value.
  const first = index.order.find((sample) => lines[sample] > 0);
  if (first !== undefined && !Number.isInteger(values[first]) && !isOwnId(first)) return undefined;
  if (!isSuspect && !isCovariate) return undefined;
  const samples = index.order.filter((sample) => lines[sample] > 0);
  if (!isSuspect && samples.length < LEAST_ROWS) return undefined;
  if (samples.every(isOwnId)) return 'repeats the sample IDs';
  if (isText || !samples.every((sample) => Number.isInteger(values[sample]) && values[sample] >= 0)) return undefined;
  const shift = lines[samples[0]] - values[samples[0]];
  const countsRows = samples.every((sample) => lines[sample] - values[sample] === shift) && (isSuspect || shift > 0);
  // A table that was sorted or filtered keeps its old row numbers.
  const mayBeShuffled = isSuspect && samples.length >= LEAST_ROWS && !/^(x\d+|n|\d+)$/i.test(name);
  const wasNumbered =
    mayBeShuffled &&
    new Set(Array.from(samples, (sample) => values[sample])).size === samples.length &&
    samples.every((sample) => values[sample] <= 20 * samples.length);
  return countsRows || wasNumbered ? 'numbers the rows' : undefined;
}

/** What a `.sample` file's own type says of a column, if that keeps it from this role. */
export function oxfordRole(type: string | undefined, isCovariate: boolean): string | undefined {
  if (type === '0') return 'has the type 0, of IDs and missing rates';
  return isCovariate && (type === 'P' || type === 'B') ? `has the type ${type}, of a phenotype` : undefined;
}

import { InputError } from '../../errors.js';
import type { Log } from '../../log.js';
import type { SampleIndex } from '../../study/samples/sample-index.js';
import type { Row } from '../../tables/cells.js';
import { shorten } from '../../tables/column-names.js';
import { parseNumber } from '../../tables/numbers.js';
import type { Records } from '../../tables/read-records.js';
import { placeOf } from '../../tables/table.js';
import { LARGEST_FAMILY } from '../limits.js';
import { Relationships, type Wanted } from '../relationships.js';

/** What every reader is given. */
export interface Reading extends Wanted {
  readonly index: SampleIndex;
  readonly log: Log;
}

/** A kinship coefficient is half of a relationship. */
export const KINSHIP_TO_RELATIONSHIP = 2;

/** The store for a dense matrix, which is refused before it is read if it is too large. */
export function denseStore(path: string, sampleOf: Int32Array, reading: Reading): Relationships {
  const store = new Relationships(path, reading, sampleOf);
  const count = sampleOf.reduce((total, _, row) => total + Number(store.wants(row)), 0);
  if (count > LARGEST_FAMILY && reading.cutoff === undefined) {
    throw new InputError(
      `${path}: a dense matrix may hold ${LARGEST_FAMILY} analysed samples, and this one has ${count}. ` +
        'Keep only close relatives with --kinship-cutoff 0.05, and add principal components as covariates.',
    );
  }
  return store;
}

export function relationshipIn(records: Records, row: Row, column: number): number {
  const text = row.cells[column] ?? '';
  const value = parseNumber(text);
  if (Number.isFinite(Math.fround(value))) return value;
  throw new InputError(
    `${placeOf(records, row)}: column ${column + 1} has "${shorten(text)}", which is no relationship. ` +
      'Check that the file is whole, and --remove any sample that has too few calls for an estimate.',
  );
}

/** For a matrix that leaves out its diagonal. */
export function giveUnitDiagonal(store: Relationships): void {
  for (const sample of store.sampleOf ?? store.diagonal.keys())
    if (Number.isNaN(store.diagonal[sample])) store.diagonal[sample] = 1;
}

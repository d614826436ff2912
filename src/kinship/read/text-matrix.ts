import { InputError } from '../../errors.js';
import type { Row } from '../../tables/cells.js';
import { parseNumber } from '../../tables/numbers.js';
import { type Records, unknownFormat } from '../../tables/read-records.js';
import { placeOf } from '../../tables/table.js';
import type { Relationships } from '../relationships.js';
import type { KinshipFiles } from './kinship-files.js';
import { MatrixSamples, readMatrixSamples } from './matrix-samples.js';
import { denseStore, giveUnitDiagonal, KINSHIP_TO_RELATIONSHIP, type Reading, relationshipIn } from './reading.js';

const EXPECTED = 'a kinship matrix or a table of related pairs, as GCTA, plink2, KING, SAIGE or GEMMA writes it';

const isNumber = (cell: string): boolean => !Number.isNaN(parseNumber(cell));

/** The samples that head a matrix's columns, as R and pandas write them: each row then starts with its own. */
function findLabels([header, ...rows]: readonly Row[]): string[] | undefined {
  if (rows.length < 2 || (isNumber(header.cells[0]) && header.cells.length >= rows[0].cells.length)) return undefined;
  const labels = header.cells.slice(header.cells.length - rows[0].cells.length + 1);
  const fits = ({ cells }: Row, at: number): boolean => cells.length === labels.length + 1 && cells[0] === labels[at];
  // A symmetric matrix's first row is also its first column.
  const looksLikeValues = labels.every((label) => Math.abs(parseNumber(label)) < 2);
  return rows.every(fits) && !looksLikeValues ? labels : undefined;
}

async function samplesOf(
  records: Records,
  files: KinshipFiles,
  reading: Reading,
  first: Row,
  labels: readonly string[] | undefined,
): Promise<Int32Array> {
  if (labels) {
    const samples = new MatrixSamples(records, reading);
    for (const [at, label] of labels.entries()) samples.add({ line: first.line + at, cells: [] }, label);
    return samples.finish();
  }
  if (files.ids !== undefined || /\.(rel|king)$/.test(files.plainName)) return readMatrixSamples(files, reading);
  const { count } = reading.index;
  if (first.cells.length !== count) {
    throw new InputError(
      `${records.name}: this matrix names no samples, so it must be square and follow the ${count} genotyped ones, but its first row has ` +
        `${first.cells.length} values. List its samples in ${records.name}.id, such as the first two columns of the .fam that it was made from.`,
    );
  }
  reading.log.warn(
    `${records.name} names no samples, so its rows are taken to be in the order of the genotypes. If they are not, list them in ${records.name}.id.`,
  );
  return new Int32Array(count).map((_, sample) => sample);
}

/** plink2's `.rel` and `.king` in each shape, GEMMA's square matrix, and a square one with labels. */
export async function readTextMatrix(records: Records, files: KinshipFiles, reading: Reading): Promise<Relationships> {
  const labels = findLabels(records.opening);
  const first = labels
    ? records.opening[1]
    : records.opening
        .slice(0, 10)
        .find(({ cells }) => isNumber(cells[0]) || (cells.length > 1 && cells.slice(1).every(isNumber)));
  if (!first) throw unknownFormat(records, EXPECTED);
  const sampleOf = await samplesOf(records, files, reading, first, labels);
  const store = denseStore(records.name, sampleOf, reading);
  const count = sampleOf.length;
  const shift = labels ? 1 : 0;
  const isKing = files.plainName.endsWith('.king');
  const isSquare = first.cells.length - shift > 1;
  const mismatch = (problem: string): InputError =>
    new InputError(
      `${problem}. Check that the matrix is whole, and that it goes with ${labels ? 'its header' : (files.ids ?? 'the genotypes')}.`,
    );
  /** For each sample, the sum of its row beyond the diagonal, and of its column below it. */
  const [above, below] = [new Float64Array(count), new Float64Array(count)];
  // KING's triangle has no diagonal, and so no first row.
  let next = isKing && !isSquare ? 1 : 0;
  for await (const batch of records.rows()) {
    for (const row of batch) {
      if (row.line < first.line) continue;
      const own = next++;
      const length = isSquare ? count : own + Number(!isKing);
      if (own >= count) throw mismatch(`${placeOf(records, row)}: there are more rows than the ${count} samples`);
      if (row.cells.length - shift !== length)
        throw mismatch(
          `${placeOf(records, row)}: this row has ${row.cells.length - shift} values, and should have ${length}`,
        );
      if (labels && row.cells[0] !== labels[own])
        throw mismatch(`${placeOf(records, row)}: this row is ${row.cells[0]}, but its column is ${labels[own]}`);
      if (!store.wants(own)) continue;
      for (let column = 0; column < length; column++) {
        if (!store.wants(column)) continue;
        const value = (isKing ? KINSHIP_TO_RELATIONSHIP : 1) * relationshipIn(records, row, shift + column);
        if (column > own) above[own] += value;
        else store.add(own, column, value);
        if (column < own) below[column] += value;
      }
    }
  }
  if (next < count) throw mismatch(`${records.name}: it ends after ${next} of its ${count} samples`);
  const uneven = above.findIndex((sum, row) => Math.abs(sum - below[row]) > 1e-3);
  if (uneven >= 0 && above.some((sum) => sum !== 0)) {
    throw new InputError(
      `${records.name}: the matrix is not symmetric, since row ${uneven + 1} differs from column ${uneven + 1}. Give both triangles, or the lower one.`,
    );
  }
  if (isKing) giveUnitDiagonal(store);
  return store;
}

import { InputError } from '../../errors.js';
import { type PositionedFile, withFileSync } from '../../formats/shared/positioned-file.js';
import { triangleLength } from '../algebra/row-products.js';
import type { Relationships } from '../relationships.js';
import type { KinshipFiles } from './kinship-files.js';
import { readMatrixSamples } from './matrix-samples.js';
import { denseStore, giveUnitDiagonal, KINSHIP_TO_RELATIONSHIP, type Reading } from './reading.js';

/** Where a matrix's rows lie in a file of little-endian floats. */
export interface BinaryShape {
  readonly valueBytes: 4 | 8;
  /** The byte at which a row starts. */
  start(row: number): number;
  readonly hasDiagonal: boolean;
  readonly scale: number;
}

export function readBinaryRows(file: PositionedFile, shape: BinaryShape, store: Relationships, reading: Reading): void {
  const sampleOf = store.sampleOf as Int32Array;
  const values = shape.valueBytes === 4 ? new Float32Array(sampleOf.length) : new Float64Array(sampleOf.length);
  for (let row = 0; row < sampleOf.length; row++) {
    if (!store.wants(row)) continue;
    const length = row + Number(shape.hasDiagonal);
    file.readInto(new Uint8Array(values.buffer, 0, length * shape.valueBytes), shape.start(row));
    for (let column = 0; column < length; column++) {
      if (!Number.isFinite(values[column]) && store.wants(column)) {
        const [one, other] = [row, column].map((at) => reading.index.label(sampleOf[at]));
        throw new InputError(
          `${file.path}: the relationship of ${one} and ${other} is ${values[column]}. --remove any sample that has too few calls for an estimate.`,
        );
      }
      store.add(row, column, shape.scale * values[column]);
    }
  }
}

/** GCTA's `.grm.bin`, and plink2's `.rel.bin` and `.king.bin`, whose shape and precision only their size tells. */
export async function readBinaryMatrix(files: KinshipFiles, reading: Reading): Promise<Relationships> {
  const { matrix, plainName, ids } = files;
  if (!/\.bin$/i.test(matrix))
    throw new InputError(`${matrix}: a binary matrix is read in place. Decompress it first.`);
  const sampleOf = await readMatrixSamples(files, reading);
  const count = sampleOf.length;
  const isKing = plainName.endsWith('.king.bin');
  const starts = [(row: number) => triangleLength(isKing ? row - 1 : row), (row: number) => row * count];
  const precisions = plainName.endsWith('.grm.bin') ? ([4] as const) : ([4, 8] as const);
  const shapes = precisions.flatMap((valueBytes) =>
    starts.map(
      (start): BinaryShape => ({
        valueBytes,
        start: (row) => valueBytes * start(row),
        hasDiagonal: !isKing,
        scale: isKing ? KINSHIP_TO_RELATIONSHIP : 1,
      }),
    ),
  );
  const store = denseStore(matrix, sampleOf, reading);
  withFileSync(matrix, (file) => {
    const shape = shapes.find(({ start }) => start(count) === file.size);
    if (!shape) {
      throw new InputError(
        `${matrix}: its ${file.size} bytes are no matrix of the ${count} samples in ${ids}, whose triangle takes ${shapes[0].start(count)}. ` +
          'Check that both files are whole, and from one run.',
      );
    }
    readBinaryRows(file, shape, store, reading);
  });
  if (isKing) giveUnitDiagonal(store);
  return store;
}

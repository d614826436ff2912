import { InputError } from '../../errors.js';
import { createMatrix, rowBytes } from '../../genotypes/matrix.js';
import { asDamage, type ColumnFile, eachCell, lengthOf } from '../columns/column-file.js';
import { checkValues } from '../shared/check-values.js';
import { Spill, type Stage } from '../staging/spill.js';
import type { StagedRows } from '../staging/staged-source.js';
import type { Work } from '../staging/work.js';
import { type NativeHeader, rowKindOf } from './header.js';
import { RecordDecoder, writeRow } from './record.js';

export function* copyNativeRows(
  file: ColumnFile,
  column: number,
  header: NativeHeader,
  stage: Stage,
): Work<StagedRows> {
  const { encoding, countsAlleles } = header;
  const sampleCount = header.samples.iid.length;
  const size = rowBytes(encoding, sampleCount);
  const aligned = { encoding, sampleCount, variantCount: 1, bytes: new Uint8Array(size) };
  const spill = new Spill(stage);
  for (const cell of eachCell(file, column)) {
    const place = (): string => `${file.name}: row ${spill.size / size + 1}`;
    if (lengthOf(cell) !== size) {
      throw new InputError(
        `${place()} has ${lengthOf(cell)} bytes of genotypes, but ${sampleCount} samples as ${encoding} take ${size}. ` +
          'Check that the metadata belongs to this file.',
      );
    }
    aligned.bytes.set(cell as Uint8Array);
    checkValues(aligned, countsAlleles, place);
    spill.append(aligned.bytes);
    yield;
  }
  return { encoding, countsAlleles, spill };
}

/** For a table in memory, whose chunks are matrices. */
export function* expandRecords(file: ColumnFile, column: number, header: NativeHeader, stage: Stage): Work<StagedRows> {
  const { encoding, countsAlleles, sampleCount } = rowKindOf(header);
  const decoder = new RecordDecoder(rowKindOf(header));
  const matrix = createMatrix(encoding, sampleCount, 1);
  const spill = new Spill(stage);
  for (const cell of eachCell(file, column)) {
    const row = `row ${spill.size / matrix.bytes.length + 1}`;
    try {
      writeRow(
        decoder.decode(Buffer.from((cell ?? []) as Uint8Array), () => `${file.name}: ${row}`),
        matrix,
        0,
      );
    } catch (error) {
      throw asDamage(file.name, row, error);
    }
    spill.append(matrix.bytes);
    yield;
  }
  return { encoding, countsAlleles, spill };
}

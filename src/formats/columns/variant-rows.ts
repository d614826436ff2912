import { InputError } from '../../errors.js';
import type { VariantTable } from '../../genotypes/chunk.js';
import { VariantBuilder } from '../shared/variant-builder.js';
import { type ColumnFile, cellText, countRows, cursor } from './column-file.js';
import type { Roles } from './shape.js';

/** Streams the columns that describe variants, and no others. By default a variant's address is its row number. */
export function* readVariantRows(
  file: ColumnFile,
  roles: Roles,
  chunkSize: number,
  addresses?: Iterator<number>,
): Generator<VariantTable> {
  const [chrom, pos, id, ref, alt] = [roles.chrom, roles.pos, roles.id, roles.ref, roles.alt].map((column) =>
    cursor(file, column, column === roles.id),
  );
  const builder = new VariantBuilder();
  const rowCount = countRows(file);
  for (let row = 0; row < rowCount; row++) {
    const place = pos();
    const position = typeof place === 'number' ? place || 0 : Number(cellText(place).replace(/^(NA|\.)$/, ''));
    if (!Number.isSafeInteger(position)) {
      throw new InputError(
        `${file.name}, row ${row + 1}: the position "${cellText(place)}" is not a whole number. Write 0 where it is unknown.`,
      );
    }
    const label = roles.id >= 0 || roles.pos >= 0 ? cellText(id()) : `v${row + 1}`;
    builder.add(
      row,
      addresses?.next().value ?? row,
      cellText(chrom()),
      position,
      label,
      cellText(ref()),
      cellText(alt()),
    );
    if (builder.length >= chunkSize || row === rowCount - 1) yield builder.take();
  }
}

import { decodeGenotypes } from '../../dist/src/formats/decode-genotypes.js';
import { openGenotypes } from '../../dist/src/formats/open-genotypes.js';
import { variantValues } from '../../dist/src/genotypes/matrix.js';

export const variantsOf = (matrix) =>
  Array.from({ length: matrix.variantCount }, (_, row) => variantValues(matrix, row));

/** The values of each variant in a file, NaN where missing. */
export async function readVariants(path) {
  const source = await openGenotypes(path);
  const variants = [];
  for await (const chunk of source.chunks({ chunkSize: 4096 })) {
    variants.push(...variantsOf(await decodeGenotypes(chunk.genotypes)));
  }
  await source.close?.();
  return variants;
}

/** Centred and of length 1, with 0 where missing. */
export function unitVector(values) {
  const seen = values.filter((value) => !Number.isNaN(value));
  const mean = seen.reduce((sum, value) => sum + value, 0) / seen.length;
  const length = Math.sqrt(seen.reduce((sum, value) => sum + (value - mean) ** 2, 0));
  return values.map((value) => (Number.isNaN(value) ? 0 : (value - mean) / length));
}

export function joinRows(rows) {
  const joined = new Float64Array(rows.length * rows[0].length);
  for (const [at, row] of rows.entries()) joined.set(row, at * row.length);
  return joined;
}

import { InputError } from '../../errors.js';
import type { VariantTable } from '../../genotypes/chunk.js';
import { floatRow, type GenotypeMatrix, rowBytes, takeMatrixRows } from '../../genotypes/matrix.js';
import type { GenotypeSource, ReadRequest, SampleIds } from '../../genotypes/source.js';
import { checkSampleCount } from '../shared/limits.js';
import { packRows } from '../shared/narrow.js';
import { VariantBuilder } from '../shared/variant-builder.js';

/** `NaN`, `null` and `undefined` are missing values. */
export type ValueRows = readonly ArrayLike<number | null | undefined>[];

export type MemoryGenotypes = { readonly byVariant: ValueRows } | { readonly bySample: ValueRows } | GenotypeMatrix;

/** What is known of the variants, one entry each. */
export interface VariantColumns {
  readonly chrom?: ArrayLike<string | number>;
  readonly pos?: ArrayLike<number>;
  /** Default: `v1`, `v2` and so on, unless `pos` is given. */
  readonly id?: ArrayLike<string>;
  readonly ref?: ArrayLike<string>;
  readonly alt?: ArrayLike<string>;
}

export interface MemoryOptions {
  /** For messages. */
  readonly name?: string;
  /** Default: `1`, `2` and so on. */
  readonly samples?: readonly string[] | SampleIds;
  readonly variants?: VariantColumns;
  /** Set it for dosages. Default: true where every value is 0, 1, 2 or missing. */
  readonly countsAlleles?: boolean;
}

function packArrays(name: string, rows: ValueRows, byVariant: boolean): GenotypeMatrix {
  const width = rows[0]?.length ?? 0;
  const ragged = rows.findIndex((row) => row?.length !== width);
  if (ragged >= 0) {
    throw new InputError(
      `${name}: row ${ragged + 1} has ${rows[ragged]?.length ?? 0} values, but the first has ${width}. ` +
        'Give rows of one length, with NaN for a missing value.',
    );
  }
  const [sampleCount, variantCount] = byVariant ? [width, rows.length] : [rows.length, width];
  return packRows(sampleCount, variantCount, (variant, values) => {
    for (let sample = 0; sample < sampleCount; sample++) {
      const value = (byVariant ? rows[variant][sample] : rows[sample][variant]) ?? Number.NaN;
      if (typeof value !== 'number') {
        throw new InputError(
          `${name}: variant ${variant + 1} of sample ${sample + 1} is the ${typeof value} "${value}". Give numbers.`,
        );
      }
      values[sample] = value;
    }
  });
}

function checkMatrix(name: string, matrix: GenotypeMatrix, countsAlleles: boolean): void {
  const expected = matrix.variantCount * rowBytes(matrix.encoding, matrix.sampleCount);
  if (matrix.bytes.length !== expected) {
    throw new InputError(`${name}: the matrix has ${matrix.bytes.length} bytes, but its counts need ${expected}.`);
  }
  if (matrix.encoding === 'calls') return;
  const [least, most] = countsAlleles ? [0, 2] : [-Number.MAX_VALUE, Number.MAX_VALUE];
  for (let variant = 0; variant < matrix.variantCount; variant++) {
    const values = floatRow(matrix, variant);
    for (let sample = 0; sample < values.length; sample++) {
      if (values[sample] < least || values[sample] > most) {
        throw new InputError(
          `${name}: variant ${variant + 1} of sample ${sample + 1} is ${values[sample]}. ` +
            `Give ${countsAlleles ? 'allele counts from 0 to 2' : 'finite numbers'}, and NaN for a missing value.`,
        );
      }
    }
  }
}

function checkLengths(name: string, columns: object, count: number, unit: string): void {
  for (const [column, values] of Object.entries(columns)) {
    if (values !== undefined && values.length !== count) {
      throw new InputError(
        `${name}: \`${column}\` has ${values.length} entries, but the genotypes have ${count} ${unit}. ` +
          'Give one for each, and check whether a row is a variant or a sample.',
      );
    }
  }
}

export function toSampleIds(samples: readonly string[] | SampleIds): SampleIds {
  const { iid, fid }: SampleIds = 'iid' in samples ? samples : { iid: samples };
  return { iid: Array.from(iid, String), ...(fid && { fid: Array.from(fid, String) }) };
}

function matrixSource(name: string, matrix: GenotypeMatrix, options: MemoryOptions): GenotypeSource {
  const { encoding, sampleCount, variantCount } = matrix;
  const countsAlleles = options.countsAlleles ?? encoding === 'calls';
  const samples = toSampleIds(options.samples ?? Array.from({ length: sampleCount }, (_, at) => `${at + 1}`));
  const { chrom, pos, id, ref, alt } = options.variants ?? {};
  checkSampleCount(name, sampleCount);
  checkLengths(name, { samples: samples.iid, fid: samples.fid }, sampleCount, 'samples');
  checkLengths(name, { chrom, pos, id, ref, alt }, variantCount, 'variants');
  checkMatrix(name, matrix, countsAlleles);

  async function* variants({ chunkSize }: ReadRequest): AsyncGenerator<VariantTable> {
    const builder = new VariantBuilder();
    for (let row = 0; row < variantCount; row++) {
      const text = (column?: ArrayLike<string | number>): string => String(column?.[row] ?? '');
      const label = id || pos ? text(id) : `v${row + 1}`;
      builder.add(row, row, text(chrom), Number(pos?.[row] ?? 0), label, text(ref), text(alt));
      if (builder.length === chunkSize || row === variantCount - 1) yield builder.take();
    }
  }

  return {
    name,
    format: 'memory',
    samples,
    encoding,
    countsAlleles,
    variantCount,
    variants,
    // Copies, not views: sending a view to a worker would clone the whole matrix.
    async *chunks(request) {
      for await (const table of variants(request)) {
        yield { variants: table, genotypes: takeMatrixRows(matrix, table.address) };
      }
    },
    fetch: async (keys) => [takeMatrixRows(matrix, keys.address)],
  };
}

/**
 * Genotypes that are already in memory, as a source for `scan` and the operators.
 *
 * @example
 * memorySource({ bySample: [[0, 1], [2, null], [1, 0]] }, { samples: ['a', 'b', 'c'], variants: { id: ['rs1', 'rs2'] } });
 */
export function memorySource(data: MemoryGenotypes, options: MemoryOptions = {}): GenotypeSource {
  const name = options.name ?? 'genotypes in memory';
  if ('byVariant' in data) return matrixSource(name, packArrays(name, data.byVariant, true), options);
  if ('bySample' in data) return matrixSource(name, packArrays(name, data.bySample, false), options);
  if ('bytes' in data) return matrixSource(name, data, options);
  throw new InputError(`${name}: say what a row is, with { byVariant: rows } or { bySample: rows }.`);
}

import { shaped } from '../../arguments/kinds.js';
import type { OptionTable } from '../../arguments/option-table.js';
import { InputError } from '../../errors.js';
import type { GenotypeChunk } from '../../genotypes/chunk.js';
import { type GenotypeMatrix, rowBytes } from '../../genotypes/matrix.js';
import type { SampleIds } from '../../genotypes/source.js';
import type { Log } from '../../log.js';
import { type ArrowData, batchFile } from '../arrow/batch-file.js';
import { findShape } from '../columns/shape.js';
import { knownFromMetadata, stageColumns } from '../columns/stage-columns.js';
import { checkValues } from '../shared/check-values.js';
import { checkSampleCount } from '../shared/limits.js';
import { packRows } from '../shared/narrow.js';
import { VariantBuilder, type VariantColumns } from '../shared/variant-builder.js';
import { Stage } from '../staging/spill.js';
import { finishNow } from '../staging/work.js';

/** `NaN`, `null` and `undefined` are missing values. */
export type ValueRows = readonly ArrayLike<number | null | undefined>[];

/** Plain arrays, a matrix, or an Arrow table or record batch in any shape that is read from a file. */
export type MemoryGenotypes =
  | { readonly byVariant: ValueRows; readonly variants?: VariantColumns }
  | { readonly bySample: ValueRows; readonly variants?: VariantColumns }
  | GenotypeMatrix
  | ArrowData;

export interface MemoryOptions {
  /** For messages. */
  readonly name?: string;
  /** Default: those that the data names; for arrays and matrices `1`, `2` and so on. */
  readonly samples?: readonly string[] | SampleIds;
  readonly variants?: VariantColumns;
  /** Set it for dosages. Default: true where every value is 0, 1, 2 or missing. */
  readonly countsAlleles?: boolean;
  readonly log?: Log;
}

export const MEMORY_OPTIONS: OptionTable<MemoryOptions> = {
  name: 'text',
  samples: ['labels', shaped('an object with iid', 'iid')],
  variants: 'object',
  countsAlleles: 'flag',
  log: 'log',
};

/** Genotypes in memory, checked, whichever way they were given. */
export interface Block {
  readonly matrix: GenotypeMatrix;
  readonly variants: VariantColumns;
  readonly samples: SampleIds;
  readonly countsAlleles: boolean;
}

type Unchecked = Partial<Block> & Pick<Block, 'matrix'>;

function packArrays(name: string, rows: ValueRows, byVariant: boolean, knownSamples = 0): GenotypeMatrix {
  const width = rows[0]?.length ?? (byVariant ? knownSamples : 0);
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
      if (typeof value !== 'number' && typeof value !== 'bigint') {
        throw new InputError(
          `${name}: variant ${variant + 1} of sample ${sample + 1} is the ${typeof value} "${value}". Give numbers.`,
        );
      }
      values[sample] = Number(value);
    }
  });
}

function readArrow(name: string, data: ArrowData, given: SampleIds | undefined, log?: Log): Unchecked {
  const file = batchFile(name, data);
  const known = knownFromMetadata(file);
  const shape = findShape(file, known.encoding !== undefined, log);
  const stage = new Stage({ bufferBytes: Number.POSITIVE_INFINITY });
  const staged = stageColumns(file, shape, { ...known, samples: given ?? known.samples }, stage, { log });
  const { samples, variants, encoding, countsAlleles, spill } = finishNow(staged);
  const [table = new VariantBuilder().take()] = variants(Number.POSITIVE_INFINITY);
  const bytes = spill.contents() as Uint8Array;
  const matrix = { encoding, sampleCount: samples.iid.length, variantCount: table.id.length, bytes };
  return { matrix, variants: table, samples, countsAlleles };
}

function read(name: string, data: MemoryGenotypes | GenotypeChunk, samples?: SampleIds, log?: Log): Unchecked {
  if ('byVariant' in data) {
    return { matrix: packArrays(name, data.byVariant, true, samples?.iid.length), variants: data.variants };
  }
  if ('bySample' in data) return { matrix: packArrays(name, data.bySample, false), variants: data.variants };
  if ('bytes' in data) return { matrix: data };
  if ('getChildAt' in data) return readArrow(name, data, samples, log);
  if ('genotypes' in data && 'bytes' in data.genotypes) return { matrix: data.genotypes, variants: data.variants };
  throw new InputError(`${name}: say what a row is, with { byVariant: rows } or { bySample: rows }.`);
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

/** A table's own sample IDs come before those of the options, which could only mislabel its columns. */
export function readBlock(name: string, data: MemoryGenotypes | GenotypeChunk, options: MemoryOptions): Block {
  const given = options.samples && toSampleIds(options.samples);
  const found = read(name, data, given, options.log);
  const { matrix } = found;
  const { encoding, sampleCount, variantCount } = matrix;
  const samples = found.samples ?? given ?? { iid: Array.from({ length: sampleCount }, (_, at) => `${at + 1}`) };
  const variants = { ...found.variants, ...options.variants };
  const countsAlleles = options.countsAlleles ?? found.countsAlleles ?? encoding === 'calls';
  checkSampleCount(name, sampleCount);
  checkLengths(name, { samples: samples.iid, fid: samples.fid }, sampleCount, 'samples');
  checkLengths(name, variants, variantCount, 'variants');
  const expected = variantCount * rowBytes(encoding, sampleCount);
  if (matrix.bytes.length !== expected) {
    throw new InputError(`${name}: the matrix has ${matrix.bytes.length} bytes, but its counts need ${expected}.`);
  }
  checkValues(matrix, countsAlleles, (row) => `${name}: variant ${row + 1}`);
  return { matrix, variants, samples, countsAlleles };
}

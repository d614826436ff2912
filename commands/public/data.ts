import { checked, checkedAsync, optional, required } from '../../src/arguments/checked.js';
import { isObject, kindOf, listOf, shaped } from '../../src/arguments/kinds.js';
import type { OptionTable } from '../../src/arguments/option-table.js';
import { loadStudy as loadStudyUnchecked } from '../../src/engine/model/load-study.js';
import { STUDY_OPTIONS, type StudyOptions } from '../../src/engine/model/study.js';
import { surveySets as surveySetsUnchecked } from '../../src/engine/screen/survey-sets.js';
import { decodeGenotypes as decodeGenotypesUnchecked } from '../../src/formats/decode-genotypes.js';
import { OPEN_OPTIONS } from '../../src/formats/format.js';
import { MEMORY_OPTIONS } from '../../src/formats/memory/block.js';
import { memorySource as memorySourceUnchecked } from '../../src/formats/memory/memory-source.js';
import {
  fromRecordBatch as fromRecordBatchUnchecked,
  toRecordBatch as toRecordBatchUnchecked,
} from '../../src/formats/memory/record-batches.js';
import { STREAM_OPTIONS, streamSource as streamSourceUnchecked } from '../../src/formats/memory/stream-source.js';
import { openGenotypes as openGenotypesUnchecked } from '../../src/formats/open-genotypes.js';
import { GenotypeSpill as UncheckedSpill } from '../../src/formats/spill/genotype-spill.js';
import { variantValues as variantValuesUnchecked } from '../../src/genotypes/matrix.js';
import type { Log } from '../../src/log.js';
import { readResults as readResultsUnchecked } from '../../src/results/read-results.js';
import { createTableWriteStream as createTableWriteStreamUnchecked } from '../../src/results/table-writer.js';
import { loadSets as loadSetsUnchecked, SET_OPTIONS, type SetOptions } from '../../src/sets/load-sets.js';
import { type SetCollection, selfEnrolling } from '../../src/sets/set-collection.js';
import type { StudyOf } from '../scan/open-scan.js';
import { options, PATHS, SETS, SOURCE } from './parameters.js';
import type { AskedRow, Asking } from './typed-rows.js';

const SAMPLED = required(
  'source',
  shaped('a genotype source, as from openGenotypes or memorySource', 'samples', 'encoding'),
);
const MATRIX = shaped('decoded genotypes, as from decodeGenotypes', 'encoding', 'bytes');
const GENOTYPES = required('genotypes', [shaped("a chunk's genotypes", 'format', 'addresses'), MATRIX]);
const CHUNK = required('chunk', shaped('a chunk, as from readGenotypes', 'variants', 'genotypes'));
const DATA = required('data', {
  ...kindOf('object'),
  expected: '{ byVariant: rows }, { bySample: rows }, a matrix or an Arrow table',
});
const BATCHES = required('batches', {
  expected: 'an iterable, such as the result of calling a generator',
  accepts: (value) => isObject(value) && (Symbol.asyncIterator in value || Symbol.iterator in value),
});
const BATCH_OPTIONS = options({ samples: MEMORY_OPTIONS.samples, firstIndex: 'number' } satisfies OptionTable<
  NonNullable<Parameters<typeof fromRecordBatchUnchecked>[1]>
>);
const COLUMNS = listOf(
  'an array of { name, type }',
  (column) =>
    isObject(column) &&
    typeof column.name === 'string' &&
    ['text', 'integer', 'real', 'p'].includes(column.type as string),
);

/** Matches samples, draws the splits and fits every trait's null models. */
export const loadStudy = checkedAsync(loadStudyUnchecked, SAMPLED, options(STUDY_OPTIONS)) as <
  const Tests extends readonly string[] = never,
  Annotations = never,
  Masks = never,
>(
  source: Parameters<typeof loadStudyUnchecked>[0],
  options: StudyOptions & Asking<Tests, Annotations, Masks>,
) => Promise<StudyOf<AskedRow<Tests, Annotations | Masks>>>;
const loadOwnSets = async (given?: SetOptions, log?: Log): Promise<SetCollection> =>
  selfEnrolling(await loadSetsUnchecked(given, log));
export const loadSets = checkedAsync(loadOwnSets, options(SET_OPTIONS), optional('log', 'log'));
export const surveySets = checkedAsync(surveySetsUnchecked, SETS, SOURCE);
export const openGenotypes = checkedAsync(openGenotypesUnchecked, PATHS, options(OPEN_OPTIONS));
export const memorySource = checked(memorySourceUnchecked, DATA, options(MEMORY_OPTIONS));
export const streamSource = checkedAsync(streamSourceUnchecked, BATCHES, options(STREAM_OPTIONS));
export const decodeGenotypes = checkedAsync(decodeGenotypesUnchecked, GENOTYPES, optional('allocate', 'function'));
export const variantValues = checked(
  variantValuesUnchecked,
  required('matrix', MATRIX),
  required('row', 'number'),
  optional('values', shaped('a Float64Array', 'set()')),
);
export const toRecordBatch = checkedAsync(toRecordBatchUnchecked, CHUNK, SAMPLED);
export const fromRecordBatch = checked(fromRecordBatchUnchecked, required('batch', 'object'), BATCH_OPTIONS);
export const readResults = checkedAsync(readResultsUnchecked, required('path', 'text'), optional('known', COLUMNS));
export const createTableWriteStream = checked(
  createTableWriteStreamUnchecked,
  optional('path', 'text'),
  required('columns', COLUMNS),
);

const SPILL_OPTIONS = options({ tmp: 'text' });

/**
 * Random access for a source that has none, such as a pipe: decoded genotypes in a temporary file. Close it when the
 * pipeline has ended.
 */
export class GenotypeSpill extends UncheckedSpill {
  constructor(given: { readonly tmp?: string } = {}) {
    super(SPILL_OPTIONS(given, 'GenotypeSpill') as typeof given);
  }
}

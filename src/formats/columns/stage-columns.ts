// Tables whose genotypes cannot be read in place are decoded once, into rows like a bed's. A scan reads each variant
// at least twice, and a compressed page or a column per sample would have to be decoded whole each time.

import { InputError } from '../../errors.js';
import type { SampleIds } from '../../genotypes/source.js';
import { listSome } from '../../tables/column-names.js';
import type { OpenOptions } from '../format.js';
import { copyNativeRows, expandRecords } from '../native/copy-rows.js';
import { HEADER_KEY, type NativeHeader, parseHeader } from '../native/header.js';
import { checkSampleCount, checkVariantCount } from '../shared/limits.js';
import { describeVariants } from '../shared/sample-rows.js';
import { tablesOf } from '../shared/variant-builder.js';
import { RowStore } from '../staging/row-store.js';
import type { Stage } from '../staging/spill.js';
import { missingCodes, type StagedTable, settleRows } from '../staging/staged-source.js';
import { Transposer } from '../staging/transposer.js';
import type { Work } from '../staging/work.js';
import { type ColumnFile, cellText, countRows, eachCell, lengthOf, readNumbers } from './column-file.js';
import { ColumnSurvey } from './odd-columns.js';
import type { Shape } from './shape.js';
import { readVariantRows } from './variant-rows.js';

/** What is known of a table from its metadata, or from the user. */
export type Known = Partial<NativeHeader>;

/** The native header, or else sample IDs as a JSON list under `samples` or `sample_ids`. */
export function knownFromMetadata({ name, metadata }: ColumnFile): Known {
  const header = metadata.get(HEADER_KEY);
  if (header !== undefined) return parseHeader(name, header);
  try {
    const ids: unknown = JSON.parse(metadata.get('samples') ?? metadata.get('sample_ids') ?? 'null');
    return Array.isArray(ids) ? { samples: { iid: ids.map(String) } } : {};
  } catch {
    return {};
  }
}

function* fill(file: ColumnFile, shape: Shape, store: RowStore, survey?: ColumnSurvey): Work {
  if (shape.kind === 'sampleColumns') {
    for (const [group, rowCount] of file.groupRows.entries()) {
      if (rowCount === 0) continue;
      const transposer = new Transposer(rowCount, store.stage);
      const sample = new Float64Array(rowCount);
      for (const [at, column] of shape.columns.entries()) {
        readNumbers(file, group, column, sample);
        survey?.add(at, sample);
        transposer.addSample(sample);
        yield;
      }
      yield* transposer.drainInto(store);
    }
    return;
  }
  const values = new Float64Array(store.sampleCount);
  if (shape.kind === 'sampleRows') {
    for (const column of shape.variants) {
      file.groupRows.reduce((start, _, group) => readNumbers(file, group, column, values, start), 0);
      yield* store.add(values);
    }
    return;
  }
  for (const cell of eachCell(file, shape.column)) {
    if (lengthOf(cell) !== values.length) {
      throw new InputError(
        `${file.name}: row ${store.rowCount + 1} has ${lengthOf(cell)} values, but there are ${values.length} samples. ` +
          'Give one value per sample, with a null where it is missing.',
      );
    }
    values.set(cell as Float64Array);
    yield* store.add(values);
  }
}

function findSamples(file: ColumnFile, shape: Shape, known: Known): SampleIds {
  if (shape.kind === 'sampleColumns') return { iid: shape.columns.map((column) => file.columns[column].name) };
  if (shape.kind === 'sampleRows' && shape.iid >= 0) {
    checkSampleCount(file.name, countRows(file));
    const read = (column: number): string[] =>
      Array.from(eachCell(file, column, true), (cell) => cellText(cell).trim());
    const iid = read(shape.iid);
    if (iid.includes(''))
      throw new InputError(`${file.name}: row ${iid.indexOf('') + 1} has no sample ID. Give it one.`);
    return shape.fid >= 0 ? { iid, fid: read(shape.fid) } : { iid };
  }
  if (!known.samples) {
    const remedy = shape.kind === 'sampleRows' ? 'Add a column named IID, or list' : 'List';
    throw new InputError(
      `${file.name}: it does not name its samples. ${remedy} their IDs in order, one to a line, in a file given with ` +
        '--sample (for data in memory, in the option `samples`).',
    );
  }
  const count = known.samples.iid.length;
  if (shape.kind === 'sampleRows' && count !== countRows(file)) {
    throw new InputError(`${file.name}: it has ${countRows(file)} rows, but ${count} sample IDs. Give one ID per row.`);
  }
  return known.samples;
}

export function* stageColumns(
  file: ColumnFile,
  shape: Shape,
  known: Known,
  stage: Stage,
  options: OpenOptions,
): Work<StagedTable> {
  const { name, format } = file;
  const samples = findSamples(file, shape, known);
  checkSampleCount(name, samples.iid.length);
  checkVariantCount(name, countRows(file));
  const names = shape.kind === 'sampleRows' ? shape.variants.map((column) => file.columns[column].name) : [];
  const variants = (chunkSize: number) =>
    shape.kind === 'sampleRows'
      ? tablesOf(describeVariants(names, shape.isRaw), names.length, chunkSize)
      : readVariantRows(file, shape.roles, chunkSize);
  const table = { name, format, samples, variants };
  if (shape.kind === 'native') {
    const copy = known.version === 1 ? copyNativeRows : expandRecords;
    return { ...table, ...(yield* copy(file, shape.column, known as NativeHeader, stage)) };
  }
  const store = new RowStore(name, samples.iid.length, stage, missingCodes(options));
  const namesAlleles = shape.kind === 'sampleRows' ? shape.isRaw : shape.roles.ref >= 0 && shape.roles.alt >= 0;
  const survey =
    shape.kind === 'sampleColumns' ? new ColumnSurvey(shape.columns, missingCodes(options), namesAlleles) : undefined;
  yield* fill(file, shape, store, survey);
  const { foreign = [], stray = [] } = survey?.oddColumns() ?? {};
  const namesOf = (columns: readonly number[]): string[] => columns.map((column) => file.columns[column].name);
  if (shape.kind === 'sampleColumns' && foreign.length > 0) {
    options.log?.warn(
      `${name}: these columns are not taken for samples, since their values are unlike the others' allele counts: ${listSome(namesOf(foreign))}.`,
    );
    store.spill.remove();
    const left = new Set(foreign);
    return yield* stageColumns(
      file,
      { ...shape, columns: shape.columns.filter((column) => !left.has(column)) },
      known,
      stage,
      options,
    );
  }
  const oddColumns = (): string[] =>
    shape.kind === 'sampleRows' ? store.oddRows(namesAlleles).map((row) => names[row]) : namesOf(stray);

  return { ...table, ...(yield* settleRows(name, store, namesAlleles, oddColumns, options.log)) };
}

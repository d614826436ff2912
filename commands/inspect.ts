import { type OptionTable, pickOptions } from '../src/arguments/option-table.js';
import { InputError } from '../src/errors.js';
import { OPEN_OPTIONS, type OpenOptions } from '../src/formats/format.js';
import { openGenotypes } from '../src/formats/open-genotypes.js';
import { findGenotypeFile, recognise } from '../src/formats/recognise.js';
import { type VariantTable, variantName } from '../src/genotypes/chunk.js';
import type { Encoding } from '../src/genotypes/matrix.js';
import type { GenotypeSource } from '../src/genotypes/source.js';
import type { Log } from '../src/log.js';
import { findIdColumns } from '../src/study/samples/sample-index.js';
import { describeTable, type TableDescription } from '../src/tables/describe-table.js';
import { parseNumber } from '../src/tables/numbers.js';
import type { TableShape } from '../src/tables/table.js';

export type InspectOptions = Pick<OpenOptions, 'sample' | 'missing' | 'tmp' | 'log'>;

export const INSPECT_OPTIONS: OptionTable<InspectOptions> = {
  ...pickOptions(OPEN_OPTIONS, 'sample', 'missing', 'tmp', 'log'),
};

export interface ChromosomeSpan {
  readonly name: string;
  variantCount: number;
  /** 0 where no variant has a position. */
  start: number;
  end: number;
}

export interface GenotypeDescription {
  readonly format: string;
  readonly encoding: Encoding;
  readonly countsAlleles: boolean;
  readonly sampleCount: number;
  /** `FID IID`, or the IID alone. */
  readonly firstSamples: readonly string[];
  readonly variantCount: number;
  readonly firstVariants: readonly string[];
  readonly withoutId: number;
  readonly unplaced: number;
  readonly chromosomes: readonly ChromosomeSpan[];
}

/** A narrow table of numbers has both descriptions, since it could be traits or genotypes. */
export interface Inspection {
  readonly name: string;
  readonly genotypes?: GenotypeDescription;
  readonly table?: TableDescription;
}

const EXAMPLES = 3;
const WIDEST_TRAIT_TABLE = 200;
const CHUNK_SIZE = 1024;

const WITH_IDS: TableShape = { expected: 'sample IDs', isHeader: (cells) => findIdColumns(cells).iid >= 0 };
const WITH_NAMES: TableShape = {
  expected: 'the names of its columns',
  isHeader: (cells) => cells.length > 1 && cells.every((cell) => Number.isNaN(parseNumber(cell))),
  inventHeader: (cells) => (cells.length > 1 ? cells.map((_, at) => `column ${at + 1}`) : undefined),
};

const withoutGenotypes = (shape: TableShape): TableShape => ({
  ...shape,
  isHeader: (cells) => !cells.includes('genotypes') && shape.isHeader(cells),
});

async function* variantsOf(source: GenotypeSource): AsyncGenerator<VariantTable> {
  const request = { chunkSize: CHUNK_SIZE };
  if (source.variants) yield* source.variants(request);
  else for await (const chunk of source.chunks(request)) yield chunk.variants;
}

async function describeSource(source: GenotypeSource): Promise<GenotypeDescription> {
  const spans = new Map<string, ChromosomeSpan>();
  const firstVariants: string[] = [];
  const counts = { variantCount: 0, withoutId: 0, unplaced: 0 };
  for await (const variants of variantsOf(source)) {
    for (const [row, name] of variants.chrom.entries()) {
      const pos = variants.pos[row];
      const span = spans.get(name) ?? { name, variantCount: 0, start: 0, end: 0 };
      if (span.variantCount++ === 0) spans.set(name, span);
      if (pos === 0) counts.unplaced++;
      else [span.start, span.end] = [Math.min(span.start || pos, pos), Math.max(span.end, pos)];
      if (variants.id[row] === '.') counts.withoutId++;
      if (counts.variantCount++ < EXAMPLES) firstVariants.push(variantName(variants, row));
    }
  }
  const { format, encoding, countsAlleles, samples } = source;
  const firstSamples = samples.iid
    .slice(0, EXAMPLES)
    .map((iid, at) => (samples.fid ? `${samples.fid[at]} ${iid}` : iid));
  const kind = { format, encoding, countsAlleles };
  return {
    ...kind,
    sampleCount: samples.iid.length,
    firstSamples,
    ...counts,
    firstVariants,
    chromosomes: [...spans.values()],
  };
}

async function inspectGenotypes(paths: readonly string[], options: OpenOptions): Promise<Inspection> {
  const source = await openGenotypes(paths, { ...options, keepStarAlleles: true });
  try {
    return { name: source.name, genotypes: await describeSource(source) };
  } finally {
    await source.close?.();
  }
}

/** The result, or the InputError that says why there is none. */
function attempt<T>(work: Promise<T>): Promise<T | InputError> {
  return work.catch((error) => (error instanceof InputError ? error : Promise.reject(error)));
}

/** Text, Parquet and Arrow may hold genotypes or traits, and only reading them tells which. */
async function inspectTable(path: string, options: InspectOptions): Promise<Inspection> {
  const remarks: [keyof Log, string][] = [];
  const log: Log = { info: (text) => remarks.push(['info', text]), warn: (text) => remarks.push(['warn', text]) };
  const found = await attempt(inspectGenotypes([path], { ...options, log }));
  const genotypes = found instanceof InputError ? undefined : found.genotypes;
  const isPlaced = genotypes && (genotypes.format === 'raw' || genotypes.unplaced < genotypes.variantCount);
  if (!isPlaced && (genotypes?.variantCount ?? 0) <= WIDEST_TRAIT_TABLE) {
    for (const shape of [WITH_IDS, WITH_NAMES]) {
      const table = await attempt(describeTable(path, withoutGenotypes(shape), options.missing));
      if (table instanceof InputError && shape === WITH_IDS && !/no header/.test(table.message)) throw table;
      if (table instanceof InputError) continue;
      if (table.columns.length > WIDEST_TRAIT_TABLE && found instanceof InputError) {
        options.log?.warn(`It cannot be read as genotypes. ${found.message}`);
      }
      return { name: path, table, genotypes };
    }
  }
  if (found instanceof InputError) throw found;
  for (const [level, text] of remarks) options.log?.[level](text);
  return found;
}

/**
 * Says what a file holds: genotypes of any format, or a table such as traits. Several files are described as the one
 * source that a scan would make of them.
 *
 * @example
 * const { genotypes } = await inspect('cohort.bed');
 */
export async function inspect(files: string | readonly string[], options: InspectOptions = {}): Promise<Inspection> {
  const paths = [files].flat();
  const isLone = paths.length === 1;
  const mayBeTable = isLone && ['text', 'parquet', 'arrow'].includes(await recognise(findGenotypeFile(paths[0])));
  return mayBeTable ? inspectTable(findGenotypeFile(paths[0]), options) : inspectGenotypes(paths, options);
}

import { defer, lastValueFrom, map, mergeMap, type Observable, tap } from 'rxjs';
import { filterVariants } from '../../operators/filter-variants.js';
import { mapPaced } from '../../operators/map-paced.js';
import { readGenotypes } from '../../operators/read-genotypes.js';
import { countTied } from '../../src/engine/effects/single-variant-job.js';
import { GWAS_COLUMNS, singleVariantRows } from '../../src/engine/effects/single-variant-rows.js';
import { applyRules } from '../../src/engine/filter/variant-rules.js';
import { singleTieWarning } from '../../src/engine/missing/report-ties.js';
import { parseShard } from '../../src/engine/run/shards.js';
import { byChromosome, chunkBytes, type FilteredChunk, keepRows } from '../../src/engine/score/scored-chunk.js';
import { InputError } from '../../src/errors.js';
import { chromosomeKey } from '../../src/genotypes/chromosome.js';
import type { Log } from '../../src/log.js';
import { withLogColumns } from '../../src/results/cells.js';
import { type Extent, RecordFile } from '../../src/results/checkpoint/record-file.js';
import type { Cell, Row } from '../../src/results/table.js';
import type { ScanOptions } from './scan-options.js';
import { abortable, type ScanInputs, type ScanParts } from './scan-pipeline.js';

/** Measured, with its texts. */
const ROW_BYTES = 500;

export function checkSingleVariants({ geno, sumstats }: ScanOptions): void {
  if (sumstats !== undefined)
    throw new InputError('--gwas-out does not go with --sumstats, which already holds those results. Leave it out.');
  if ([geno].flat().includes('-'))
    throw new InputError(
      '--gwas-out reads the genotypes twice, which standard input does not allow. Convert them first.',
    );
}

/** A shard takes its share of the file's variants, whichever sets they are in. */
function keepShard({ options, survey }: ScanParts): (chunk: FilteredChunk) => FilteredChunk {
  if (options.shard === undefined || !survey) return (chunk) => chunk;
  const { index, count } = parseShard(options.shard);
  const owner = (place: number): number => Math.min(count, 1 + Math.floor((place * count) / survey.variantCount));
  let place = 0;
  return (chunk) => keepRows(chunk, () => owner(place++) === index);
}

/** Every variant that passes the filters, in a set or not, tested alone under the scan's null models. A chunk an item. */
export function singleVariants(parts: ScanParts, onTies: (trait: string, count: number) => void): Observable<Row[]> {
  const { options, source, study, rules, runtime } = parts;
  const { maf, maxMaf, maxMissing, hwe, chunkSize, minMac = 1 } = options;
  // The default for masks would hide every singleton.
  const settings = { ...study.settings, masks: { ...study.settings.masks, minMac } };
  const modelsOn = study.models.cursor();
  const test = async ({ variants, genotypes, filtered }: FilteredChunk): Promise<Row[]> => {
    if (variants.index.length === 0) return [];
    const chromosome = chromosomeKey(variants.chrom[0]);
    const models = modelsOn(chromosome);
    const { workBytes } = runtime.plan;
    const results = await runtime.run('singles', {
      settings,
      kind: study.kind,
      models,
      workBytes,
      genotypes,
      filtered,
    });
    for (const trait of study.models.failuresOn(chromosome).keys()) results[trait] = undefined;
    for (const [trait, values] of results.entries()) if (values) onTies(study.traitNames[trait], countTied(values));
    return singleVariantRows(variants, results, study.traitNames);
  };
  const bytes = (chunk: FilteredChunk): number =>
    chunkBytes(chunk) + ROW_BYTES * chunk.variants.index.length * study.traits.length;
  const rows = defer(() =>
    readGenotypes(source, { runtime, chunkSize, chromosomes: rules.chromosomes }).pipe(
      map(keepShard(parts)),
      map((chunk) => applyRules(chunk, rules)),
      filterVariants({ maf, maxMaf, maxMissing, hwe }, { study, runtime }),
      mergeMap((chunk: FilteredChunk) => (study.leavesOutChromosomes ? byChromosome(chunk) : [chunk])),
      mapPaced(test, { runtime, concurrency: runtime.concurrency, bytes }),
    ),
  );
  return abortable(rows, options.signal);
}

const NAMES = ['index', ...withLogColumns(GWAS_COLUMNS).map(({ name }) => name)];
/** Merging holds one record of each batch. */
const ROWS_IN_RECORD = 128;

/** Each batch's rows rise by variant. For a variant, those of an earlier batch come first. */
function* merged(batches: readonly Iterator<Cell[]>[]): Generator<Cell[]> {
  const heads: (Cell[] | undefined)[] = batches.map((rows) => rows.next().value);
  for (;;) {
    const index = heads.reduce((least, head) => (head ? Math.min(least, head[0] as number) : least), Infinity);
    if (index === Infinity) return;
    for (const [batch, rows] of batches.entries())
      for (; heads[batch]?.[0] === index; heads[batch] = rows.next().value) yield heads[batch] as Cell[];
  }
}

/** Keeps the rows in a temporary file until the result files are written, and gives a way to read them back. */
export async function holdSingleVariants(inputs: ScanInputs, path: string, log: Log): Promise<() => Generator<Row>> {
  const file = new RecordFile(path, 'wx+');
  const extents: Extent[][] = [];
  let count = 0;
  const hold = (rows: readonly Row[]): void => {
    count += rows.length;
    for (let first = 0; first < rows.length; first += ROWS_IN_RECORD) {
      const record = rows.slice(first, first + ROWS_IN_RECORD).map((row) => NAMES.map((name) => row[name]));
      extents[extents.length - 1].push(file.append(record));
    }
  };
  const tied = new Map<string, number>();
  const addTies = (trait: string, more: number): void => {
    tied.set(trait, (tied.get(trait) ?? 0) + more);
  };
  const rows = inputs.batches.each((study) => {
    extents.push([]);
    return singleVariants({ ...inputs, study }, addTies);
  });
  await lastValueFrom(rows.pipe(tap(hold)), { defaultValue: undefined }).finally(() => file.close());
  log.info(
    `Single variants: ${count} rows. A variant has none if it is filtered, conditioned on, constant, or has fewer alleles than ${inputs.options.minMac ?? 1}.`,
  );
  for (const [trait, left] of tied) if (left > 0) log.warn(singleTieWarning(trait, left));
  return function* () {
    const held = new RecordFile(path, 'r+');
    function* rowsAt(own: readonly Extent[]): Generator<Cell[]> {
      for (const extent of own) yield* held.read(extent) as Cell[][];
    }
    try {
      for (const cells of merged(extents.map(rowsAt)))
        yield Object.fromEntries(NAMES.map((name, at) => [name, cells[at]]));
    } finally {
      held.close();
    }
  };
}

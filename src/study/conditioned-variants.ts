import { InputError } from '../errors.js';
import { decodeGenotypes } from '../formats/decode-genotypes.js';
import { type Genotypes, takeGenotypes, takeVariants, type VariantTable, variantName } from '../genotypes/chunk.js';
import { variantValues } from '../genotypes/matrix.js';
import type { GenotypeSource } from '../genotypes/source.js';
import { LIMITS } from '../limits.js';
import type { Log } from '../log.js';
import { readVariantList } from '../sets/variant-list.js';
import { VariantNames } from '../sets/variant-names.js';
import { listSome } from '../tables/column-names.js';
import { detach } from '../tables/lines.js';
import { MissingValues, ValueColumn } from './value-column.js';

/** Variants that are covariates of every trait, and members of no set. */
export interface ConditionedVariants {
  /** Their places in the source. */
  readonly indexes: ReadonlySet<number>;
  /** NaN where a call is missing. */
  readonly columns: readonly ValueColumn[];
}

/** Small, since a source without random access holds a chunk's text. */
const CHUNK_SIZE = 64;
const TABLE_SIZE = 4096;

async function namesOf(condition: string | readonly string[]): Promise<VariantNames> {
  if (typeof condition === 'string') return readVariantList(condition);
  const names = new VariantNames();
  for (const name of condition) names.add(name);
  return names;
}

/** The variants that pass `wants`, with their genotypes, at the least cost that the source allows. */
async function* wantedVariants(
  source: GenotypeSource,
  wants: (variants: VariantTable, row: number) => boolean,
): AsyncGenerator<{ variants: VariantTable; parts: readonly Genotypes[] }> {
  const rowsOf = (variants: VariantTable): number[] => [...variants.id.keys()].filter((row) => wants(variants, row));
  if (source.variants && source.fetch) {
    for await (const table of source.variants({ chunkSize: TABLE_SIZE })) {
      const variants = takeVariants(table, rowsOf(table));
      if (variants.id.length > 0) yield { variants, parts: await source.fetch(variants) };
    }
    return;
  }
  for await (const { variants, genotypes } of source.chunks({ chunkSize: CHUNK_SIZE })) {
    const rows = rowsOf(variants);
    if (rows.length > 0) yield { variants: takeVariants(variants, rows), parts: [takeGenotypes(genotypes, rows)] };
  }
}

/** Reads the variants of `--condition`. One that is absent is an error: the scan would look conditioned, and not be. */
export async function loadConditionedVariants(
  source: GenotypeSource,
  condition: string | readonly string[],
  log: Log,
): Promise<ConditionedVariants> {
  const names = await namesOf(condition);
  const given = typeof condition === 'string' ? condition : '--condition';
  if (names.size === 0) throw new InputError(`${given}: it names no variant to condition on.`);
  if (names.size > LIMITS.covariateColumns)
    throw new InputError(
      `${given}: ${names.size} variants are above the limit of ${LIMITS.covariateColumns} covariates.`,
    );
  const absent = new Set(Array(names.size).keys());
  const wants = (variants: VariantTable, row: number): boolean => {
    const found = names.match(variants, row);
    for (const name of found) absent.delete(name);
    return found.length > 0;
  };
  const hasRow = new Uint8Array(source.samples.iid.length).fill(1);
  const indexes = new Set<number>();
  const columns: ValueColumn[] = [];
  for await (const { variants, parts } of wantedVariants(source, wants)) {
    let row = 0;
    for (const part of parts) {
      const matrix = await decodeGenotypes(part);
      for (let own = 0; own < matrix.variantCount; own++, row++) {
        const column = new ValueColumn(detach(variantName(variants, row)), '--condition', hasRow, new MissingValues());
        variantValues(matrix, own, column.values);
        columns.push(column);
        indexes.add(variants.index[row]);
      }
    }
  }
  if (absent.size > 0) {
    const file = typeof condition !== 'string' && names.size === 1 ? ' There is no file of that name either.' : '';
    throw new InputError(
      `${given}: ${source.name} has no variant ${listSome([...absent].map((name) => names.nameOf(name)))}.${file} ` +
        'Name variants by ID or as chrom:pos:ref:alt, and list only those that these genotypes hold.',
    );
  }
  log.info(
    `Conditioning on ${listSome(
      columns.map(({ name }) => name),
      10,
    )}: covariates now, and in no set.`,
  );
  return { indexes, columns };
}

/** A copy in which missing calls are at the mean of these samples. */
export function withMissingAtMean(column: ValueColumn, samples: Int32Array): ValueColumn {
  const called = samples.filter((sample) => !Number.isNaN(column.values[sample]));
  if (called.length === samples.length) return column;
  const mean = called.reduce((sum, sample) => sum + column.values[sample], 0) / Math.max(1, called.length);
  const filled = new ValueColumn(column.name, column.source, column.hasRow, new MissingValues());
  filled.values.set(column.values.map((value) => (Number.isNaN(value) ? mean : value)));
  return filled;
}

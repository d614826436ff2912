import type { Genotypes, VariantTable } from '../../genotypes/chunk.js';
import { rowBytes, takeMatrixRows } from '../../genotypes/matrix.js';
import type { GenotypeSource, SampleIds } from '../../genotypes/source.js';
import type { Log } from '../../log.js';
import { listSome } from '../../tables/column-names.js';
import type { OpenOptions } from '../format.js';
import type { NativeLocation } from '../native/decode.js';
import { randomAccess } from '../shared/deferred-source.js';
import type { RowStore } from './row-store.js';
import { type Spill, Stage } from './spill.js';
import type { Work } from './work.js';

export interface StagedTable extends StagedRows {
  readonly name: string;
  readonly format: string;
  readonly samples: SampleIds;
  /** The address of a variant is its row number. */
  variants(chunkSize: number): Iterable<VariantTable>;
}

export interface StagedRows extends Pick<GenotypeSource, 'encoding' | 'countsAlleles'> {
  readonly spill: Spill;
}

/** The numbers among the user's codes for missing. The list is shared with the traits, so 0, 1 and 2 stay genotypes. */
export function missingCodes({ missing = [] }: OpenOptions): number[] {
  return missing.map((text) => Number(text.replace(',', '.'))).filter((code) => code < 0 || code > 2);
}

/**
 * Decides what a table's values are, once all are known. A lone -9 or -1 among allele counts is a code for missing.
 * Fractions are dosages only if the table names alleles. `oddColumns` are the few whose values are unlike the others'.
 */
export function* settleRows(
  name: string,
  store: RowStore,
  namesAlleles: boolean,
  oddColumns: () => readonly string[],
  log?: Log,
): Work<StagedRows> {
  const [stray] = store.strays;
  // Without a value above 1, the coding may be -1, 0, 1.
  if (store.strays.length === 1 && (stray === -9 || (stray === -1 && store.hasValueAboveOne))) {
    log?.info(`${name}: every value is from 0 to 2, or ${stray}, which is read as missing.`);
    yield* store.replaceByMissing(stray);
  } else if (store.strays.length === 1) {
    log?.warn(`${name}: every value is from 0 to 2, or ${stray}. If that means missing, add --missing ${stray}.`);
  }
  const { encoding, spill } = store;
  const countsAlleles = encoding === 'calls' || (namesAlleles && store.strays.length === 0);
  const odd = countsAlleles ? [] : oddColumns();
  if (odd.length > 0) {
    log?.warn(
      `${name}: only ${listSome(odd)} ${odd.length === 1 ? 'holds' : 'hold'} values that are no allele counts, ` +
        'yet for that all are read as real numbers, and no rare variants are collapsed. Remove columns that are not genotypes.',
    );
  } else if (!countsAlleles) log?.info(`${name}: the values are read as real numbers, not as allele counts.`);
  return { encoding, countsAlleles, spill };
}

/** A source over rows that were rearranged into memory or a temporary file, which `close` removes. */
export function stagedSource(table: StagedTable, stage: Stage): GenotypeSource {
  const { name, format, samples, variants, encoding, countsAlleles, spill } = table;
  const sampleCount = samples.iid.length;
  const size = rowBytes(encoding, sampleCount);
  const variantCount = spill.size / size;
  const contents = spill.contents();
  const genotypesAt = (at: Float64Array): Genotypes => {
    if (typeof contents !== 'string')
      return takeMatrixRows({ encoding, sampleCount, variantCount, bytes: contents }, at);
    const location: NativeLocation = { path: contents, encoding, sampleCount, countsAlleles };
    return { format: 'native', location, addresses: at.map((row) => row * size) };
  };
  const access = randomAccess(async function* ({ chunkSize }) {
    yield* variants(chunkSize);
  }, genotypesAt);
  return { name, format, samples, encoding, countsAlleles, variantCount, ...access, close: async () => stage.remove() };
}

/** Removes the stage if opening fails. */
export async function withStage(
  options: OpenOptions,
  open: (stage: Stage) => Promise<GenotypeSource>,
): Promise<GenotypeSource> {
  const stage = new Stage(options);
  try {
    return await open(stage);
  } catch (error) {
    stage.remove();
    throw error;
  }
}

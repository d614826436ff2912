import { setImmediate } from 'node:timers/promises';
import { InputError } from '../errors.js';
import { decodeGenotypes } from '../formats/decode-genotypes.js';
import { chromosomeKey } from '../genotypes/chromosome.js';
import { takeGenotypes } from '../genotypes/chunk.js';
import { rowBytes, variantValues } from '../genotypes/matrix.js';
import type { GenotypeSource } from '../genotypes/source.js';
import type { Log } from '../log.js';
import { requireMemory } from '../resources/require-memory.js';
import { fullRows, lowerProduct, triangleLength } from './algebra/row-products.js';
import { LARGEST_FAMILY } from './limits.js';
import type { ComputedKinship } from './saved-kinship.js';

const LEAST_FREQUENCY = 0.01;
const MOST_MISSING = 0.1;
/** More would cost time and add next to nothing. */
const MOST_VARIANTS = 200_000;
/** With fewer, an entry's sampling error is above 0.03. */
const ADVISED_VARIANTS = 1000;
/** How many variants are added to the matrix at a time. */
const BATCH = 400;
const CHUNK_BYTES = 2 ** 23;
const NOT_AUTOSOMES: ReadonlySet<string> = new Set(['X', 'Y', 'XY', 'MT', 'PAR1', 'PAR2']);

export interface ComputingOptions {
  readonly log: Log;
  readonly memory?: number | string;
  readonly signal?: AbortSignal;
}

/** The samples' values less their mean, over the standard deviation under Hardy–Weinberg. False if it is not to be used. */
function standardise(all: Float64Array, samples: Int32Array, values: Float64Array): boolean {
  let sum = 0;
  let observed = 0;
  for (let at = 0; at < samples.length; at++) {
    values[at] = all[samples[at]];
    if (Number.isNaN(values[at])) continue;
    sum += values[at];
    observed++;
  }
  const isCommon = Math.min(sum, 2 * observed - sum) >= 2 * observed * LEAST_FREQUENCY;
  if (!isCommon || samples.length - observed > MOST_MISSING * samples.length) return false;
  const mean = sum / observed;
  const scale = 1 / Math.sqrt(mean * (1 - mean / 2));
  for (let at = 0; at < values.length; at++) values[at] = Number.isNaN(values[at]) ? 0 : scale * (values[at] - mean);
  return true;
}

async function visitCommonVariants(
  source: GenotypeSource,
  samples: Int32Array,
  signal: AbortSignal | undefined,
  visit: (values: Float64Array, chromosome: string) => void,
): Promise<void> {
  const all = new Float64Array(source.samples.iid.length);
  const values = new Float64Array(samples.length);
  const chunkSize = Math.max(1, Math.min(BATCH, Math.floor(CHUNK_BYTES / rowBytes(source.encoding, all.length))));
  for await (const { variants, genotypes } of source.chunks({ chunkSize })) {
    await setImmediate();
    signal?.throwIfAborted();
    const chromosomes = variants.chrom.map(chromosomeKey);
    const rows = [...chromosomes.keys()].filter((row) => !NOT_AUTOSOMES.has(chromosomes[row]));
    if (rows.length === 0) continue;
    const matrix = await decodeGenotypes(takeGenotypes(genotypes, rows));
    rows.forEach((row, at) => {
      if (standardise(variantValues(matrix, at, all), samples, values)) visit(values, chromosomes[row]);
    });
  }
}

function checkComputable(
  { name, format, countsAlleles }: GenotypeSource,
  count: number,
  { memory }: ComputingOptions,
): void {
  if (!countsAlleles)
    throw new InputError(`${name} holds no allele counts, so it gives no kinship. Name a file with --kinship.`);
  if (format === 'stream')
    throw new InputError(
      `${name} can be read only once, which is not enough for a kinship. Convert it to a file first.`,
    );
  if (count > LARGEST_FAMILY) {
    throw new InputError(
      `Kinship from genotypes is a dense matrix, for at most ${LARGEST_FAMILY} samples, and ${name} has ${count}. Choose fewer with --keep, ` +
        'or make a sparse one and give it to --kinship: plink2 --make-king-table --king-table-filter 0.0442 writes a .kin0 file.',
    );
  }
  requireMemory(memory, 12 * triangleLength(count) + 8 * BATCH * count, `the kinship of ${count} samples`);
}

/** The standardised relationship matrix (Yang et al. 2011) of these samples, with missing calls at their mean. */
export async function computeKinship(
  source: GenotypeSource,
  samples: Int32Array,
  options: ComputingOptions,
): Promise<ComputedKinship> {
  const { log, signal } = options;
  const count = samples.length;
  checkComputable(source, count, options);
  log.info(`Computing the kinship of ${count} samples from the common variants of ${source.name}.`);
  let common = 0;
  if ((source.variantCount ?? Number.POSITIVE_INFINITY) > MOST_VARIANTS)
    await visitCommonVariants(source, samples, signal, () => common++);
  const step = Math.max(1, Math.ceil(common / MOST_VARIANTS));

  const sums = new Float64Array(triangleLength(count));
  const batch = fullRows(new Float64Array(count * BATCH), count, BATCH);
  const addBatch = (length: number): void =>
    lowerProduct(batch, batch, length, (row, column, product) => {
      sums[triangleLength(row) + column] += product;
    });
  const chromosomes = new Set<string>();
  let seen = 0;
  let variants = 0;
  await visitCommonVariants(source, samples, signal, (values, chromosome) => {
    if (seen++ % step !== 0) return;
    chromosomes.add(chromosome);
    for (let at = 0; at < count; at++) batch.values[at * BATCH + (variants % BATCH)] = values[at];
    if (++variants % BATCH === 0) addBatch(BATCH);
  });
  addBatch(variants % BATCH);

  const kind = `autosomal variants with a frequency of at least ${100 * LEAST_FREQUENCY}% and at most ${100 * MOST_MISSING}% missing`;
  if (variants === 0)
    throw new InputError(
      `${source.name} has no ${kind}, so it gives no kinship. Make it from array genotypes, and name that file with --kinship.`,
    );
  log.info(`The kinship rests on ${variants} ${kind}${step > 1 ? ` (one in ${step})` : ''}.`);
  if (variants < ADVISED_VARIANTS || chromosomes.size === 1) {
    log.warn(
      `Kinship from ${chromosomes.size === 1 ? 'one chromosome' : `only ${variants} variants`} misses some relatedness, and absorbs the signal of those variants. ` +
        'Make it from the whole genome with cauchyflow kinship, and name that file with --kinship.',
    );
  }
  const triangle = new Float32Array(sums.length);
  for (let at = 0; at < sums.length; at++) triangle[at] = sums[at] / variants;
  const { iid, fid } = source.samples;
  const ids = (all: readonly string[]): string[] => Array.from(samples, (sample) => all[sample]);
  return { samples: { iid: ids(iid), ...(fid && { fid: ids(fid) }) }, variants, triangle };
}

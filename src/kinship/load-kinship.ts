import { InputError } from '../errors.js';
import type { GenotypeSource } from '../genotypes/source.js';
import type { SampleIndex } from '../study/samples/sample-index.js';
import { type ComputingOptions, computeKinship } from './from-genotypes.js';
import { FROM_GENOTYPES, type KinshipOptions } from './kinship-options.js';
import { readKinship } from './read/read-kinship.js';
import { Relationships, type Wanted } from './relationships.js';
import { saveKinship } from './saved-kinship.js';

/** The samples of a study, before any trait is fitted. */
export interface Candidates {
  readonly index: SampleIndex;
  /** Those that `--keep` and `--remove` leave, in sorted order. */
  readonly listed: Int32Array;
  hasTrait(sample: number): boolean;
}

async function fromGenotypes(
  source: Partial<GenotypeSource>,
  listed: Int32Array,
  wanted: Wanted,
  options: KinshipOptions & ComputingOptions,
): Promise<Relationships> {
  if (!source.chunks) throw new InputError('--kinship genotypes needs a whole genotype source, with its chunks.');
  if ('shard' in options && options.shard !== undefined)
    options.log.info(
      'Every shard computes the same kinship. To share one, save it with cauchyflow kinship, and name that file.',
    );
  const computed = await computeKinship(source as GenotypeSource, listed, options);
  if (options.writeKinship !== undefined) await saveKinship(options.writeKinship, computed);
  const store = new Relationships('The kinship from genotypes', wanted, listed);
  for (let row = 0, at = 0; row < listed.length; row++) {
    for (let column = 0; column <= row; column++) store.add(row, column, computed.triangle[at++]);
  }
  return store;
}

/** Reads or computes the relationships among the samples that have a trait. */
export async function loadKinship(
  source: Partial<GenotypeSource>,
  { index, listed, hasTrait }: Candidates,
  options: KinshipOptions & ComputingOptions,
): Promise<Relationships> {
  const { kinship = FROM_GENOTYPES, kinshipCutoff: cutoff, log } = options;
  const samples = new Uint8Array(index.count);
  for (const sample of listed) samples[sample] = Number(hasTrait(sample));
  const store =
    kinship === FROM_GENOTYPES
      ? await fromGenotypes(source, listed, { samples, cutoff }, options)
      : await readKinship(kinship, { samples, cutoff, index, log });
  const wanted = listed.filter(hasTrait);
  const lacking = wanted.filter((sample) => Number.isNaN(store.diagonal[sample]));
  const dropped = cutoff === undefined ? '' : ` ${store.belowCutoff} pairs below --kinship-cutoff count as unrelated.`;
  log.info(
    `${store.name}: ${wanted.length - lacking.length} samples with a trait, and ${store.pairCount} related pairs among them.${dropped}`,
  );
  if (lacking.length > 0)
    log.warn(
      `${store.name} lacks ${lacking.length} samples that have a trait, such as ${index.label(lacking[0])}. They are left out.`,
    );
  return store;
}

import { type OptionTable, pickOptions } from '../src/arguments/option-table.js';
import { OPEN_OPTIONS, type OpenOptions } from '../src/formats/format.js';
import { openGenotypes } from '../src/formats/open-genotypes.js';
import type { GenotypeSource } from '../src/genotypes/source.js';
import { computeKinship } from '../src/kinship/from-genotypes.js';
import { saveKinship } from '../src/kinship/saved-kinship.js';
import { SILENT } from '../src/log.js';
import { checkOutputs } from '../src/resources/check-outputs.js';
import { genotypeInputs } from '../src/results/input-files.js';
import { SampleIndex } from '../src/study/samples/sample-index.js';
import { readSampleList } from '../src/study/samples/sample-list.js';
import { TRAIT_OPTIONS, type TraitOptions } from '../src/study/trait-options.js';

/** Each option is the `kinship` flag of the same name. */
export interface WriteKinshipOptions
  extends Pick<OpenOptions, 'sample' | 'missing' | 'tmp' | 'log' | 'halfCalls' | 'passOnly'>,
    Pick<TraitOptions, 'keep' | 'remove'> {
  /** Genotype files, or a source of your own. */
  readonly geno: string | readonly string[] | GenotypeSource;
  readonly out: string;
  readonly signal?: AbortSignal;
}

export const WRITE_KINSHIP_OPTIONS: OptionTable<WriteKinshipOptions> = {
  ...pickOptions(OPEN_OPTIONS, 'sample', 'missing', 'tmp', 'log', 'halfCalls', 'passOnly'),
  ...pickOptions(TRAIT_OPTIONS, 'keep', 'remove'),
  geno: ['text', 'texts', 'source'],
  out: 'text',
  signal: 'signal',
};

/**
 * The `kinship` command: computes the matrix that `kinship: 'genotypes'` would, and saves it for any number of scans.
 *
 * @example
 * await writeKinship({ geno: 'array.bed', out: 'cohort.kinship' });
 */
export async function writeKinship(
  options: WriteKinshipOptions,
): Promise<{ sampleCount: number; variantCount: number }> {
  const { geno, out, keep, remove, signal, log = SILENT } = options;
  const given = typeof geno === 'object' && 'chunks' in geno ? geno : undefined;
  const names = given ? [] : ([geno].flat() as string[]);
  const inputs = (await Promise.all(names.map(genotypeInputs))).flat().map((input) => input.path);
  await checkOutputs([out], [...inputs, options.sample, ...[keep, remove].filter((list) => typeof list === 'string')]);
  const source = given ?? (await openGenotypes(names, options));
  try {
    const index = new SampleIndex(source.samples);
    const kept = keep === undefined ? undefined : await readSampleList(keep, 'keep', index, log);
    const removed = remove === undefined ? undefined : await readSampleList(remove, 'remove', index, log);
    const samples = index.order.filter((sample) => kept?.[sample] !== 0 && removed?.[sample] !== 1);
    const computed = await computeKinship(source, samples, { log, signal });
    await saveKinship(out, computed);
    return { sampleCount: samples.length, variantCount: computed.variants };
  } finally {
    if (!given) await source.close?.();
  }
}

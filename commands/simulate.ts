import { extname } from 'node:path';
import type { OptionTable } from '../src/arguments/option-table.js';
import { InputError } from '../src/errors.js';
import { bedPaths, writeBed } from '../src/formats/bed/write-bed.js';
import { nativeFormatOf, writeNative } from '../src/formats/native/write-native.js';
import type { WriteOptions } from '../src/formats/shared/batches.js';
import { checkInteger } from '../src/option-checks.js';
import { checkOutputs } from '../src/resources/check-outputs.js';
import { WholeFile } from '../src/resources/whole-file.js';
import { COHORT_OPTIONS, type CohortOptions, simulateCohort } from '../src/simulation/cohort.js';
import { geneLines, pathwayLines, sampleLines, setLines, truthLines } from '../src/simulation/cohort-text.js';
import { resolveGenotypeDesign } from '../src/simulation/genotype-design.js';

/** Each option is the `simulate` flag of the same name, in camel case. */
export interface SimulateOptions extends CohortOptions, WriteOptions {
  /** The genotype file: `NAME.parquet`, `NAME.arrow` or `NAME.bed`. The other files are `NAME.traits.tsv` and so on. */
  readonly out: string;
  /** How many pathways to make, each of 5 to 30 random genes. Default 0. */
  readonly pathways?: number;
}

export const SIMULATE_OPTIONS: OptionTable<SimulateOptions> = {
  ...COHORT_OPTIONS,
  out: 'text',
  pathways: 'number',
  signal: 'signal',
  onProgress: 'function',
};

/** The paths that `simulate` wrote, most under the name of the `scan` option that reads them. */
export interface CohortFiles {
  readonly geno: string;
  readonly pheno: string;
  readonly covar?: string;
  readonly genes: string;
  readonly sets: string;
  readonly pathways?: string;
  readonly truth: string;
}

const CHARACTERS_PER_WRITE = 2 ** 20;

async function writeLines(file: WholeFile, lines: Iterable<string>, signal?: AbortSignal): Promise<void> {
  let text = '';
  for (const line of lines) {
    text += `${line}\n`;
    if (text.length < CHARACTERS_PER_WRITE) continue;
    signal?.throwIfAborted();
    await file.write(text);
    text = '';
  }
  await file.write(text);
}

/**
 * Writes a simulated cohort. Genotypes stream to disk, so memory follows the samples and not the variants.
 *
 * @example
 * const { geno, pheno, covar, genes } = await simulate({ out: 'cohort.parquet', samples: 5000, causalSets: 3 });
 * const { rows } = await scan({ geno, pheno, covar, genes });
 */
export async function simulate(options: SimulateOptions): Promise<CohortFiles> {
  const { out } = options;
  const isBed = /\.bed$/i.test(out);
  if (!isBed && !nativeFormatOf(out)) {
    throw new InputError(`Cannot write ${out}: end its name with .parquet, .arrow or .bed, to choose a format.`);
  }
  const design = resolveGenotypeDesign(options);
  if (isBed && design.values === 'real') {
    throw new InputError(`Cannot write ${out}: a bed file holds only calls. Write .parquet or .arrow for real values.`);
  }
  const pathwayCount = checkInteger('--pathways', options.pathways ?? 0, 0, 1_000_000);
  const beside = (name: string): string => `${out.slice(0, out.length - extname(out).length)}.${name}`;
  const files: CohortFiles = {
    geno: out,
    pheno: beside('traits.tsv'),
    ...(options.covariates !== 0 && { covar: beside('covariates.tsv') }),
    genes: beside('genes.txt'),
    sets: beside('sets.txt'),
    ...(pathwayCount > 0 && { pathways: beside('pathways.gmt') }),
    truth: beside('truth.tsv'),
  };
  await checkOutputs([...Object.values(files), ...(isBed ? bedPaths(out).slice(1) : [])]);

  const { geno, traits, covariates, truth } = simulateCohort(options);
  const texts = [
    [files.pheno, sampleLines(geno.samples.iid, traits)],
    [files.covar, sampleLines(geno.samples.iid, covariates)],
    [files.genes, geneLines(design)],
    [files.sets, setLines(design)],
    [files.pathways, pathwayLines(design, pathwayCount)],
    [files.truth, truthLines(truth)],
  ] as const;
  // The texts get their names last, so that a stopped run does not pair new traits with older genotypes.
  const opened: WholeFile[] = [];
  try {
    for (const [path, lines] of texts) {
      if (path === undefined) continue;
      const file = await WholeFile.open(path);
      opened.push(file);
      await writeLines(file, lines, options.signal);
    }
    await (isBed ? writeBed : writeNative)(geno, out, { signal: options.signal, onProgress: options.onProgress });
    for (const file of opened) await file.commit();
  } finally {
    for (const file of opened) await file.discard();
  }
  return files;
}

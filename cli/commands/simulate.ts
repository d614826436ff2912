import type { Command } from 'commander';
import type { SimulateOptions } from '../../commands/simulate.js';
import { addExamples, list, listOf, quietFlag, realNumber, wholeNumber } from '../flags/shared-flags.js';
import { addGenotypeModelFlags, addTraitModelFlags, TRAIT_FAMILIES } from '../flags/simulation-flags.js';
import { Terminal } from '../terminal.js';

async function run({ quiet, ...options }: SimulateOptions & { quiet?: boolean }): Promise<void> {
  const { simulate } = await import('../../commands/simulate.js');
  const { resolveGenotypeDesign } = await import('../../src/simulation/genotype-design.js');
  const { counted } = await import('../summary.js');
  const terminal = new Terminal(quiet);
  const { samples, variants } = resolveGenotypeDesign(options);
  const files = await simulate({
    ...options,
    onProgress: (written) => terminal.progress(written / variants, `${counted(written, 'variant')} written`),
  });
  const paths = Object.values(files).map((path) => `\n  ${path}`);
  terminal.info(`Simulated ${counted(samples, 'sample')} and ${counted(variants, 'variant')}:${paths.join('')}`);
}

export function register(program: Command): void {
  const command = program.command('simulate').description('make a cohort with known effects');
  addGenotypeModelFlags(command)
    .option('--variants <n>', 'how many variants (default: 10000)', wholeNumber(1))
    .option('--chromosomes <n>', 'how many chromosomes share the sets (default: 1)', wholeNumber(1, 22))
    .option('--pathways <n>', 'how many pathways of random sets to write (default: 0)', wholeNumber(0));
  addTraitModelFlags(command)
    .option(
      '--family <a,b>',
      `a trait for each FAMILY or NAME=FAMILY: ${TRAIT_FAMILIES.join(', ')} (default: gaussian)`,
      list,
    )
    .optionsGroup('Signals:')
    .option('--causal-sets <n>', 'how many sets act on each trait (default: 0)', wholeNumber(0))
    .option('--strength <s>', "the sum of a causal set's squared standardised effects (default: 0.05)", realNumber(0))
    .option(
      '--causal-fraction <a,b>',
      'the share of its variants that act; sets take these in turn (default: 0.1)',
      listOf(realNumber(0, 1)),
    )
    .option('--positive-fraction <f>', 'the share of effects that are positive (default: 0.5)', realNumber(0, 1))
    .optionsGroup('Output:')
    .requiredOption('--out <file>', 'NAME.parquet, NAME.arrow or NAME.bed; NAME.traits.tsv and others go beside it')
    .option('--seed <n>', 'the same seed and flags give the same cohort (default: 1)', wholeNumber(0))
    .addOption(quietFlag())
    .action(run);
  addExamples(
    command,
    '# Two traits, each with three causal genes',
    'cauchyflow simulate --samples 5000 --variants 20000 --family height=gaussian,disease=binomial \\',
    '  --case-fraction 0.1 --causal-sets 3 --out cohort.parquet',
    'cauchyflow scan --geno cohort.parquet --pheno cohort.traits.tsv --covar cohort.covariates.tsv \\',
    '  --genes cohort.genes.txt',
  );
}

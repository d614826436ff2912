import type { Command } from 'commander';
import type { CalibrateOptions } from '../../commands/calibrate/calibrate.js';
import {
  addExamples,
  addSetFlags,
  addTestFlags,
  choice,
  listOf,
  quietFlag,
  realNumber,
  tableOutFlag,
  wholeNumber,
} from '../flags/shared-flags.js';
import { addGenotypeModelFlags, addTraitModelFlags, TRAIT_FAMILIES } from '../flags/simulation-flags.js';
import { Terminal } from '../terminal.js';

async function run({ quiet, out, ...options }: CalibrateOptions & { quiet?: boolean; out?: string }): Promise<void> {
  const { CALIBRATION_COLUMNS, calibrate } = await import('../../commands/calibrate/calibrate.js');
  const { listScanInputs } = await import('../../commands/scan/scan-identity.js');
  const { checkOutputs } = await import('../../src/resources/check-outputs.js');
  const { chooseEncoder } = await import('../../src/results/formats/choose-encoder.js');
  const { isStandardOutput, writeTable } = await import('../../src/results/table-writer.js');
  const terminal = new Terminal(quiet);
  if (!isStandardOutput(out)) {
    chooseEncoder(out);
    const inputs = await listScanInputs({
      ...options,
      geno: options.geno ?? [],
      pheno: {},
      family: undefined,
      onProgress: undefined,
    });
    await checkOutputs(
      [out],
      inputs.map(({ path }) => path),
    );
  }
  const rows = await calibrate({
    ...options,
    log: terminal,
    onProgress: (fraction) => terminal.progress(fraction, 'scanning simulated traits'),
  });
  terminal.clear();
  await writeTable(out, CALIBRATION_COLUMNS, rows);
}

export function register(program: Command): void {
  const command = program
    .command('calibrate')
    .description('measure size and power, on simulated genotypes or your own')
    .optionsGroup('What to measure:')
    .option('--draws <n>', 'the least number of draws under the null (default: 10000)', wholeNumber(0))
    .option(
      '--levels <a,b>',
      'count the p-values at or below these (default: 0.05,0.01,0.001)',
      listOf(realNumber(0, 1)),
    )
    .option(
      '--strength <a,b>',
      "measure power at these sums of a set's squared standardised effects",
      listOf(realNumber(0)),
    )
    .option('--power-draws <n>', 'the draws at each strength (default: 500)', wholeNumber(1))
    .option('--causal-fraction <f>', "the share of a set's variants that act (default: 0.1)", realNumber(0, 1))
    .option('--positive-fraction <f>', 'the share of effects that are positive (default: 0.5)', realNumber(0, 1));
  addTraitModelFlags(command)
    .addOption(choice('--family <name>', 'gaussian by default', TRAIT_FAMILIES))
    .option('--rint', 'scan with the rank-based inverse normal transform');
  addGenotypeModelFlags(command)
    .optionsGroup('Your own genotypes:')
    .option('--geno <file...>', 'in any format that scan reads')
    .option('--sample <file>', "a BGEN file's .sample file")
    .option('--keep <file>', 'samples to keep')
    .option('--remove <file>', 'samples to leave out')
    .option('--maf <f>', 'the least minor allele frequency', realNumber(0, 0.5))
    .option('--max-maf <f>', 'the greatest minor allele frequency', realNumber(0, 0.5));
  addTestFlags(addSetFlags(command))
    .optionsGroup('Resources:')
    .option('--threads <n>', 'for the size on your own genotypes (default: the cores of the job)', wholeNumber(1))
    .option('--memory <size>', 'for each scan, such as 4G')
    .option('--tmp <folder>', "for temporary files (default: the system's)")
    .optionsGroup('Output:')
    .addOption(tableOutFlag())
    .addOption(quietFlag())
    .action(run);
  addExamples(
    command,
    '# Do p-values hold on my genotypes, with 2% cases?',
    'cauchyflow calibrate --geno cohort.bed --genes genes.txt --family binomial --case-fraction 0.02',
    '# The power of three tests in a planned study',
    'cauchyflow calibrate --samples 5000 --tests dc,skat,burden --strength 0.005,0.01 --levels 2.5e-6 --draws 0',
  );
}

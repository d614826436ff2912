import type { Command } from 'commander';
import type { WriteKinshipOptions } from '../../commands/kinship.js';
import { addExamples, list, quietFlag } from '../flags/shared-flags.js';
import { Terminal } from '../terminal.js';

async function run({ quiet, ...options }: WriteKinshipOptions & { quiet?: boolean }): Promise<void> {
  const { writeKinship } = await import('../../commands/kinship.js');
  const { counted } = await import('../summary.js');
  const terminal = new Terminal(quiet);
  const { sampleCount } = await writeKinship({ ...options, log: terminal });
  terminal.info(`Wrote the kinship of ${counted(sampleCount, 'sample')} to ${options.out}.`);
}

export function register(program: Command): void {
  const command = program
    .command('kinship')
    .description('compute a kinship matrix from common variants, for scan --kinship')
    .requiredOption('--geno <file...>', 'genotypes of the whole genome, in any format that scan reads')
    .requiredOption('--out <file>', 'the matrix, such as cohort.kinship')
    .option('--keep <file>', 'samples to keep')
    .option('--remove <file>', 'samples to leave out')
    .option('--sample <file>', 'the sample IDs of a BGEN file, or of a table that lacks them')
    .option('--missing <a,b>', 'more codes for a missing value in a table', list)
    .option('--half-calls <rule>', "a VCF's calls such as ./1: missing (default), reference, or haploid on X, Y and MT")
    .option('--pass-only', 'leave out the records of a VCF or .pvar whose FILTER is not PASS')
    .option('--tmp <dir>', 'the folder for temporary files')
    .addOption(quietFlag())
    .action(run);
  addExamples(command, 'cauchyflow kinship --geno array.bed --out cohort.kinship');
}

import type { Command } from 'commander';
import type { ConvertOptions } from '../../commands/convert.js';
import { addExamples, list, quietFlag, wholeNumber } from '../flags/shared-flags.js';
import { Terminal } from '../terminal.js';

async function run({ quiet, ...options }: ConvertOptions & { quiet?: boolean }): Promise<void> {
  const { convert } = await import('../../commands/convert.js');
  const { counted } = await import('../summary.js');
  const terminal = new Terminal(quiet);
  const { sampleCount, variantCount, encoding } = await convert({
    ...options,
    log: terminal,
    onProgress: (written, total) =>
      terminal.progress(total && written / total, `${counted(written, 'variant')} written`),
  });
  const size = `${counted(variantCount, 'variant')} of ${counted(sampleCount, 'sample')}`;
  terminal.info(`Wrote ${size} to ${options.out}, as ${encoding}.`);
}

export function register(program: Command): void {
  const command = program
    .command('convert')
    .description('write genotypes in the native Parquet or Arrow layout')
    .requiredOption('--geno <file...>', 'genotypes in any format that scan reads; - is a VCF on standard input')
    .requiredOption('--out <file>', 'NAME.parquet or NAME.arrow; or NAME.bed, for hard calls')
    .option('--layout <n>', 'the version of the native layout: 1 has rows of one length (default: 2)', wholeNumber(1))
    .option('--sample <file>', 'the sample IDs of a BGEN file, or of a table that lacks them')
    .option('--missing <a,b>', 'more codes for a missing value in a table', list)
    .option('--half-calls <rule>', "a VCF's calls such as ./1: missing (default), reference, or haploid on X, Y and MT")
    .option('--pass-only', 'leave out the records of a VCF or .pvar whose FILTER is not PASS')
    .option('--tmp <dir>', 'the folder for temporary files')
    .addOption(quietFlag())
    .action(run);
  addExamples(
    command,
    'cauchyflow convert --geno cohort.vcf.gz --out cohort.parquet',
    'cauchyflow convert --geno chr*.pgen --out cohort.arrow',
    'bcftools view cohort.bcf | cauchyflow convert --geno - --out cohort.parquet',
  );
}

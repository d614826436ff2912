import type { Command } from 'commander';
import type { ScanToFilesOptions } from '../../commands/scan/scan-to-files.js';
import { addScanFlags } from '../flags/scan-flags.js';
import { addExamples, addOutputFlags, wholeNumber } from '../flags/shared-flags.js';
import { printable } from '../printable.js';
import { noteAtEnd } from '../signals.js';
import { Terminal } from '../terminal.js';

async function run({ quiet, ...options }: ScanToFilesOptions & { quiet?: boolean }): Promise<void> {
  const { scanToFiles } = await import('../../commands/scan/scan-to-files.js');
  const { checkpointPath } = await import('../../src/results/result-files.js');
  const { closingSummary, counted } = await import('../summary.js');
  const terminal = new Terminal(quiet);
  const checkpoint = checkpointPath(options.out);
  let started = false;
  const record = await scanToFiles({
    ...options,
    log: terminal,
    onProgress: ({ fraction, variantsRead, setsDone }) => {
      // After Ctrl-C or a full disk, say that the work is not lost.
      if (!started && checkpoint && !quiet) {
        const note = `Finished sets are kept in ${checkpoint}. To go on, run the same command with --resume.`;
        noteAtEnd(checkpoint, printable(note));
      }
      started = true;
      terminal.progress(fraction, () => `${counted(setsDone, 'set')} done, ${counted(variantsRead, 'variant')} read`);
    },
  });
  terminal.info(closingSummary(record, options, 'Scanned', performance.now()));
}

export function register(program: Command): void {
  const command = program.command('scan').description('test sets of variants against traits');
  addScanFlags(command)
    .optionsGroup('Resources:')
    .option('--threads <n>', 'default: the cores that the job was given, if the memory allows', wholeNumber(1))
    .option('--memory <size>', 'the peak resident memory of the whole process, such as 400M', '1G')
    .option('--tmp <folder>', "for temporary files (default: the system's)")
    .option('--chunk-size <n>', 'the most variants read at once (default: planned from the memory)', wholeNumber(1))
    .option('--shard <i/n>', 'only the i-th of n parts of the sets, from 1; merge joins the parts')
    .option('--resume', 'go on from the checkpoint beside --out, if there is one');
  addOutputFlags(command)
    .option('--write-splits <file>', 'the splits of the samples, in the form that --split-file reads')
    .action(run);
  addExamples(
    command,
    '# Every gene, with covariates and a report',
    'cauchyflow scan --geno cohort.bed --pheno traits.tsv --trait height --covar pcs.tsv \\',
    '  --genes genes.txt --window 10 --out height.tsv --report height.html',
    '# Pathways across files, beside the familiar tests',
    'cauchyflow scan --geno chr*.pgen --pheno traits.tsv --genes genes.txt --pathways kegg.gmt \\',
    '  --tests dc,skat,burden --out pathways.parquet',
    '# Genes from a published GWAS and a reference panel',
    'cauchyflow scan --sumstats height.tsv.gz --geno panel.bed --genes genes.txt \\',
    '  --tests omni,ssq --out genes.tsv',
    '# One of 20 jobs on a cluster',
    'cauchyflow scan --geno cohort.parquet --pheno traits.tsv --genes genes.txt \\',
    '  --memory 2G --threads 4 --shard 3/20 --resume --out part3.tsv',
  );
}

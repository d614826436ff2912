import type { Command } from 'commander';
import type { WorkflowOptions } from '../../commands/workflow.js';
import { addScanFlags } from '../flags/scan-flags.js';
import { addExamples, addOutputFlags, wholeNumber } from '../flags/shared-flags.js';
import { Terminal } from '../terminal.js';

async function run({ quiet, ...options }: WorkflowOptions & { quiet?: boolean }): Promise<void> {
  const { writeWorkflow } = await import('../../commands/workflow.js');
  const log = new Terminal(quiet);
  await writeWorkflow({ ...options, log });
  log.info(`Wrote the workflow to ${options.dir}. In that folder, run one of:`);
  log.info('  snakemake --cores 8         on this machine');
  log.info(
    '  snakemake --profile slurm   through Slurm (Snakemake 8 and later need snakemake-executor-plugin-cluster-generic)',
  );
}

export function register(program: Command): void {
  const command = program
    .command('workflow')
    .description('write a Snakemake workflow that runs a scan as shards, here or on Slurm')
    .optionsGroup('Workflow:')
    .requiredOption('--dir <folder>', 'where the workflow, its shards and its logs go')
    .option('--shards <n>', 'how many jobs share the sets (default: 10)', wholeNumber(1))
    .option('--retries <n>', 'how often a failed job is resumed (default: 3)', wholeNumber(0))
    .option('--no-convert', 'scan VCF and text tables as they are, without converting them first')
    .option('--threads <n>', 'for each job (default: 1)', wholeNumber(1))
    .option('--memory <size>', 'the peak resident memory of each scan (default: 1G)')
    .option('--tmp <folder>', "for each scan's temporary files (default: the node's)");
  addOutputFlags(addScanFlags(command)).action(run);
  addExamples(
    command,
    'cauchyflow workflow --dir job --shards 50 --threads 4 --memory 4G \\',
    '  --geno chr*.vcf.gz --pheno traits.tsv --genes genes.txt --out genes.tsv --report genes.html',
    'cd job && snakemake --profile slurm',
  );
}

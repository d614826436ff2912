import type { Command } from 'commander';
import type { CombineOptions } from '../../commands/combine.js';
import { addExamples, addSetFlags, quietFlag, tableOutFlag } from '../flags/shared-flags.js';
import { Terminal } from '../terminal.js';

async function run({ quiet, out = '-', ...options }: CombineOptions & { quiet?: boolean }): Promise<void> {
  const { combine } = await import('../../commands/combine.js');
  const terminal = new Terminal(quiet);
  const { rows, summary } = await combine({ ...options, out, log: terminal });
  const { variantsUsed, droppedVariants, unmatched } = summary;
  const tested = rows.filter(({ status }) => status === 'ok').length;
  const dropped = Object.entries(droppedVariants).map(([reason, count]) => `${count} (${reason})`);
  terminal.info(`Combined ${variantsUsed} p-values in ${tested} of ${rows.length} sets.`);
  if (dropped.length > 0) terminal.info(`Left out: ${dropped.join(', ')}.`);
  if (unmatched.count === 0) return;
  const examples = unmatched.examples.join(', ');
  terminal.info(
    `${unmatched.count} of the ${unmatched.listed} listed ${unmatched.kind} matched nothing, such as ${examples}.`,
  );
}

export function register(program: Command): void {
  const command = program
    .command('combine')
    .description('combine single-variant p-values into one per gene, pathway or genome')
    .optionsGroup('Data:')
    .requiredOption('--pvalues <file...>', 'results of PLINK, regenie, SAIGE, GWAS-SSF, or any table of variants and p')
    .option('--p-column <name>', 'the column of p-values, where its name is not a usual one')
    .option('--p-scale <scale>', 'what it holds: p, mlog10 (-log10 p), log10, mln or ln (default: by its name)')
    .option('--trait <name>', 'the trait to take, where a file has several')
    .option('--weights <file>', 'variant weights (default: equal)');
  addSetFlags(command)
    .optionsGroup('Output:')
    .addOption(tableOutFlag())
    .option('--report <file.html>', 'plots and a table, in one file')
    .addOption(quietFlag())
    .action(run);
  addExamples(
    command,
    'cauchyflow combine --pvalues height.regenie.gz --genes genes.gtf.gz --window 10 --out genes.tsv',
    'cauchyflow combine --pvalues chr*.glm.linear --genes genes.txt --pathways kegg.gmt',
  );
}

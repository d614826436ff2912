import type { Command } from 'commander';
import type { EnrichOptions } from '../../commands/enrich/enrich-options.js';
import { formatP } from '../../src/results/cells.js';
import { addExamples, quietFlag, realNumber, tableOutFlag } from '../flags/shared-flags.js';
import { Terminal } from '../terminal.js';

const SHOWN = 5;

async function run(
  results: string,
  { quiet, out = '-', ...flags }: EnrichOptions & { quiet?: boolean },
): Promise<void> {
  const { enrich } = await import('../../commands/enrich/enrich.js');
  const terminal = new Terminal(quiet);
  const { rows, summary } = await enrich({ ...flags, results, out, log: terminal });
  for (const trait of Object.keys(summary.genesUsed)) {
    const own = rows.filter((row) => row.trait === trait);
    const tested = own.filter(({ status }) => status === 'ok');
    tested.sort((a, b) => Number(b.mlog10p_competitive) - Number(a.mlog10p_competitive));
    const hits = tested.filter((row) => Number(row.p_competitive) * tested.length < 0.05).length;
    terminal.info(
      `${trait && `${trait}: `}${tested.length} of ${own.length} pathways tested; ${hits} pass Bonferroni at 5%.`,
    );
    for (const row of tested.slice(0, SHOWN))
      terminal.info(
        `  ${formatP(row, 'p_competitive', 2)}  ${row.set} (${row.n_genes} genes, led by ${row.lead_gene})`,
      );
  }
}

export function register(program: Command): void {
  const command = program
    .command('enrich')
    .description("ask whether a pathway's genes are more associated than other genes")
    .argument('<gene-results>', 'the --out file of a scan of genes')
    .optionsGroup('Data:')
    .requiredOption('--geno <file...>', "genotypes for the genes' LD: the scan's own, or its panel")
    .option('--sample <file>', "a BGEN file's .sample file")
    .option('--genes <file>', 'the gene positions that the scan had')
    .option('--sets <file>', 'or the sets that it had')
    .requiredOption('--pathways <gmt>', 'the pathways to test')
    .option('--window <kb>', "widen each gene by this on both sides (default: the scan's)", realNumber(0))
    .option('--maf <f>', "the least minor allele frequency (default: the scan's)", realNumber(0, 0.5))
    .option('--test <name>', 'the test whose p-values are compared: only ssq keeps the size')
    .optionsGroup('Output:')
    .addOption(tableOutFlag())
    .option('--report <file.html>', 'plots, a table and the leading genes, in one file')
    .option('--tmp <folder>', 'the folder for temporary files')
    .addOption(quietFlag())
    .action(run);
  addExamples(
    command,
    'cauchyflow enrich genes.tsv --geno panel.bed --genes genes.txt --pathways kegg.gmt --out pathways.tsv',
  );
}

import type { Command } from 'commander';
import { addExamples, quietFlag } from '../flags/shared-flags.js';
import { Terminal } from '../terminal.js';

export function register(program: Command): void {
  const command = program
    .command('report')
    .description('write plots and a table of results as one HTML file')
    .argument('<results>', 'the --out file of scan, merge or combine')
    .requiredOption('--out <file.html>', 'the file to write')
    .addOption(quietFlag())
    .action(async (results: string, { out, quiet }: { out: string; quiet?: boolean }) => {
      const { writeReport } = await import('../../commands/report.js');
      const log = new Terminal(quiet);
      await writeReport({ results, out, log });
      log.info(`Wrote ${out}.`);
    });
  addExamples(command, 'cauchyflow report genes.tsv --out genes.html');
}

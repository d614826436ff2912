import type { Command } from 'commander';
import type { OutputOptions } from '../../src/results/result-files.js';
import { addExamples, addOutputFlags } from '../flags/shared-flags.js';
import { Terminal } from '../terminal.js';

async function run(parts: string[], { quiet, ...outputs }: OutputOptions & { quiet?: boolean }): Promise<void> {
  const { merge } = await import('../../commands/merge.js');
  const { closingSummary } = await import('../summary.js');
  const terminal = new Terminal(quiet);
  const record = await merge({ ...outputs, parts, log: terminal });
  terminal.info(closingSummary(record, outputs, 'Merged', performance.now()));
}

export function register(program: Command): void {
  const command = program
    .command('merge')
    .description('join the shards of a scan')
    .argument('<part...>', 'the result file of every shard, each with its .run.json beside it');
  addOutputFlags(command).action(run);
  addExamples(command, 'cauchyflow merge part*.tsv --out genes.parquet --report genes.html');
}

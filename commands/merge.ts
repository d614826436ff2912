import type { OptionTable } from '../src/arguments/option-table.js';
import { InputError } from '../src/errors.js';
import { type Log, SILENT } from '../src/log.js';
import { OutputClaim } from '../src/resources/output-claim.js';
import { ScratchFolder } from '../src/resources/scratch.js';
import {
  checkResultFiles,
  claimedFiles,
  OUTPUT_OPTIONS,
  type OutputOptions,
  type ResultFiles,
} from '../src/results/result-files.js';
import { ResultTally } from '../src/results/result-tally.js';
import { rulesOf } from '../src/results/rules.js';
import { type RunRecord, runRecordPath } from '../src/results/run-record.js';
import { checkedRows, mergeSummaries, openParts, type Part, tablePath } from '../src/results/shard-parts.js';
import type { Row } from '../src/results/table.js';
import { writeResults } from './write-results.js';

export interface MergeOptions extends OutputOptions {
  /** The result file of every shard, in any order and format, each with its `.run.json` beside it. */
  readonly parts: readonly string[];
  readonly signal?: AbortSignal;
  readonly log?: Log;
}

export const MERGE_OPTIONS: OptionTable<MergeOptions> = {
  ...OUTPUT_OPTIONS,
  parts: 'texts',
  signal: 'signal',
  log: 'log',
};

const keyOf = ({ set, trait }: Row): string => JSON.stringify([set, trait]);

async function copyParts(parts: readonly Part[], files: ResultFiles, signal?: AbortSignal): Promise<ResultTally> {
  const { tables, summary } = parts[0].record;
  const tally = new ResultTally(tables.results.columns, summary.traits.length);
  const partOf = new Map<string, Part>();
  // Two versions may cut the shards at other places, and then a repeated set can hide a missing one.
  const checkOnce = ({ set, chrom, start, end }: Row, part: Part): void => {
    const key = JSON.stringify([set, chrom, start, end]);
    const first = partOf.get(key) ?? part;
    partOf.set(key, first);
    if (first === part) return;
    throw new InputError(
      `The set ${set} is in both ${first.path} and ${part.path}. Run all shards again with one installation of cauchyflow.`,
    );
  };
  for (const part of parts) {
    // Whatever is among the best of all is among the best of its shard.
    const details = new Map(part.record.topSets.map(({ row, splits, variants }) => [keyOf(row), { splits, variants }]));
    for (const name of (['results', 'splits', 'variants', 'gwas'] as const).filter((name) => files.wants(name))) {
      for await (const row of checkedRows(part, name)) {
        signal?.throwIfAborted();
        if (name === 'results') checkOnce(row, part);
        const printed = await files.write(name, row);
        if (name === 'results') tally.add(printed, () => details.get(keyOf(row)) ?? { splits: [], variants: [] });
      }
    }
  }
  return tally;
}

/**
 * The `merge` command: joins the shards of one scan into the files that the whole scan would have written. Refuses
 * missing, repeated, mismatched or changed shards.
 *
 * @example
 * await merge({ parts: ['part1.tsv', 'part2.tsv'], out: 'genes.parquet' });
 */
export async function merge(options: MergeOptions): Promise<RunRecord> {
  const log = options.log ?? SILENT;
  // A pattern such as part* also matches the records.
  const records = new Set(options.parts.map(runRecordPath));
  const paths = options.parts.filter((path) => !records.has(path));
  const parts = await openParts(paths, log);
  const { version, options: scanOptions, inputs, tables } = parts[0].record;
  const names = (['splits', 'variants', 'gwas'] as const).filter((name) => options[`${name}Out`] !== undefined);
  const details = names.flatMap((name) => parts.map((part) => tablePath(part, name)));
  await checkResultFiles(options, [], [...paths, ...records, ...details, ...inputs.map(({ path }) => path)]);

  const claim = await OutputClaim.take(claimedFiles(options), log);
  const scratch = new ScratchFolder();
  try {
    const run = {
      identity: { version, rules: rulesOf(parts[0].record), options: scanOptions, inputs },
      summary: mergeSummaries(parts),
      columns: {
        results: tables.results.columns,
        splits: tables.splits?.columns,
        variants: tables.variants?.columns,
        gwas: tables.gwas?.columns,
      },
      fill: (files: ResultFiles) => copyParts(parts, files, options.signal),
    };
    return await writeResults(run, options, scratch, log);
  } finally {
    scratch.remove();
    claim.release();
  }
}

import type { OptionTable } from '../src/arguments/option-table.js';
import { InputError } from '../src/errors.js';
import { type Log, SILENT } from '../src/log.js';
import { checkOutputs } from '../src/resources/check-outputs.js';
import { isStandardOutput, openTableWriter } from '../src/results/table-writer.js';
import { loadSets, SET_OPTIONS, type SetOptions } from '../src/sets/load-sets.js';
import type { UnmatchedMembers } from '../src/sets/set-collection.js';
import { loadVariantWeights } from '../src/sets/variant-weights.js';
import { type PValueCounts, readPValues } from '../src/summary/pvalue-file.js';
import { COMBINED_COLUMNS, type CombinedRow, SetTotals } from '../src/summary/set-totals.js';
import type { MemoryTable } from '../src/tables/typed-rows.js';

export type { CombinedRow };

/** Each option is the `combine` flag of the same name, in camel case. */
export interface CombineOptions extends SetOptions {
  /** Files of single-variant results for one trait (`-` is standard input), or columns in memory. */
  readonly pvalues: string | readonly string[] | MemoryTable;
  /** The column of p-values, where its name is not a usual one. */
  readonly pColumn?: string;
  /** A file of variant weights. A variant that has none is left out. */
  readonly weights?: string;
  /** Also writes the rows to this file, in the format of its extension; `-` is standard output. */
  readonly out?: string;
  readonly signal?: AbortSignal;
  readonly log?: Log;
}

export const COMBINE_OPTIONS: OptionTable<CombineOptions> = {
  ...SET_OPTIONS,
  pvalues: ['text', 'texts', 'object'],
  pColumn: 'text',
  weights: 'text',
  out: 'text',
  signal: 'signal',
  log: 'log',
};

export interface CombineSummary {
  readonly rowsRead: number;
  /** The p-values that entered at least one set. */
  readonly variantsUsed: number;
  /** A count per reason. */
  readonly droppedVariants: Readonly<Record<string, number>>;
  readonly unmatched: UnmatchedMembers;
  readonly warnings: readonly string[];
}

/**
 * Cauchy-combines single-variant p-values into one per set (Liu and Xie 2020). It reads each file once, and holds a
 * running sum for each set.
 *
 * @example
 * const { rows } = await combine({ pvalues: 'height.regenie.gz', genes: 'genes.gtf.gz', window: 10 });
 */
export async function combine(options: CombineOptions): Promise<{ rows: CombinedRow[]; summary: CombineSummary }> {
  const { pvalues, out, log = SILENT } = options;
  const inputs: readonly (string | MemoryTable)[] = [pvalues ?? []].flat();
  if (inputs.length === 0) throw new InputError('No p-values were given. Name a file with --pvalues.');
  const repeated = inputs.find((input, at) => inputs.indexOf(input) !== at);
  if (repeated) throw new InputError(`${repeated} is named twice, which would count each of its p-values twice.`);
  const paths = [...inputs, options.sets, options.genes, options.pathways, options.weights].filter(
    (input) => typeof input === 'string',
  );
  if (!isStandardOutput(out)) await checkOutputs([out], paths);
  const writer = out === undefined ? undefined : await openTableWriter(out, COMBINED_COLUMNS);
  try {
    const result = await combineInputs(inputs, options, log);
    for (const row of result.rows) await writer?.write(row);
    await writer?.close();
    return result;
  } finally {
    await writer?.abort();
  }
}

async function combineInputs(
  inputs: readonly (string | MemoryTable)[],
  options: CombineOptions,
  log: Log,
): Promise<{ rows: CombinedRow[]; summary: CombineSummary }> {
  const sets = await loadSets(options, log);
  const totals = new SetTotals(
    sets,
    options.weights === undefined ? undefined : await loadVariantWeights(options.weights, log),
  );
  const counts: PValueCounts = { rows: 0, missing: 0, zeros: 0, otherTests: 0 };
  for (const input of inputs) {
    await readPValues(input, options.pColumn, counts, (batch) => {
      options.signal?.throwIfAborted();
      totals.add(batch);
    });
  }
  const unmatched = sets.unmatched();
  const source = inputs.map((input) => (typeof input === 'string' ? input : 'The table of p-values')).join(', ');
  if (totals.used === 0) throw new InputError(`${source}: ${explainNothingUsed(options, totals)}`);
  const reasons = {
    'row of another test': counts.otherTests,
    'missing p-value': counts.missing,
    'in no set': totals.inNoSet,
    'no weight': totals.withoutWeight,
    'weight of 0': totals.zeroWeight,
  };
  const warnings = findWarnings(counts, totals, unmatched);
  for (const warning of warnings) log.warn(warning);
  const droppedVariants = Object.fromEntries(Object.entries(reasons).filter(([, count]) => count > 0));
  return {
    rows: totals.rows(),
    summary: { rowsRead: counts.rows, variantsUsed: totals.used, droppedVariants, unmatched, warnings },
  };
}

const OTHER_BUILD = 'Check that both use the same genome build and the same kind of variant names.';

function explainNothingUsed({ sets, genes, by, tile }: SetOptions, totals: SetTotals): string {
  if (totals.zeroWeight + totals.withoutWeight > 0)
    return `no variant has a weight above 0 in --weights. ${OTHER_BUILD}`;
  if (totals.inNoSet === 0) return 'there is no p-value to combine.';
  if (sets === undefined && (genes ?? by ?? tile) !== undefined && !totals.sawPositions) {
    return 'no variant has a position. Add CHROM and POS columns, or list the sets by variant ID with --sets.';
  }
  return `none of the ${totals.inNoSet} variants is in any set. ${OTHER_BUILD}`;
}

function findWarnings(
  counts: PValueCounts,
  totals: SetTotals,
  { kind, listed, count, examples }: UnmatchedMembers,
): string[] {
  const warnings: string[] = [];
  if (counts.zeros > 0) {
    warnings.push(
      `${counts.zeros} p-values are exactly 0. Each is taken as 5e-324, the smallest double, and decides its sets. ` +
        'If they were rounded to 0, export more digits or a LOG10P column.',
    );
  }
  if (totals.withoutWeight > 0)
    warnings.push(`${totals.withoutWeight} variants have no weight in --weights, and are left out.`);
  if (kind === 'variants' && count > listed / 2) {
    warnings.push(
      `${count} of the ${listed} variants in the sets have no p-value, such as ${examples.join(', ')}. ${OTHER_BUILD}`,
    );
  }
  return warnings;
}

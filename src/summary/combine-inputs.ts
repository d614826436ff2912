import { InputError } from '../errors.js';
import { keepingWarnings, type Log } from '../log.js';
import { loadSets, type SetOptions } from '../sets/load-sets.js';
import type { UnmatchedMembers } from '../sets/set-collection.js';
import { loadVariantWeights } from '../sets/variant-weights.js';
import type { MemoryTable } from '../tables/typed-rows.js';
import type { CombineSummary } from './combine-record.js';
import { type PValueChoices, PValueCounts, readPValues } from './pvalue-file.js';
import { type CombinedRow, SetTotals } from './set-totals.js';

interface Choices extends SetOptions, PValueChoices {
  readonly weights?: string;
  readonly signal?: AbortSignal;
}

/** Reads the sets, the weights and then each table of p-values once. */
export async function combineInputs(
  inputs: readonly (string | MemoryTable)[],
  options: Choices,
  given: Log,
): Promise<{ rows: CombinedRow[]; summary: CombineSummary }> {
  const { log, warnings } = keepingWarnings(given);
  const sets = await loadSets(options, log);
  const weights = options.weights === undefined ? undefined : await loadVariantWeights(options.weights, log);
  const totals = new SetTotals(sets, weights, (options.genes ?? options.by ?? options.tile) !== undefined);
  const counts = new PValueCounts();
  try {
    for (const input of inputs) {
      await readPValues(input, options, counts, log, (batch) => {
        options.signal?.throwIfAborted();
        totals.add(batch);
      });
    }
  } finally {
    totals.close();
  }
  const unmatched = sets.unmatched();
  const source = inputs.map((input) => (typeof input === 'string' ? input : 'The table of p-values')).join(', ');
  if (totals.used === 0) throw new InputError(`${source}: ${explainNothingUsed(options, counts, totals)}`);
  const reasons = {
    'row of another trait': counts.otherTraits,
    'row of another test': counts.otherTests,
    'missing p-value': counts.missing,
    'no position': totals.unplaced.count,
    'in no set': totals.inNoSet,
    'repeated row': totals.repeated.count,
    'no weight': totals.withoutWeight,
    'weight of 0': totals.zeroWeight,
  };
  if (counts.onY.count > 0)
    log.info(`${counts.onY.count} variants of chromosome 23 are on Y by their IDs, ${counts.onY}.`);
  for (const warning of findWarnings(counts, totals, unmatched)) log.warn(warning);
  const droppedVariants = Object.fromEntries(Object.entries(reasons).filter(([, count]) => count > 0));
  return {
    rows: totals.rows(),
    summary: { rowsRead: counts.rows, variantsUsed: totals.used, droppedVariants, unmatched, warnings },
  };
}

const OTHER_BUILD = 'Check that both use the same genome build and the same kind of variant names.';
const ADD_POSITIONS = 'Add CHROM and POS columns, or list the sets by variant ID with --sets.';

function explainNothingUsed({ trait }: Choices, counts: PValueCounts, totals: SetTotals): string {
  if (counts.rows > 0 && counts.otherTraits === counts.rows)
    return `no row is about the trait ${trait}. Check --trait.`;
  if (totals.zeroWeight + totals.withoutWeight > 0)
    return `no variant has a weight above 0 in --weights. ${OTHER_BUILD}`;
  if (totals.inNoSet > 0) return `none of the ${totals.inNoSet} variants is in any set. ${OTHER_BUILD}`;
  return totals.unplaced.count > 0 ? `no variant has a position. ${ADD_POSITIONS}` : 'there is no p-value to combine.';
}

function* findWarnings(
  { zeros, disagreeing, restarts }: PValueCounts,
  { unplaced, repeated, contradicting, withoutWeight }: SetTotals,
  { kind, listed, count, examples }: UnmatchedMembers,
): Generator<string> {
  if (zeros > 0) {
    yield `${zeros} p-values are exactly 0. Each is taken as 5e-324, the smallest double, and decides its sets. ` +
      'If they were rounded to 0, export more digits or a LOG10P column.';
  }
  if (unplaced.count > 0)
    yield `${unplaced.count} variants have no position and are left out, ${unplaced}. ${ADD_POSITIONS}`;
  if (disagreeing.count > 0)
    yield `${disagreeing.count} variants have an ID that names another chromosome, ${disagreeing}. The column is used.`;
  // X, Y, PAR1 and PAR2 restart at most three times. More is a file in another order.
  if (restarts.count > 0 && restarts.count <= 3) {
    yield `Positions on chromosome 23 start again at a variant ${restarts}, and regenie writes Y as 23 too. ` +
      'All count as X: write Y in CHROM for those that are on Y.';
  }
  if (repeated.count > 0)
    yield `${repeated.count} rows repeat a variant with the same p-value, ${repeated}. Each counts once.`;
  if (contradicting.count > 0) {
    yield `${contradicting.count} rows repeat a variant with another p-value, ${contradicting}, and all are combined. ` +
      'Unless they are different alleles, give the results of one trait and one test.';
  }
  if (withoutWeight > 0) yield `${withoutWeight} variants have no weight in --weights, and are left out.`;
  if (kind === 'variants' && count > listed / 2)
    yield `${count} of the ${listed} variants in the sets have no p-value, such as ${examples.join(', ')}. ${OTHER_BUILD}`;
}

import { defer, finalize, identity, map, mergeMap, Observable, tap } from 'rxjs';
import { accumulateScores } from '../../operators/accumulate-scores.js';
import { combineCauchy } from '../../operators/combine-cauchy.js';
import { filterVariants } from '../../operators/filter-variants.js';
import { materializeSelected } from '../../operators/materialize-selected.js';
import { readGenotypes } from '../../operators/read-genotypes.js';
import { screenSets } from '../../operators/screen-sets.js';
import { spillGenotypes } from '../../operators/spill-genotypes.js';
import { testQuadraticForms } from '../../operators/test-quadratic-forms.js';
import { applyRules, type VariantRules } from '../../src/engine/filter/variant-rules.js';
import type { TraitRange } from '../../src/engine/model/load-study.js';
import { guardedStates } from '../../src/engine/model/panel-study.js';
import type { Study } from '../../src/engine/model/study.js';
import type { Runtime } from '../../src/engine/run/runtime.js';
import { IN_NO_SET, NO_POSITION, type ScanTally, UNWEIGHTED } from '../../src/engine/run/scan-tally.js';
import { applyStates, type FilteredChunk, keepRows } from '../../src/engine/score/scored-chunk.js';
import type { SetSurvey } from '../../src/engine/screen/set-survey.js';
import { GenotypeSpill } from '../../src/formats/spill/genotype-spill.js';
import { variantName } from '../../src/genotypes/chunk.js';
import type { GenotypeSource } from '../../src/genotypes/source.js';
import { HeldResults } from '../../src/results/held-results.js';
import type { SetResult } from '../../src/results/scan-result.js';
import { enrol, type SetCollection } from '../../src/sets/set-collection.js';
import type { SetsElsewhere } from '../../src/sets/sets-elsewhere.js';
import type { ScanBatches } from './scan-batches.js';
import type { ScanOptions } from './scan-options.js';
import type { VariantJoins } from './variant-joins.js';

/** What every batch of a scan's traits works with. */
export interface ScanInputs {
  readonly options: ScanOptions;
  readonly source: GenotypeSource;
  readonly summaries: Study['summaries'];
  readonly batches: ScanBatches;
  readonly sets: SetCollection;
  readonly survey: SetSurvey | undefined;
  /** By set, from the survey. */
  readonly costs: readonly number[] | undefined;
  readonly rules: VariantRules;
  /** The sets that `chr` leaves out. */
  readonly elsewhere: SetsElsewhere | undefined;
  readonly joins: VariantJoins;
  readonly runtime: Runtime;
  readonly wants: (setIndex: number) => boolean;
  readonly tally: ScanTally;
  /** Logs what only a whole reading shows. */
  readonly conclude: () => void;
}

export interface ScanParts extends ScanInputs {
  readonly study: Study;
}

/** Whether a set is left out for these traits. */
export type Skip = (setIndex: number, traits: TraitRange) => boolean;

/** Fails the stream when the signal fires, which releases everything upstream. */
export function abortable<Item>(source: Observable<Item>, signal: AbortSignal | undefined): Observable<Item> {
  return new Observable((subscriber) => {
    signal?.throwIfAborted();
    const abort = (): void => subscriber.error(signal?.reason);
    signal?.addEventListener('abort', abort);
    subscriber.add(() => signal?.removeEventListener('abort', abort));
    return source.subscribe(subscriber);
  });
}

/** The first reading: the variants that the scan wants and its filters keep. */
export function scanChunks(parts: ScanParts, spill: GenotypeSpill | undefined): Observable<FilteredChunk> {
  const { options, source, study, sets, survey, rules, elsewhere, joins, runtime, wants, tally } = parts;
  const { maf, maxMaf, maxMissing, hwe, prune, pruneWindow } = options;

  const countAndList = (chunk: FilteredChunk): FilteredChunk => {
    tally.read(chunk.variants);
    if (!tally.isFirstReading) return applyRules(chunk, rules);
    joins.see(chunk.variants);
    for (let row = 0; row < chunk.variants.index.length; row++) {
      if (rules.onChromosome(chunk.variants, row)) {
        const members = enrol(sets, chunk.variants, row);
        elsewhere?.meetInside(members);
      } else if (!survey) elsewhere?.meetOutside(chunk.variants, row);
    }
    const listed = applyRules(chunk, rules, (reason) => tally.drop(reason));
    const { variants } = listed;
    for (let row = 0; row < variants.index.length; row++) {
      if (sets.setsOf(variants, row).length === 0)
        tally.drop(joins.countIfUnplaced(variants, row) ? NO_POSITION : IN_NO_SET);
      else if (study.weights && study.weights(variants, row) === undefined) {
        tally.drop(UNWEIGHTED);
        joins.unweighted.add(variantName(variants, row));
      }
    }
    options.onProgress?.(tally.progress);
    return listed;
  };
  const keepWanted = map((chunk: FilteredChunk) =>
    keepRows(chunk, (row) => sets.setsOf(chunk.variants, row).some(wants)),
  );

  const { chunkSize } = options;
  const { gwas } = study;
  return abortable(readGenotypes(source, { runtime, chunkSize, chromosomes: rules.chromosomes }), options.signal).pipe(
    map(countAndList),
    // Pruning must see the same variants in every shard, in a set or not.
    prune === undefined ? keepWanted : identity,
    gwas ? map((chunk: FilteredChunk) => applyStates(chunk, guardedStates(gwas, chunk.variants))) : identity,
    spill ? spillGenotypes(spill, { runtime }) : identity,
    filterVariants({ maf, maxMaf, maxMissing, hwe, prune, pruneWindow }, { study, runtime }),
    prune === undefined ? identity : keepWanted,
  );
}

/** The operators of a scan, composed. */
function batchPipeline(parts: ScanParts, batch: TraitRange, allVariants: boolean): Observable<SetResult> {
  const { options, source, study, sets, survey, costs, runtime, wants, tally } = parts;
  const next = (result: SetResult): void => {
    tally.finish(result);
    options.onProgress?.(tally.progress);
  };
  const spill = source.fetch ? undefined : new GenotypeSpill({ tmp: runtime.tmp });
  tally.startBatch(
    batch,
    costs?.map((cost, set) => (wants(set) ? cost : 0)),
  );
  return scanChunks(parts, spill).pipe(
    accumulateScores(study, { runtime, sealed: true }),
    screenSets(sets, study, { runtime, survey, wants }),
    materializeSelected(spill ?? source, { runtime }),
    testQuadraticForms(study, { runtime }),
    combineCauchy(study, { allVariants }),
    map((result) => ({ ...result, traitIndex: batch.first + result.traitIndex })),
    tap(next),
    finalize(() => spill?.close()),
  );
}

/** Every result of one batch of traits, then every result of the next. */
export function resultsByBatch(inputs: ScanInputs, skip: Skip, allVariants: boolean): Observable<SetResult> {
  const wantsFor = (batch: TraitRange) => (set: number) => inputs.wants(set) && !skip(set, batch);
  const results = inputs.batches.each(
    (study, batch) => batchPipeline({ ...inputs, study, wants: wantsFor(batch) }, batch, allVariants),
    (batch) => inputs.sets.definitions.some((_, set) => wantsFor(batch)(set)),
  );
  return abortable(results.pipe(tap({ complete: inputs.conclude })), inputs.options.signal);
}

/** Each set's results together, whatever the batches. Those of all but the last wait on disk. */
export function resultsBySet(inputs: ScanInputs, allVariants: boolean): Observable<SetResult> {
  const results = resultsByBatch(inputs, () => false, allVariants);
  const { first } = inputs.batches.ranges.at(-1) as TraitRange;
  if (first === 0) return results;
  return defer(() => {
    const held = new HeldResults(inputs.runtime.tmp);
    const gather = (result: SetResult): SetResult[] => {
      if (result.traitIndex >= first) return [...held.take(result.setIndex), result];
      held.add(result);
      return [];
    };
    return results.pipe(
      mergeMap(gather),
      finalize(() => held.close()),
    );
  });
}

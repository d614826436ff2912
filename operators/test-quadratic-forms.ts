import type { OperatorFunction } from 'rxjs';
import { untestedForTies } from '../src/engine/missing/report-ties.js';
import { isTiedSet, mayBeTied } from '../src/engine/missing/tied-sets.js';
import { withGivenScores } from '../src/engine/model/panel-study.js';
import type { Study } from '../src/engine/model/study.js';
import { type OperatorOptions, runtimeOf } from '../src/engine/run/runtime.js';
import { checkSecondReading, kindWith } from '../src/engine/score/first-reading.js';
import { nameModels, recordsFor } from '../src/engine/score/kept-records.js';
import { genotypeBytes } from '../src/engine/score/scored-chunk.js';
import { screenedBytes } from '../src/engine/screen/set-screener.js';
import type { MaterializedSet, TestedSet, TestedTrait } from '../src/engine/screen/set-stages.js';
import { packSelections } from '../src/engine/test/packed-selections.js';
import { asksForMemory } from '../src/errors.js';
import { mapPaced } from './map-paced.js';

const lackedMemory = (tested: TestedTrait | undefined): boolean =>
  [tested?.failure, ...(tested?.outcomes ?? [])].some((reason) => typeof reason === 'string' && asksForMemory(reason));

/**
 * Tests each split's selection on its test half, and runs the study's whole-sample tests on the same reading and the
 * same sums. It holds a few sets for each thread, and each thread holds matrices of J₂ × J₂.
 *
 * @example
 * materializedSets.pipe(testQuadraticForms(study), combineCauchy(study));
 */
export function testQuadraticForms(
  study: Study,
  options: OperatorOptions = {},
): OperatorFunction<MaterializedSet, TestedSet> {
  const runtime = runtimeOf(options);
  const { settings, kind } = study;
  const modelsOn = study.models.cursor();
  const test = async (materialized: MaterializedSet): Promise<TestedSet> => {
    const { genotypes, fetched: _, firstReading, kept, ...set } = materialized;
    const traits = set.traits.map(({ failure, selections, states }) =>
      failure ? undefined : { selections: packSelections(selections), states },
    );
    if (traits.every((trait) => !trait)) return { ...set, tests: [] };
    await checkSecondReading(materialized);
    const { name, outsideWeights } = set;
    const models = modelsOn(set.chromosome);
    const { workBytes, aloneWorkBytes } = runtime.plan;
    const job = {
      settings,
      kind: firstReading ? kindWith(kind, genotypes) : kind,
      models: withGivenScores(models, study, set.keys),
      workBytes,
      name,
      genotypes,
      outsideWeights,
      records: recordsFor(kept, nameModels(study, set.chromosome), set.keys.index),
      traits,
    };
    const doubted = traits.map((trait, at) => (mayBeTied(set.traits[at].meanExcess) ? trait : undefined));
    if (doubted.some((trait) => trait)) {
      const logPs = await runtime.run('ties', { ...job, records: undefined, traits: doubted });
      const tied = logPs.map((logP, at) => isTiedSet(logP, set.traits[at].meanExcess));
      set.traits = set.traits.map((trait, at) => (tied[at] ? untestedForTies(trait) : trait));
      for (const at of tied.keys()) if (tied[at]) traits[at] = undefined;
    }
    if (set.masks) {
      const maskJob = { ...job, masks: set.masks.masks };
      const masked = await runtime.run('masks', maskJob);
      const lacked = masked.some((own) =>
        own?.masks.some(({ tested }) => typeof tested !== 'string' && lackedMemory(tested)),
      );
      if (aloneWorkBytes <= workBytes || !lacked) return { ...set, tests: [], masked };
      return { ...set, tests: [], masked: await runtime.runAlone('masks', { ...maskJob, workBytes: aloneWorkBytes }) };
    }
    const tests = await runtime.run('test', job);
    if (aloneWorkBytes <= workBytes || !tests.some(lackedMemory)) return { ...set, tests };
    // Whether a set gets a p must not depend on the number of threads.
    return { ...set, tests: await runtime.runAlone('test', { ...job, workBytes: aloneWorkBytes }) };
  };
  return mapPaced(test, {
    runtime,
    concurrency: runtime.concurrency,
    bytes: (set) => set.genotypes.reduce((total, part) => total + genotypeBytes(part), screenedBytes(set)),
  });
}

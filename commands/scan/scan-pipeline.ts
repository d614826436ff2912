import { defer, finalize, identity, map, type Observable } from 'rxjs';
import { accumulateScores } from '../../operators/accumulate-scores.js';
import { combineCauchy } from '../../operators/combine-cauchy.js';
import { filterVariants } from '../../operators/filter-variants.js';
import { materializeSelected } from '../../operators/materialize-selected.js';
import { readGenotypes } from '../../operators/read-genotypes.js';
import { screenSets } from '../../operators/screen-sets.js';
import { spillGenotypes } from '../../operators/spill-genotypes.js';
import { testQuadraticForms } from '../../operators/test-quadratic-forms.js';
import type { FilterOptions } from '../../src/engine/filter/filter-options.js';
import { applyRules, type VariantRules } from '../../src/engine/filter/variant-rules.js';
import type { Study } from '../../src/engine/model/study.js';
import type { Runtime } from '../../src/engine/run/runtime.js';
import { IN_NO_SET, type ScanTally, UNWEIGHTED } from '../../src/engine/run/scan-tally.js';
import { type FilteredChunk, keepRows } from '../../src/engine/score/scored-chunk.js';
import type { SetSurvey } from '../../src/engine/screen/set-survey.js';
import { GenotypeSpill } from '../../src/formats/spill/genotype-spill.js';
import type { GenotypeSource } from '../../src/genotypes/source.js';
import type { SetResult } from '../../src/results/scan-result.js';
import { rememberMembers } from '../../src/sets/remember-members.js';
import type { SetCollection } from '../../src/sets/set-collection.js';

export interface ScanParts {
  readonly source: GenotypeSource;
  readonly study: Study;
  readonly sets: SetCollection;
  readonly survey: SetSurvey | undefined;
  readonly rules: VariantRules;
  readonly filters: FilterOptions;
  readonly runtime: Runtime;
  readonly chunkSize: number | undefined;
  readonly wants: (setIndex: number) => boolean;
  readonly allVariants: boolean;
  readonly tally: ScanTally;
  readonly onChunk: () => void;
}

/** The operators of a scan, composed. */
export function scanPipeline(parts: ScanParts): Observable<SetResult> {
  const { source, study, survey, rules, runtime, chunkSize, wants, allVariants, tally } = parts;
  const sets = rememberMembers(parts.sets);
  const { maf, maxMaf, maxMissing, hwe, prune, pruneWindow } = parts.filters;

  const countAndList = (chunk: FilteredChunk): FilteredChunk => {
    tally.read(chunk.variants);
    // Tiles are numbered as they are first seen, which must not depend on when screening looks up an unlisted variant.
    if (rules.unlisted && !survey)
      for (let row = 0; row < chunk.variants.index.length; row++)
        if (rules.onChromosome(chunk.variants, row)) sets.setsOf(chunk.variants, row);
    const listed = applyRules(chunk, rules, (reason) => tally.drop(reason));
    const { variants } = listed;
    for (let row = 0; row < variants.index.length; row++) {
      if (sets.setsOf(variants, row).length === 0) tally.drop(IN_NO_SET);
      else if (study.weights && study.weights(variants, row) === undefined) tally.drop(UNWEIGHTED);
    }
    parts.onChunk();
    return listed;
  };
  const keepWanted = map((chunk: FilteredChunk) =>
    keepRows(chunk, (row) => sets.setsOf(chunk.variants, row).some(wants)),
  );

  return defer(() => {
    const spill = source.fetch ? undefined : new GenotypeSpill({ tmp: runtime.tmp });
    const chunks = readGenotypes(source, { runtime, chunkSize, chromosomes: rules.chromosomes }).pipe(
      map(countAndList),
      // Pruning must see the same variants in every shard, in a set or not.
      prune === undefined ? keepWanted : identity,
      spill ? spillGenotypes(spill, { runtime }) : identity,
      filterVariants({ maf, maxMaf, maxMissing, hwe, prune, pruneWindow }, { study, runtime }),
      prune === undefined ? identity : keepWanted,
    );
    return chunks.pipe(
      accumulateScores(study, { runtime }),
      screenSets(sets, study, { runtime, survey, wants }),
      materializeSelected(spill ?? source, { runtime }),
      testQuadraticForms(study, { runtime }),
      combineCauchy(study, { allVariants }),
      finalize(() => spill?.close()),
    );
  });
}

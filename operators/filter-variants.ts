import { defer, type MonoTypeOperatorFunction, map, type Observable } from 'rxjs';
import type { OptionTable } from '../src/arguments/option-table.js';
import type { FilterOptions } from '../src/engine/filter/filter-options.js';
import { checkFilters, filtersSingly, GenotypeFilters } from '../src/engine/filter/genotype-filters.js';
import { applyRules, loadVariantRules, type VariantRules } from '../src/engine/filter/variant-rules.js';
import type { Study } from '../src/engine/model/study.js';
import { OPERATOR_OPTIONS, type OperatorOptions, runtimeOf } from '../src/engine/run/runtime.js';
import { chunkBytes } from '../src/engine/score/scored-chunk.js';
import type { GenotypeChunk } from '../src/genotypes/chunk.js';
import { mapPaced } from './map-paced.js';

export interface FilterVariantsOptions extends OperatorOptions {
  /** Count over each trait's analysed samples. Without it, all samples count. */
  readonly study?: Study;
}

export const FILTER_VARIANTS_OPTIONS: OptionTable<FilterVariantsOptions> = {
  ...OPERATOR_OPTIONS,
  study: 'study',
};

/**
 * Drops variants by chromosome, list, missingness, Hardy–Weinberg equilibrium and frequency, and then prunes by LD. With
 * a study, a variant that only some traits can use stays, marked for `accumulateScores`. It holds a few chunks for each
 * thread, and one pruning window.
 *
 * @example
 * readGenotypes(source).pipe(filterVariants({ maf: 0.01, hwe: 1e-6 }, { study }));
 */
export function filterVariants(
  filters: FilterOptions,
  options: FilterVariantsOptions = {},
): MonoTypeOperatorFunction<GenotypeChunk> {
  const runtime = runtimeOf(options);
  const pacing = { runtime, concurrency: runtime.concurrency, bytes: chunkBytes };
  checkFilters(filters, options.study?.kind.countsAlleles ?? true);
  return (source) =>
    defer(() => {
      const state = new GenotypeFilters(filters, options.study, runtime);
      let chunks: Observable<GenotypeChunk> = source;
      if ((filters.chr ?? filters.extract ?? filters.exclude) !== undefined) {
        let rules: VariantRules | undefined;
        const byRules = async (chunk: GenotypeChunk): Promise<GenotypeChunk> => {
          rules ??= await loadVariantRules(filters);
          return applyRules(chunk, rules);
        };
        chunks = chunks.pipe(mapPaced(byRules, { ...pacing, concurrency: 1 }));
      }
      if (filtersSingly(filters)) chunks = chunks.pipe(mapPaced((chunk) => state.filter(chunk), pacing));
      if (filters.prune === undefined) return chunks;
      return chunks.pipe(
        mapPaced((chunk) => state.link(chunk), pacing),
        map((linked) => state.prune(linked)),
      );
    });
}

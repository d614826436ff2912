import { mergeMap, type OperatorFunction, pipe } from 'rxjs';
import { withGivenScores } from '../src/engine/model/panel-study.js';
import type { Study } from '../src/engine/model/study.js';
import { UNLISTED, USED } from '../src/engine/model/variant-state.js';
import { type OperatorOptions, runtimeOf } from '../src/engine/run/runtime.js';
import { kindWith, noteChunk } from '../src/engine/score/first-reading.js';
import { keptBytesPerVariant, nameModels } from '../src/engine/score/kept-records.js';
import { screensLater } from '../src/engine/score/score-job.js';
import {
  applyStates,
  byChromosome,
  chunkBytes,
  type FilteredChunk,
  type ScoredChunk,
} from '../src/engine/score/scored-chunk.js';
import { InputError } from '../src/errors.js';
import { chromosomeKey } from '../src/genotypes/chromosome.js';
import type { GenotypeChunk } from '../src/genotypes/chunk.js';
import { mapPaced } from './map-paced.js';

export interface AccumulateOptions extends OperatorOptions {
  /** @internal No operator of the user's is in the pipeline, so its two readings need no comparing. */
  readonly sealed?: boolean;
}

function withoutUnweighted(chunk: FilteredChunk, { weights }: Study): FilteredChunk {
  if (!weights) return chunk;
  const { variants } = chunk;
  return applyStates(chunk, [
    Uint8Array.from(variants.id, (_, row) => (weights(variants, row) === undefined ? UNLISTED : USED)),
  ]);
}

/**
 * Gives every variant its training score in every split, for every trait, and lets its genotypes go. With outside
 * weights, a variant that has none is dropped. It holds a few chunks for each thread.
 *
 * @example
 * readGenotypes(source).pipe(accumulateScores(study), screenSets(sets, study));
 */
export function accumulateScores(
  study: Study,
  options: AccumulateOptions = {},
): OperatorFunction<GenotypeChunk, ScoredChunk> {
  const runtime = runtimeOf(options);
  const { settings, kind, weights } = study;
  const scoreBytes = 16 * study.traits.length * (2 + settings.splits * settings.repeats);
  const recordBytes = keptBytesPerVariant(study.outlines);
  // A set may straddle two chunks.
  const keepsRecords = (count: number): boolean =>
    !screensLater(settings) && 2 * count * recordBytes <= runtime.plan.recentBytes;
  const heldBytes = (count: number): number => count * (scoreBytes + (keepsRecords(count) ? recordBytes : 0));
  const modelsOn = study.models.cursor();
  const score = async (chunk: FilteredChunk): Promise<ScoredChunk> => {
    const { variants, genotypes, filtered, removed, recoders } = chunk;
    if (variants.index.length === 0) return { variants, scores: [], removed };
    if (recoders?.length && study.gwas)
      throw new InputError(
        "mapGenotypes does not go with sumstats: it would change the panel's LD, but not the GWAS's scores.",
      );
    const note = options.sealed ? undefined : noteChunk(chunk, kind);
    const outsideWeights = weights && variants.index.map((_, row) => weights(variants, row) as number);
    const chromosome = chromosomeKey(variants.chrom[0]);
    const models = modelsOn(chromosome);
    const { workBytes } = runtime.plan;
    const { scores, records } = await runtime.run('score', {
      settings,
      kind: recoders ? kindWith(kind, [genotypes]) : kind,
      models: withGivenScores(models, study, variants),
      workBytes,
      genotypes,
      outsideWeights,
      filtered,
      keepsRecords: keepsRecords(variants.index.length),
    });
    const kept = records && { models: nameModels(study, chromosome), index: variants.index, values: records };
    return { variants, scores, outsideWeights, removed, kept, note };
  };
  return pipe(
    mergeMap((chunk: GenotypeChunk) => {
      const weighted = withoutUnweighted(chunk, study);
      // Leave-one-chromosome-out predictions give each chromosome its own null models.
      return study.leavesOutChromosomes ? byChromosome(weighted) : [weighted];
    }),
    mapPaced(score, {
      runtime,
      concurrency: runtime.concurrency,
      bytes: (chunk) => chunkBytes(chunk) + heldBytes(chunk.variants.index.length),
    }),
  );
}

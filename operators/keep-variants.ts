import { type MonoTypeOperatorFunction, map } from 'rxjs';
import { UNLISTED, USED } from '../src/engine/model/variant-state.js';
import { applyStates } from '../src/engine/score/scored-chunk.js';
import { InputError } from '../src/errors.js';
import type { GenotypeChunk } from '../src/genotypes/chunk.js';

/** One row of a `VariantTable`. */
export interface Variant {
  readonly index: number;
  readonly chrom: string;
  readonly pos: number;
  readonly id: string;
  readonly ref: string;
  readonly alt: string;
}

/**
 * Drops the variants that `keeps` refuses, which their sets count in `n_filtered`. It decodes nothing and holds nothing.
 *
 * @example
 * run.chunks.pipe(keepVariants((variant) => variant.pos > 1e6), accumulateScores(run));
 */
export function keepVariants(keeps: (variant: Variant) => boolean): MonoTypeOperatorFunction<GenotypeChunk> {
  return map((chunk) => {
    const { index, chrom, pos, id, ref, alt } = chunk.variants;
    const states = Uint8Array.from(index, (own, row) => {
      const answer: unknown = keeps({
        index: own,
        chrom: chrom[row],
        pos: pos[row],
        id: id[row],
        ref: ref[row],
        alt: alt[row],
      });
      if (answer instanceof Promise)
        throw new InputError('keepVariants: the function must return true or false, not a promise.');
      return answer ? USED : UNLISTED;
    });
    return applyStates(chunk, [states]);
  });
}

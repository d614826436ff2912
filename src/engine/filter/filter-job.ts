import type { Genotypes } from '../../genotypes/chunk.js';
import { kernelArena } from '../../kernels/kernels.js';
import { hardyWeinbergP } from '../../stats/hardy-weinberg.js';
import type { Layout } from '../model/layout.js';
import { WHOLE } from '../model/shapes.js';
import type { GenotypeKind } from '../model/study.js';
import { OFTEN_MISSING, OUT_OF_EQUILIBRIUM, TOO_COMMON, TOO_RARE, USED } from '../model/variant-state.js';
import { storeBytesOf } from '../run/work-memory.js';
import { Arranger, type Tally } from '../sums/arranger.js';
import { Grams } from '../sums/gram.js';
import { VariantGroup } from '../sums/variant-group.js';
import { VariantReader } from '../sums/variant-reader.js';
import type { FilterOptions } from './filter-options.js';

/** A job on the genotypes of one group of samples, whose layout has an intercept and nothing else. */
interface SampleJob {
  readonly genotypes: readonly Genotypes[];
  readonly kind: GenotypeKind;
  readonly layout: Layout;
  readonly workBytes: number;
}

export interface FilterJob extends SampleJob {
  readonly limits: Pick<FilterOptions, 'maf' | 'maxMaf' | 'maxMissing' | 'hwe'>;
  /** 1 for the variants on which to run the Hardy–Weinberg test. */
  readonly diploid: Uint8Array;
}

export interface LinkageJob extends SampleJob {
  readonly threshold: number;
  readonly window: number;
}

/** A figure that equals its limit, but for rounding, passes. */
const SLACK = 1e-12;

function judge(tally: Tally, sampleCount: number, { limits }: FilterJob, diploid: boolean): number {
  const { maf = 0, maxMaf = 1, maxMissing = 1, hwe = 0 } = limits;
  const { observed, minorCount, zeros, ones, twos } = tally;
  if ((sampleCount - observed) / sampleCount > maxMissing + SLACK) return OFTEN_MISSING;
  if (hwe > 0 && diploid && hardyWeinbergP(ones, zeros, twos) < hwe) return OUT_OF_EQUILIBRIUM;
  const frequency = observed > 0 ? minorCount / (2 * observed) : 0;
  if (maf > 0 && frequency < maf - SLACK) return TOO_RARE;
  return maxMaf < 1 && frequency > maxMaf + SLACK ? TOO_COMMON : USED;
}

/** Each variant's state after the filters that look at it alone. */
export function filterChunk(job: FilterJob): Promise<Uint8Array> {
  const reader = new VariantReader(job.genotypes, job.kind);
  const states = new Uint8Array(reader.count);
  return kernelArena().scopeAsync(async () => {
    await new Arranger(reader, job.layout).inBatches(
      [...states.keys()],
      storeBytesOf(job.workBytes),
      ({ tallies }, first) => {
        tallies.forEach((tally, at) => {
          states[first + at] = judge(tally, job.layout.places.length, job, job.diploid[first + at] === 1);
        });
      },
    );
    return states;
  });
}

/** For each variant, how far back lies each variant in its window whose r² with it exceeds the threshold. */
export function findLinked(job: LinkageJob): Promise<number[][]> {
  const { layout, threshold, window } = job;
  const arena = kernelArena();
  const reader = new VariantReader(job.genotypes, job.kind);
  const linked = Array.from({ length: reader.count }, (): number[] => []);
  const step = Math.max(window, 32);
  return arena.scopeAsync(async () => {
    const arranger = new Arranger(reader, layout);
    for (let first = 1; first < reader.count; first += step) {
      const start = Math.max(0, first - window + 1);
      const rows = Array.from({ length: Math.min(reader.count, first + step) - start }, (_, at) => start + at);
      await arena.scopeAsync(async () => {
        const group = await VariantGroup.load(arranger, layout, rows, [WHOLE], storeBytesOf(job.workBytes));
        const grams = await Grams.sum(group, [WHOLE]);
        const matrix = arena.doubles(grams.correlation(WHOLE, [...rows.keys()]), rows.length ** 2);
        for (let member = first - start; member < rows.length; member++) {
          for (let back = 1; back < window && back <= member; back++) {
            if (matrix[member * rows.length + member - back] ** 2 > threshold + SLACK)
              linked[start + member].push(back);
          }
        }
      });
    }
    return linked;
  });
}

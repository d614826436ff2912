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
import { DIPLOID, needsSex, SexTallies, type VariantFigures } from './sex-chromosomes.js';

/** A job on the genotypes of one group of samples, whose layout has an intercept and nothing else. */
interface SampleJob {
  readonly genotypes: readonly Genotypes[];
  readonly kind: GenotypeKind;
  readonly layout: Layout;
  readonly workBytes: number;
}

export interface FilterJob extends SampleJob {
  readonly limits: Pick<FilterOptions, 'maf' | 'maxMaf' | 'maxMissing' | 'hwe'>;
  /** For each variant, a code of `inheritanceOf`. */
  readonly inheritance: Uint8Array;
  readonly sexes?: Uint8Array;
}

export interface LinkageJob extends SampleJob {
  readonly threshold: number;
  readonly window: number;
}

/** A figure that equals its limit, but for rounding, passes. */
const SLACK = 1e-12;

function figuresOf(
  { observed, minorCount, zeros, ones, twos }: Tally,
  sampleCount: number,
  inheritance: number,
): VariantFigures {
  return {
    missingShare: (sampleCount - observed) / sampleCount,
    minorFrequency: observed > 0 ? minorCount / (2 * observed) : 0,
    // The test would take single copies for an excess of homozygotes.
    equilibriumP: () => (inheritance === DIPLOID ? hardyWeinbergP(ones, zeros, twos) : 1),
  };
}

function judge(
  { missingShare, minorFrequency: frequency, equilibriumP }: VariantFigures,
  { limits }: FilterJob,
): number {
  const { maf = 0, maxMaf = 1, maxMissing = 1, hwe = 0 } = limits;
  if (missingShare > maxMissing + SLACK) return OFTEN_MISSING;
  if (hwe > 0 && equilibriumP() < hwe) return OUT_OF_EQUILIBRIUM;
  if (maf > 0 && frequency < maf - SLACK) return TOO_RARE;
  return maxMaf < 1 && frequency > maxMaf + SLACK ? TOO_COMMON : USED;
}

/** Each variant's state after the filters that look at it alone. */
export function filterChunk(job: FilterJob): Promise<Uint8Array> {
  const reader = new VariantReader(job.genotypes, job.kind);
  const states = new Uint8Array(reader.count);
  const { layout, inheritance, sexes } = job;
  const isBySex = (row: number): boolean => sexes !== undefined && needsSex(inheritance[row]);
  const [bySex, alike]: number[][] = [[], []];
  for (let row = 0; row < reader.count; row++) (isBySex(row) ? bySex : alike).push(row);
  return kernelArena().scopeAsync(async () => {
    if (sexes && bySex.length > 0) {
      const tallies = new SexTallies(
        sexes,
        (sample) => layout.placeOf[sample] >= 0,
        bySex.map((row) => inheritance[row]),
      );
      await reader.stream(bySex, tallies);
      for (const [at, row] of bySex.entries()) states[row] = judge(tallies.figures[at], job);
    }
    const tallies = await new Arranger(reader, layout).tallies(alike, storeBytesOf(job.workBytes));
    for (let at = 0; at < alike.length; at++)
      states[alike[at]] = judge(figuresOf(tallies[at], layout.places.length, inheritance[alike[at]]), job);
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

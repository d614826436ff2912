import { type Address, kernelArena } from '../../kernels/kernels.js';
import { pooledDoubles } from '../../stats/pooled-doubles.js';
import type { Scores, WeightedSum } from '../../stats/set-test.js';
import { fillingOf } from '../missing/filled-calls.js';
import type { Layout } from '../model/layout.js';
import { projectColumn } from '../sums/column-scores.js';
import { CarrierSum, type Carriers, carriersIn } from '../sums/subsample-carriers.js';
import type { VariantGroup } from '../sums/variant-group.js';
import type { Calibration } from './calibration.js';

/** Calls `use` with the descriptor of the variant at each of these places. */
export type Visit = (places: readonly number[], use: (descriptor: Address, place: number) => void) => Promise<void>;

/** The places are those among `members`, whose order need not be the group's. */
export function visitorOf(group: VariantGroup, members: readonly number[]): Visit {
  return (places, use) => {
    const rising = places.toSorted((a, b) => members[a] - members[b]);
    return group.visit(
      rising.map((place) => members[place]),
      (descriptor, at) => use(descriptor, rising[at]),
    );
  };
}

/** Some variants' scores for one trait in one subsample, with their saddlepoint steps. */
export class SubsampleScores implements Scores {
  readonly rawZ: Float64Array;
  readonly z: Float64Array;
  /** 1/√V */
  readonly inverses: Float64Array;
  /** The range of each variant's values over √V. */
  private readonly ranges: Float64Array;
  /** The places of stepped variants whose filled calls are tied to the trait. */
  private readonly tied = new Set<number>();

  constructor(
    readonly layout: Layout,
    readonly subsample: number,
    readonly trait: number,
    readonly calibration: Calibration,
    count: number,
  ) {
    this.rawZ = pooledDoubles(count);
    this.z = pooledDoubles(count);
    this.inverses = pooledDoubles(count);
    this.ranges = pooledDoubles(count);
  }

  /** Takes the scores of these members, which fill the places from `first`. */
  async collect(group: VariantGroup, members: readonly number[], first = 0): Promise<void> {
    const { layout, subsample, calibration, rawZ, z, inverses, ranges } = this;
    const records = group.recordsOf(subsample);
    const extreme: number[] = [];
    for (let at = 0, place = first; at < members.length; at++, place++) {
      inverses[place] = records.inverseDeviation(members[at]);
      ranges[place] = records.range(members[at]) * inverses[place];
      rawZ[place] = calibration.scale * records.score(members[at], this.trait);
      z[place] = rawZ[place];
      if (calibration.matters(rawZ[place], ranges[place])) extreme.push(at);
    }
    const { step } = calibration;
    if (!step || extreme.length === 0) return;
    const arena = kernelArena();
    await visitorOf(group, members)(extreme, (descriptor, at) =>
      arena.scope(() => {
        const filling = fillingOf(layout, subsample, descriptor, group.tallies[members[at]]);
        if (filling.isTied) this.tied.add(first + at);
        const carriers = carriersIn(layout, subsample, descriptor);
        const coordinates = records.coordinates(members[at]);
        const projection = { coordinates, variance: inverses[first + at] ** -2 };
        const raw = rawZ[first + at];
        z[first + at] = calibration.stepped(raw, step.logP(carriers, projection, raw / calibration.scale, filling));
      }),
    );
  }

  /** As `ScoreData.stepSum`. */
  async stepSum(visit: Visit, sum: WeightedSum): Promise<number | undefined> {
    const { layout, subsample, trait, calibration } = this;
    const { step } = calibration;
    if (!step) return undefined;
    const { coefficients, places, variance } = sum;
    let raw = 0;
    let rangeBound = 0;
    let allele = Number.POSITIVE_INFINITY;
    for (let at = 0; at < coefficients.length; at++) {
      const share = coefficients[at] / Math.sqrt(variance);
      raw += share * this.rawZ[places?.[at] ?? at];
      if (share !== 0) allele = Math.min(allele, Math.abs(coefficients[at]) * this.inverses[places?.[at] ?? at]);
      rangeBound += Math.abs(share) * this.ranges[places?.[at] ?? at];
    }
    if (!calibration.mattersForSum(raw, rangeBound)) return undefined;
    const isTied = [...this.tied].some((place) => !places || places.includes(place));
    return this.withSum(visit, sum, (carriers) => {
      const projection = projectColumn(layout, subsample, trait, carriers);
      if (projection.variance === 0) return undefined;
      return calibration.stepped(raw, step.logP(carriers, projection, raw / calibration.scale, { allele, isTied }));
    });
  }

  /** The variance of Σ coefficients_j z_j, from that sum of the genotypes. */
  sumVariance(visit: Visit, coefficients: Float64Array): Promise<number> {
    const { layout, subsample, trait } = this;
    return this.withSum(
      visit,
      { coefficients },
      (carriers) => projectColumn(layout, subsample, trait, carriers).variance,
    );
  }

  private withSum<Result>(
    visit: Visit,
    { coefficients, places }: Omit<WeightedSum, 'variance'>,
    use: (carriers: Carriers) => Result,
  ): Promise<Result> {
    return kernelArena().scopeAsync(async () => {
      const sum = new CarrierSum(this.layout, this.subsample);
      await visit(places ?? Array.from(coefficients, (_, place) => place), (descriptor, place) =>
        sum.add(descriptor, coefficients[places?.indexOf(place) ?? place] * this.inverses[place]),
      );
      return use(sum.carriers());
    });
  }
}

import { varianceOf } from '../../stats/correlation.js';
import type { Design, Family, NullFit } from '../../stats/null-models/null-model.js';
import type {
  BurdenScore,
  Correlation,
  IndividualData,
  PanelFit,
  SetScores,
  WeightedSum,
} from '../../stats/set-test.js';
import type { Spectrum } from '../../stats/tails/quadratic-form.js';
import type { GroupModel } from '../model/group-model.js';
import { subsampleScale } from '../model/layout.js';
import { WHOLE } from '../model/shapes.js';
import type { SubsampleScores, Visit } from './subsample-scores.js';

/** How the tests of one set reach its genotypes and its correlation. The traits of a group share it. */
export interface SetAccess {
  readonly spareBytes: number;
  readonly visit: Visit;
  /** Whether a sum's variance comes from the correlation. It depends on the set and the tests alone. */
  readonly sumsByMatrix: boolean;
  correlation(): Promise<Correlation>;
  spectrum(scales: Float64Array): Promise<Spectrum>;
  genotypes(first: number, count: number): Promise<Float64Array>;
}

/** One set and one trait on the whole sample, as tests see it. */
export class WholeSampleData implements IndividualData {
  readonly scores: SetScores;
  readonly freedom: number;
  readonly stepsJointly: boolean;
  readonly spareBytes: number;
  readonly family: Family;
  readonly dispersion: number;

  constructor(
    private readonly model: GroupModel,
    private readonly own: SubsampleScores,
    variants: Pick<SetScores, 'frequency' | 'spread' | 'weights'>,
    private readonly access: SetAccess,
    readonly panel?: PanelFit,
    readonly burden?: BurdenScore,
  ) {
    const { z, rawZ, inverses, calibration } = own;
    this.family = model.family;
    this.freedom = calibration.freedom;
    this.stepsJointly = calibration.stepsJointly;
    this.spareBytes = access.spareBytes;
    this.dispersion = (calibration.scale * subsampleScale(own.layout, WHOLE, own.trait)) ** -2;
    const root = Math.sqrt(this.dispersion);
    this.scores = { ...variants, z, rawZ, inverses, scale: inverses.map((inverse) => root / inverse) };
  }

  get design(): Design {
    return (this.model.individuals as NonNullable<GroupModel['individuals']>).design;
  }

  get fit(): NullFit {
    return (this.model.individuals as NonNullable<GroupModel['individuals']>).fits[this.own.trait];
  }

  correlation(): Promise<Correlation> {
    return this.access.correlation();
  }

  spectrum(scales: Float64Array): Promise<Spectrum> {
    return this.access.spectrum(scales);
  }

  genotypes(first: number, count: number): Promise<Float64Array> {
    return this.access.genotypes(first, count);
  }

  stepSum(sum: WeightedSum): Promise<number | undefined> {
    return this.own.stepSum(this.access.visit, sum);
  }

  async sumVariance(coefficients: Float64Array): Promise<number> {
    const { access } = this;
    if (access.sumsByMatrix) return varianceOf(await access.correlation(), coefficients);
    return this.own.sumVariance(access.visit, coefficients);
  }
}

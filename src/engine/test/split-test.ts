import { UntestableError } from '../../errors.js';
import { type Address, kernelArena } from '../../kernels/kernels.js';
import { crossValidatedPenalty, positiveDefiniteCorrelation } from '../../stats/pdsoft.js';
import { pooledCopy, pooledDoubles } from '../../stats/pooled-doubles.js';
import { mixSeed } from '../../stats/random.js';
import type { SplitData } from '../../stats/set-test.js';
import type { GroupModel } from '../model/group-model.js';
import { type Layout, samplesOf, subsampleSize } from '../model/layout.js';
import { splittingTestOf } from '../model/settings.js';
import { testHalf, WHOLE } from '../model/shapes.js';
import { syntheticScores } from '../model/synthetic-splits.js';
import { ROTHMAN_BYTES, spareBytesOf } from '../run/work-memory.js';
import type { JobContext } from '../score/score-job.js';
import type { Selection } from '../screen/set-stages.js';
import { type Grams, mirrored } from '../sums/gram.js';
import type { VariantGroup } from '../sums/variant-group.js';
import { ArenaCorrelation } from './arena-correlation.js';
import { Calibration } from './calibration.js';
import { type Request, tooLarge } from './requests.js';
import { SubsampleScores, visitorOf } from './subsample-scores.js';

/** The test of one split for one trait, on the variants that its training half selected. */
export class SplitTest implements Request {
  readonly needsCorrelation = true;
  readonly subsample: number;
  /** By falling size of weight, so that high powers can stop early. */
  readonly rows: number[] = [];
  logPs: number[] | undefined;
  failure: string | undefined;
  private readonly weights: Float64Array;

  constructor(
    private readonly context: JobContext,
    private readonly model: GroupModel,
    private readonly layout: Layout,
    private readonly split: number,
    private readonly trait: number,
    { rows, weights }: Selection,
  ) {
    const order = [...rows.keys()].sort((a, b) => Math.abs(weights[b]) - Math.abs(weights[a]) || rows[a] - rows[b]);
    this.subsample = model.synthetic ? WHOLE : testHalf(split);
    this.weights = pooledDoubles(order.length);
    for (const at of order) {
      this.weights[this.rows.length] = weights[at];
      this.rows.push(rows[at]);
    }
  }

  fail(reason: string): void {
    this.failure = reason;
  }

  async use(group: VariantGroup, members: readonly number[], grams: Grams | undefined): Promise<void> {
    const { layout, subsample, trait, model } = this;
    const { settings } = this.context;
    const { penalty } = settings;
    // The exact law is that of the sample correlation, and of no estimate from it.
    const law = penalty === undefined ? settings.law : 'asymptotic';
    const calibration = new Calibration(model.family, layout, subsample, trait, { ...settings, law });
    const scores = new SubsampleScores(layout, subsample, trait, calibration, members.length);
    await scores.collect(group, members);
    const matrix = (grams as Grams).correlation(subsample, members);
    if (penalty !== undefined) await this.regularise(matrix, group, members, penalty);
    const highestRank = penalty === undefined ? subsampleSize(layout, subsample) : members.length;
    const correlation = new ArenaCorrelation(matrix, members.length, highestRank);
    const data: SplitData = {
      weights: this.weightsOfMinorAlleles(group, members),
      scores,
      freedom: calibration.freedom,
      stepsJointly: calibration.stepsJointly,
      correlation: async () => correlation,
      stepSum: (sum) => scores.stepSum(visitorOf(group, members), sum),
    };
    const tested = model.synthetic ? this.withNoise(data, group, members) : data;
    this.logPs = await splittingTestOf(settings)?.eachSplit(tested, settings);
  }

  /** The test scores of a synthetic split, which are no sum over samples and so get no further step. */
  private withNoise(data: SplitData, group: VariantGroup, members: readonly number[]): SplitData {
    const z = syntheticScores(this.model, this.split, 'test', data.scores.z, group.recordsOf(WHOLE), members);
    const freedom = Number.POSITIVE_INFINITY;
    return { ...data, scores: { z, rawZ: z }, freedom, stepsJointly: false, stepSum: async () => undefined };
  }

  /** Scaled to a greatest size of 1. */
  private weightsOfMinorAlleles({ tallies }: VariantGroup, members: readonly number[]): Float64Array {
    const weights = pooledCopy(this.weights);
    const largest = Math.abs(weights[0]);
    for (let at = 0; at < weights.length; at++) weights[at] /= tallies[members[at]].flipped ? -largest : largest;
    return weights;
  }

  /** Replaces the sample correlation by Rothman's estimate. */
  private async regularise(
    correlation: Address,
    group: VariantGroup,
    members: readonly number[],
    given: number | 'cv',
  ): Promise<void> {
    const { layout, subsample, context } = this;
    const arena = kernelArena();
    const size = members.length;
    const sampleCount = subsampleSize(layout, subsample);
    const bytes = ROTHMAN_BYTES * size ** 2 + (given === 'cv' ? 8 * size * sampleCount : 0);
    const allowed = spareBytesOf(context.workBytes);
    if (bytes > allowed) throw new UntestableError(tooLarge(size, bytes, allowed));
    let penalty = given;
    if (penalty === 'cv') {
      const places = samplesOf(layout, subsample).map((sample) => layout.places[sample]);
      const values = new Float64Array(size * sampleCount);
      await visitorOf(group, members)([...members.keys()], (descriptor, at) => {
        group.arranger.expand(descriptor, places, values.subarray(at * sampleCount));
      });
      const seed = mixSeed(context.settings.seed, layout.firstSplit + this.split);
      penalty = crossValidatedPenalty(values, size, sampleCount, seed);
    }
    const estimate = positiveDefiniteCorrelation(mirrored(correlation, size), size, penalty);
    arena.doubles(correlation, size * size).set(estimate);
  }
}

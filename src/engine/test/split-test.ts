import { UntestableError } from '../../errors.js';
import { type Address, kernelArena } from '../../kernels/kernels.js';
import { factorLowRank, repaysFactor } from '../../kernels/low-rank.js';
import { crossValidatedPenalty, positiveDefiniteCorrelation } from '../../stats/pdsoft.js';
import { mixSeed } from '../../stats/random.js';
import { logTwoSidedNormal } from '../../stats/tails/normal.js';
import { logPoweredP, polygenicScore } from '../../stats/tests/parts/split-statistics.js';
import type { GroupModel } from '../model/group-model.js';
import { type Layout, samplesOf, subsampleSize } from '../model/layout.js';
import { testHalf } from '../model/shapes.js';
import { ROTHMAN_BYTES, spareBytesOf } from '../run/work-memory.js';
import type { JobContext } from '../score/score-job.js';
import type { Selection } from '../screen/set-stages.js';
import { type Grams, mirrored } from '../sums/gram.js';
import type { VariantGroup } from '../sums/variant-group.js';
import { type Request, tooLarge } from './requests.js';
import { SADDLEPOINT_FROM } from './saddlepoint-step.js';
import { saddlepointStepOf, subsampleScores, visitPlaces } from './subsample-scores.js';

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
    this.subsample = testHalf(split);
    this.weights = new Float64Array(order.length);
    for (const at of order) {
      this.weights[this.rows.length] = weights[at];
      this.rows.push(rows[at]);
    }
  }

  fail(reason: string): void {
    this.failure = reason;
  }

  async use(group: VariantGroup, members: readonly number[], grams: Grams | undefined): Promise<void> {
    const { settings } = this.context;
    const weights = this.weightsOfMinorAlleles(group, members);
    const calibration = saddlepointStepOf(this.model, this.layout, this.subsample, settings);
    const { rawZ, z, inverses } = await subsampleScores(group, this.subsample, members, this.trait, calibration);
    const correlation = (grams as Grams).correlation(this.subsample, members);
    if (settings.penalty !== undefined) await this.regularise(correlation, group, members, settings.penalty);

    // A weighted sum is a score itself, so it gets its own saddlepoint step, from the unadjusted scores.
    let polygenic = settings.gammas.includes(1) ? polygenicScore(weights, rawZ, correlation) : 0;
    if (calibration && Math.abs(polygenic) > SADDLEPOINT_FROM) {
      polygenic *= await calibration.ofSum((add) =>
        visitPlaces(group, members, [...members.keys()], (descriptor, at) =>
          add(descriptor, weights[at] * inverses[at]),
        ),
      );
    }
    // The sample correlation has no higher rank than the subsample has samples.
    const isNarrow =
      settings.penalty === undefined && repaysFactor(subsampleSize(this.layout, this.subsample), members.length);
    const factor = isNarrow ? factorLowRank(correlation, members.length) : undefined;
    this.logPs = settings.gammas.map((gamma) =>
      gamma === 1 ? logTwoSidedNormal(polygenic) : logPoweredP(gamma, weights, z, correlation, settings.tail, factor),
    );
  }

  /** Scaled to a greatest size of 1. */
  private weightsOfMinorAlleles({ tallies }: VariantGroup, members: readonly number[]): Float64Array {
    const weights = this.weights.slice();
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
      await visitPlaces(group, members, [...members.keys()], (descriptor, at) => {
        group.arranger.expand(descriptor, places, values.subarray(at * sampleCount));
      });
      const seed = mixSeed(context.settings.seed, layout.firstSplit + this.split);
      penalty = crossValidatedPenalty(values, size, sampleCount, seed);
    }
    const estimate = positiveDefiniteCorrelation(mirrored(correlation, size), size, penalty);
    arena.doubles(correlation, size * size).set(estimate);
  }
}

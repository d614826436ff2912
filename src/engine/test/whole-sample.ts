import { UntestableError } from '../../errors.js';
import type { Design, Family, NullFit } from '../../stats/null-models/null-model.js';
import { mixSeed } from '../../stats/random.js';
import type { CalibratedSum, SetData, SetScores, SetTest, TestOutcome } from '../../stats/set-test.js';
import { SET_TESTS } from '../../stats/tests/registry.js';
import type { GroupModel } from '../model/group-model.js';
import { type Layout, subsampleScale } from '../model/layout.js';
import { WHOLE } from '../model/shapes.js';
import { matrixBytes, matrixBytesOf, spareBytesOf, storeBytesOf } from '../run/work-memory.js';
import type { JobContext } from '../score/score-job.js';
import { type Arranger, DESCRIPTOR_BYTES } from '../sums/arranger.js';
import { type Grams, mirrored } from '../sums/gram.js';
import type { VariantGroup } from '../sums/variant-group.js';
import { type Request, reasonIfUntestable, tooLarge } from './requests.js';
import { SADDLEPOINT_FROM, type SaddlepointStep } from './saddlepoint-step.js';
import { saddlepointStepOf, subsampleScores } from './subsample-scores.js';

/** Without a correlation matrix, a set streams through in batches of this many variants. */
const BATCH = 1024;

/** One set and one trait on the whole sample. Its requests fill it in, and then its tests can run. */
export class WholeSample implements SetData {
  readonly family: Family;
  readonly design: Design;
  readonly fit: NullFit;
  readonly dispersion: number;
  readonly scores: SetScores;
  readonly spareBytes: number;
  readonly requests: Request[] = [];
  private readonly layout: Layout;
  private readonly tests: readonly SetTest[];
  private readonly calibration: SaddlepointStep | undefined;
  private readonly rawZ: Float64Array;
  private matrix: Float64Array | string = 'no test asked for the correlation';
  private failure: string | undefined;

  constructor(
    private readonly context: JobContext,
    private readonly model: GroupModel,
    private readonly arranger: Arranger,
    private readonly trait: number,
    private readonly rows: readonly number[],
    outsideWeights: Float64Array | undefined,
  ) {
    const { design, fits } = model.individuals as NonNullable<GroupModel['individuals']>;
    const count = rows.length;
    this.layout = model.layouts[0];
    this.family = model.family;
    this.design = design;
    this.fit = fits[trait];
    this.dispersion = subsampleScale(this.layout, WHOLE, trait) ** -2;
    this.tests = context.settings.wholeSampleTests.map((name) => SET_TESTS.get(name) as SetTest);
    this.calibration = saddlepointStepOf(model, this.layout, WHOLE, context.settings);
    const [rawZ, z, scale, frequency, spread] = Array.from({ length: 5 }, () => new Float64Array(count));
    this.rawZ = rawZ;
    this.scores = {
      z,
      scale,
      frequency,
      spread,
      weights: outsideWeights && Float64Array.from(rows, (row) => outsideWeights[row]),
    };

    // Each trait keeps its matrix until its tests have run, and a test may scale a copy.
    const keptBytes = 8 * (model.traitIndexes.length + 2) * count ** 2;
    const bytes = Math.max(keptBytes, matrixBytes(count, count, 1, this.layout.shapes));
    const allowed = Math.min(matrixBytesOf(context.workBytes), spareBytesOf(context.workBytes));
    const wanted = this.tests.some((test) => test.needsCorrelation);
    const correlated = wanted && bytes <= allowed;
    if (wanted && !correlated) this.matrix = tooLarge(count, bytes, allowed);
    this.spareBytes = spareBytesOf(context.workBytes) - (correlated ? 8 * model.traitIndexes.length * count ** 2 : 0);
    const step = correlated ? count : BATCH;
    for (let first = 0; first < count; first += step) {
      this.requests.push({
        subsample: WHOLE,
        rows: rows.slice(first, first + step),
        needsCorrelation: correlated,
        use: (group, members, grams) => this.collect(first, group, members, correlated ? grams : undefined),
        fail: (reason) => {
          this.failure = reason;
        },
      });
    }
  }

  async runTests(set: string): Promise<(TestOutcome | string)[]> {
    const { seed, maxResamples, tail } = this.context.settings;
    const settings = { seed: mixSeed(seed, set, this.model.traitNames[this.trait]), maxResamples, tail };
    const outcomes: (TestOutcome | string)[] = [];
    for (const test of this.tests)
      outcomes.push(this.failure ?? (await reasonIfUntestable(() => test.run(this, settings))));
    return outcomes;
  }

  async correlation(): Promise<Float64Array> {
    if (typeof this.matrix === 'string') throw new UntestableError(this.matrix);
    return this.matrix;
  }

  genotypes(first: number, count: number): Promise<Float64Array> {
    const rows = this.rows.slice(first, first + count);
    return this.arranger.values(rows, this.layout.places, storeBytesOf(this.context.workBytes));
  }

  async calibrateSum(coefficients: Float64Array): Promise<CalibratedSum | undefined> {
    const { calibration, scores, matrix } = this;
    if (!calibration) return undefined;
    const weigh = (z: Float64Array): number => z.reduce((sum, value, at) => sum + value * coefficients[at], 0);
    const raw = weigh(this.rawZ);
    if (typeof matrix !== 'string') {
      const count = coefficients.length;
      const variance = weigh(coefficients.map((_, row) => weigh(matrix.subarray(row * count, (row + 1) * count))));
      if (raw * raw <= SADDLEPOINT_FROM ** 2 * variance) return { sum: raw, inflation: 1 };
    }
    const factor = await calibration.ofSum((add) =>
      this.arranger.inBatches(this.rows, storeBytesOf(this.context.workBytes), ({ descriptors, tallies }, first) => {
        for (let at = 0; at < tallies.length; at++) {
          add(descriptors + DESCRIPTOR_BYTES * at, coefficients[first + at] / scores.scale[first + at]);
        }
      }),
    );
    const sum = raw * factor;
    return { sum, inflation: factor === 1 ? 1 : Math.max(1, (weigh(scores.z) / sum) ** 2) };
  }

  private async collect(
    first: number,
    group: VariantGroup,
    members: readonly number[],
    grams: Grams | undefined,
  ): Promise<void> {
    const { scores, layout } = this;
    const { kind } = this.context;
    const sampleCount = layout.places.length;
    const { rawZ, z, inverses } = await subsampleScores(group, WHOLE, members, this.trait, this.calibration);
    this.rawZ.set(rawZ, first);
    scores.z.set(z, first);
    members.forEach((member, at) => {
      const { minorCount, observed, ones } = group.tallies[member];
      scores.scale[first + at] = Math.sqrt(this.dispersion) / inverses[at];
      scores.frequency[first + at] = kind.countsAlleles ? minorCount / (2 * observed) : Number.NaN;
      // For calls, Σ g² = ones + 4 × twos.
      scores.spread[first + at] = Math.sqrt((2 * minorCount - ones - minorCount ** 2 / observed) / sampleCount);
    });
    if (kind.encoding !== 'calls') {
      const values = new Float64Array(sampleCount);
      await group.visit(members, (descriptor, at) => {
        this.arranger.expand(descriptor, layout.places, values);
        scores.spread[first + at] = Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / sampleCount);
      });
    }
    if (grams) this.matrix = mirrored(grams.correlation(WHOLE, members), members.length);
  }
}

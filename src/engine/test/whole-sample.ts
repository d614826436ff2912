import { mixSeed } from '../../stats/random.js';
import { combineWindows, cutIntoWindows, runTests, WINDOW } from '../../stats/run-tests.js';
import type { BurdenScore, SetTest, TestOutcome } from '../../stats/set-test.js';
import type { GroupModel } from '../model/group-model.js';
import { type Layout, panelFitOf } from '../model/layout.js';
import { WHOLE } from '../model/shapes.js';
import { matrixBytes, matrixBytesOf, spareBytesOf, storeBytesOf } from '../run/work-memory.js';
import type { LayoutRecords } from '../score/kept-records.js';
import type { JobContext } from '../score/score-job.js';
import type { Arranger } from '../sums/arranger.js';
import { DESCRIPTOR_BYTES } from '../sums/descriptors.js';
import type { Grams } from '../sums/gram.js';
import type { VariantGroup } from '../sums/variant-group.js';
import { ArenaCorrelation } from './arena-correlation.js';
import { Calibration } from './calibration.js';
import { type Request, serve } from './requests.js';
import { SubsampleScores, visitorOf } from './subsample-scores.js';
import { TiledCorrelation } from './tiled-correlation.js';
import { type SetAccess, WholeSampleData } from './whole-sample-data.js';

/** Without a correlation matrix, a set streams through in batches of this many variants. */
const BATCH = 1024;
/** A matrix this small always fits, so a sum's variance may come from it. */
const SMALL = 250;

/** One set for one group of traits. */
export interface SetContext {
  readonly job: JobContext;
  readonly name: string;
  readonly model: GroupModel;
  readonly arranger: Arranger;
  /** By row. */
  readonly outsideWeights: Float64Array | undefined;
  readonly kept: LayoutRecords | undefined;
  /** The traits to test, by their place in the group. */
  readonly traits: readonly number[];
  /** For each of those traits, where a test needs them. */
  readonly burdens?: readonly BurdenScore[];
}

type Outcomes = (TestOutcome | string)[];

/** Some tests of some rising rows on the whole sample. Serve its requests, with any others, and then ask for `outcomes`. */
export class WholeSample {
  readonly requests: Request[] = [];
  private readonly layout: Layout;
  /** The tests that run on all the rows at once: those on scores alone, and those on individuals. */
  private readonly onScores: SetTest[];
  private readonly onIndividuals: SetTest[];
  private readonly scores: SubsampleScores[];
  private readonly asymptoticScores: SubsampleScores[];
  private readonly variants: { frequency: Float64Array; spread: Float64Array; weights: Float64Array | undefined };
  private readonly wantsCorrelation: boolean;
  private readonly found: Map<SetTest, TestOutcome | string>[];
  private failure: string | undefined;

  constructor(
    private readonly set: SetContext,
    private readonly rows: readonly number[],
    private readonly tests: readonly SetTest[],
  ) {
    const { job, model, outsideWeights, traits } = set;
    const count = rows.length;
    const layout = model.layouts[0];
    const uncut = tests.filter((test) => count <= WINDOW || !test.inWindows);
    this.layout = layout;
    this.onScores = uncut.filter((test) => !test.needsIndividuals);
    this.onIndividuals = uncut.filter((test) => test.needsIndividuals);
    const scoresFor = (some: readonly SetTest[], settings: JobContext['settings']): SubsampleScores[] =>
      (some.length > 0 ? traits : []).map(
        (trait) =>
          new SubsampleScores(
            layout,
            WHOLE,
            trait,
            new Calibration(model.family, layout, WHOLE, trait, settings),
            count,
          ),
      );
    this.scores = scoresFor(this.onScores, job.settings);
    // Draws from the null model already allow for the estimated dispersion and for the residuals' shape.
    this.asymptoticScores = scoresFor(this.onIndividuals, { ...job.settings, law: 'asymptotic', singleSteps: true });
    this.variants = {
      frequency: new Float64Array(count),
      spread: new Float64Array(count),
      weights: outsideWeights && Float64Array.from(rows, (row) => outsideWeights[row]),
    };
    this.found = traits.map(() => new Map());
    this.wantsCorrelation = this.onScores.some((test) => test.needsCorrelation);

    const bytes = matrixBytes(count, this.wantsCorrelation ? count : 0, 1, layout.shapes);
    const atOnce = count <= WINDOW && bytes <= matrixBytesOf(job.workBytes);
    for (let first = 0; first < count && uncut.length > 0; first += BATCH) {
      this.requests.push({
        subsample: WHOLE,
        rows: rows.slice(first, first + BATCH),
        needsCorrelation: atOnce && this.wantsCorrelation,
        use: async (group, members, grams) => {
          await this.collect(first, group, members);
          if (atOnce) await this.run(this.onScores, this.scores, this.accessTo(group, members, grams));
        },
        fail: (reason) => {
          this.failure = reason;
        },
      });
    }
  }

  /** By trait and test, an outcome or the reason why there is none. Its details name variants by row. */
  async outcomes(): Promise<Outcomes[]> {
    if (this.failure === undefined) {
      const left = this.onScores.filter((test) => !this.found[0].has(test));
      if (left.length > 0) await this.run(left, this.scores, this.streamedAccess(left));
      if (this.onIndividuals.length > 0)
        await this.run(this.onIndividuals, this.asymptoticScores, this.streamedAccess([]));
    }
    if (this.rows.length > WINDOW) await this.runWindows(this.tests.filter((test) => test.inWindows));
    return this.found.map((found) => this.tests.map((test) => found.get(test) ?? (this.failure as string)));
  }

  private serve(requests: readonly Request[]): Promise<void> {
    return serve(this.set.arranger, this.layout, requests, this.set.job.workBytes, this.set.kept);
  }

  private async runWindows(tests: readonly SetTest[]): Promise<void> {
    if (tests.length === 0) return;
    const byWindow: Outcomes[][] = [];
    for (const rows of cutIntoWindows(this.rows)) {
      const window = new WholeSample(this.set, rows, tests);
      await this.serve(window.requests);
      byWindow.push(await window.outcomes());
    }
    this.found.forEach((found, trait) => {
      for (const [at, test] of tests.entries()) found.set(test, combineWindows(byWindow.map((own) => own[trait][at])));
    });
  }

  private async run(tests: readonly SetTest[], scores: readonly SubsampleScores[], access: SetAccess): Promise<void> {
    const { job, model, name } = this.set;
    const { seed, maxResamples, tail } = job.settings;
    for (const [at, own] of scores.entries()) {
      const data = new WholeSampleData(
        model,
        own,
        this.variants,
        access,
        panelFitOf(this.layout, this.rows),
        this.set.burdens?.[at],
      );
      const settings = { seed: mixSeed(seed, name, model.traitNames[own.trait]), maxResamples, tail };
      const outcomes = await runTests(tests, data, settings);
      for (const [place, test] of tests.entries()) this.found[at].set(test, this.byRow(outcomes[place]));
    }
  }

  private byRow(outcome: TestOutcome | string): TestOutcome | string {
    if (typeof outcome === 'string' || !outcome.details) return outcome;
    const details = Object.entries(outcome.details).map(([name, value]) => [
      name,
      Array.isArray(value) ? value.map((place) => this.rows[place]) : value,
    ]);
    return { ...outcome, details: Object.fromEntries(details) };
  }

  private accessTo(group: VariantGroup, members: readonly number[], grams: Grams | undefined): SetAccess {
    const streamed = { ...this.streamedAccess([]), visit: visitorOf(group, members) };
    if (!grams || !this.wantsCorrelation) return streamed;
    const correlation = new ArenaCorrelation(grams.correlation(WHOLE, members), members.length);
    return {
      ...streamed,
      correlation: async () => correlation,
      spectrum: async (scales) => correlation.spectrum(scales),
    };
  }

  /** Decodes the genotypes again whenever a test asks. */
  private streamedAccess(tests: readonly SetTest[]): SetAccess {
    const { rows, layout } = this;
    const { arranger, job } = this.set;
    const storeBytes = storeBytesOf(job.workBytes);
    const tiled = new TiledCorrelation(rows, layout.shapes, job.workBytes, (request) => this.serve([request]));
    const heldBytes = tests.some((test) => test.needsCorrelation) ? tiled.squareBytes : 0;
    return {
      spareBytes: Math.max(0, spareBytesOf(job.workBytes) - heldBytes),
      sumsByMatrix: this.wantsCorrelation && rows.length <= SMALL,
      correlation: () => tiled.square(),
      spectrum: (scales) => tiled.spectrum(scales),
      genotypes: (first, count) => arranger.values(rows.slice(first, first + count), layout.places, storeBytes),
      visit: (places, use) => {
        const rising = places.toSorted((a, b) => a - b);
        return arranger.inBatches(
          rising.map((place) => rows[place]),
          storeBytes,
          ({ descriptors, tallies }, first) => {
            for (let at = 0; at < tallies.length; at++) use(descriptors + DESCRIPTOR_BYTES * at, rising[first + at]);
          },
        );
      },
    };
  }

  private async collect(first: number, group: VariantGroup, members: readonly number[]): Promise<void> {
    const { frequency, spread } = this.variants;
    const { kind } = this.set.job;
    const { places } = this.layout;
    for (const scores of [...this.scores, ...this.asymptoticScores]) await scores.collect(group, members, first);
    members.forEach((member, at) => {
      const { minorCount, observed, ones } = group.tallies[member];
      frequency[first + at] = kind.countsAlleles ? minorCount / (2 * observed) : Number.NaN;
      // For calls, Σ g² = ones + 4 × twos.
      const squares = kind.encoding === 'calls' ? 2 * minorCount - ones - minorCount ** 2 / observed : Number.NaN;
      spread[first + at] = Math.sqrt(squares / places.length);
    });
    if (kind.encoding === 'calls' || (kind.countsAlleles && this.onIndividuals.length === 0)) return;
    const values = new Float64Array(places.length);
    await group.visit(members, (descriptor, at) => {
      this.set.arranger.expand(descriptor, places, values);
      spread[first + at] = Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / places.length);
    });
  }
}

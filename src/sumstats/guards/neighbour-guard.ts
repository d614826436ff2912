import { CONTRADICTED, USED } from '../../engine/model/variant-state.js';
import { spreadSamples, UnitRow } from '../../genotypes/unit-row.js';
import { doubtedPairSquares, doubtOf, HIGH_LD } from '../../stats/tests/parts/panel-noise.js';
import type { PanelIndex } from '../panel-index.js';
import { type Panel, visitGenotypes } from '../read-panel.js';
import { SIGNIFICANT_Z } from './fates.js';
import { NEIGHBOURS, NeighbourWindow, type PairListener } from './neighbour-window.js';
import { SHORTFALL_STEPS } from './sample-size-guard.js';
import { evidenceOfWrongSign, type Neighbourhood } from './wrong-sign.js';

const MOST_SAMPLES = 1024;
/** Bounds on a χ²₁: two scores contradict each other, and a pair counts against the panel. */
const CONTRADICTION = 25;
const STRAY = 10.83;
/** A strong signal has several causes, so the weaker score may miss its share of the stronger by about this fraction. */
const SLACK = 0.1;
/** One of two variants is blamed alone if its neighbours speak this much more against it. */
const CLEAR_BLAME = 6;
/** More than the variants between one that enters the window and the last that it can meet. */
const RING = 2048;
/** The r² at which a panel with too little LD shows: a tenth of χ²₁ lies below `ALIKE`, but more of their contrasts do. */
const [LEAST_MODERATE, MOST_MODERATE] = [0.3, 0.8];
const ALIKE = 0.0158;
export const ALIKE_SHARE = 0.1;
/** Below this r², a wrong sign adds little to a pair's statistic. */
const LEAST_LD = 0.15;
const MEDIAN_SQUARE = 0.4549;

export interface NeighbourFindings {
  /** Variants that have an earlier neighbour in high LD. */
  readonly checked: number;
  /** Those whose score is further from that of the closest one than 0.1% of scores should be. */
  readonly strays: number;
  /** Variants that have an earlier neighbour in moderate LD, and those whose score is `ALIKE` that of the nearest one. */
  readonly moderate: number;
  readonly alike: number;
}

/** Polygenic signal widens every contrast between scores, much as it does the scores. */
function inflationOf(z: Float32Array, states: Uint8Array): number {
  // A typed array's filter would box every value.
  const sizes = new Float32Array(z.length);
  let count = 0;
  for (let place = 0; place < z.length; place++) if (states[place] === USED) sizes[count++] = Math.abs(z[place]);
  return Math.max(1, (sizes.subarray(0, count).sort()[count >> 1] ?? 0) ** 2 / MEDIAN_SQUARE);
}

/** Weighs the scores of pairs in LD. It holds the latest variants only, each at its number modulo `RING`. */
class Witnesses implements PairListener {
  checked = 0;
  strays = 0;
  moderate = 0;
  alike = 0;
  private count = 0;
  private readonly places = new Int32Array(RING);
  private readonly doubts = new Float64Array(RING);
  /** How much more than expected a variant's neighbours disagree with it. */
  private readonly blame = new Float64Array(RING);
  /** Pairs that disagree: in high LD, or else with the pair's statistic. */
  private readonly conflicts: { earlier: number; later: number; squares?: number }[] = [];
  /** For the variant that is meeting its neighbours: its closest in high LD, and its nearest in moderate LD. */
  private readonly current = { later: -1, size: 0, square: Number.NaN, contrast: Number.NaN };

  constructor(
    private readonly z: Float32Array,
    private readonly inflation: number,
    private readonly panel: PanelIndex,
    private readonly states: Uint8Array,
  ) {}

  add(place: number, doubt: number): void {
    const at = this.count++ % RING;
    [this.places[at], this.doubts[at], this.blame[at]] = [place, doubt, 0];
  }

  meet(earlier: number, later: number, correlation: number): void {
    const { z, places, doubts, blame } = this;
    const [a, b] = [earlier % RING, later % RING];
    if (this.panel.chromosome(places[a]) !== this.panel.chromosome(places[b])) return;
    const [first, second] = [z[places[a]], z[places[b]]];
    const { current } = this;
    const size = Math.abs(correlation);
    if (later !== current.later) this.countCurrent(later);
    if (size ** 2 >= LEAST_MODERATE && size ** 2 < MOST_MODERATE)
      current.contrast = (first - Math.sign(correlation) * second) ** 2 / (2 - 2 * size);
    if (size ** 2 < HIGH_LD) {
      if (first * second * correlation >= 0 || Math.max(Math.abs(first), Math.abs(second)) > SIGNIFICANT_Z) return;
      const squares = doubtedPairSquares(first, second, correlation, doubts[a] + doubts[b]);
      if (squares > CONTRADICTION * this.inflation) this.conflicts.push({ earlier, later, squares });
      return;
    }
    const strong = Math.abs(first) > Math.abs(second) ? first : second;
    const weak = strong === first ? second : first;
    const variance = (1 - correlation ** 2 + 2 * (doubts[a] + doubts[b])) * this.inflation + (SLACK * strong) ** 2;
    const square = (weak - correlation * strong) ** 2 / variance;
    blame[a] += square - 1;
    blame[b] += square - 1;
    if (square > CONTRADICTION) this.conflicts.push({ earlier, later });
    if (size > current.size) [current.size, current.square] = [size, square];
  }

  finish(): void {
    this.countCurrent(-1);
  }

  private countCurrent(next: number): void {
    const { current } = this;
    if (current.square >= 0) this.checked++;
    if (current.square > STRAY) this.strays++;
    if (current.contrast >= 0) this.moderate++;
    if (current.contrast < ALIKE) this.alike++;
    [current.later, current.size, current.square, current.contrast] = [next, 0, Number.NaN, Number.NaN];
  }

  judge(end: number, window: NeighbourWindow): void {
    const { conflicts, places, states } = this;
    const near: Neighbourhood = {
      z: (variant) => this.z[places[variant % RING]],
      doubt: (variant) => this.doubts[variant % RING],
      correlation: (first, second) => window.correlation(first, second),
      neighboursOf: (variant) => this.neighboursOf(variant),
    };
    const open = conflicts.findIndex(({ later }) => later >= end);
    for (const { earlier, later, squares } of conflicts.splice(0, open < 0 ? conflicts.length : open)) {
      const [first, second] = [earlier, later].map((variant) =>
        squares === undefined ? this.blame[variant % RING] : evidenceOfWrongSign(variant, squares, near),
      );
      if (first > second - CLEAR_BLAME) states[places[earlier % RING]] = CONTRADICTED;
      if (second > first - CLEAR_BLAME) states[places[later % RING]] = CONTRADICTED;
    }
  }

  private neighboursOf(variant: number): number[] {
    const chromosomeOf = (number: number): number => this.panel.chromosome(this.places[number % RING]);
    const around = Array.from({ length: 2 * NEIGHBOURS + 1 }, (_, at) => variant - NEIGHBOURS + at);
    return around.filter(
      (other) => other >= 0 && other < this.count && other !== variant && chromosomeOf(other) === chromosomeOf(variant),
    );
  }
}

/**
 * Leaves out each score that its neighbours in LD contradict, as a wrong sign or a wrong match makes them do (after
 * Chen et al. 2021). Where two disagree and no third decides, both go.
 */
export async function guardNeighbours(
  panel: Panel,
  index: PanelIndex,
  z: Float32Array,
  shortfalls: Uint8Array,
  states: Uint8Array,
): Promise<NeighbourFindings> {
  const variant = new UnitRow(spreadSamples(panel.samples, MOST_SAMPLES), panel.source.samples.iid.length);
  const sampleCount = variant.samples.length;
  const witnesses = new Witnesses(z, inflationOf(z, states), index, states);
  const window = new NeighbourWindow(sampleCount, Math.sqrt(LEAST_LD), witnesses);
  const visit = (place: number): void => {
    if (!variant.varies) return;
    witnesses.add(place, doubtOf(variant.minorCount, sampleCount, shortfalls[place] / SHORTFALL_STEPS));
    window.add(variant);
  };
  await visitGenotypes(panel, index, variant, (place) => states[place] === USED, visit);
  window.finish();
  witnesses.finish();
  return witnesses;
}

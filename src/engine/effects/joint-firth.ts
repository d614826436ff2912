import { type Address, kernelArena } from '../../kernels/kernels.js';
import { type Effect, LONGEST_STEP, MOST_STEPS } from '../../stats/effects/firth.js';
import { inverseRoot } from '../../stats/null-models/inverse-root.js';
import type { Layout } from '../model/layout.js';
import { fetchRows } from '../sums/layout-rows.js';
import type { Carriers } from '../sums/subsample-carriers.js';

// The carriers enter every step exactly. The other samples move little, so they enter by their gradient and information
// at one point, which is renewed until it stands still. In a large sample one pass over them is enough.

const TILE = 128;
/** In standard errors. */
const LAST_STEP = 1e-5;
/** The error, in log odds or as a share of the standard error, that the other samples' last move may leave. */
const LAST_ERROR = 1e-4;
const MOST_PASSES = 30;

/** Sums over some samples at some coefficients. The matrices are lower triangles. */
interface Sums {
  readonly information: Float64Array;
  readonly curvature: Float64Array;
  readonly gradient: Float64Array;
}

/** RᵀR for a square matrix, whole. */
function crossProduct(root: Float64Array, size: number): Float64Array {
  return root.map((_, at) => {
    let sum = 0;
    for (let row = 0; row < size; row++)
      sum += root[row * size + Math.floor(at / size)] * root[row * size + (at % size)];
    return sum;
  });
}

/** A symmetric matrix, given by its lower triangle, times a vector. */
function times(lower: Float64Array, vector: Float64Array): Float64Array {
  const size = vector.length;
  return vector.map((_, row) =>
    vector.reduce((sum, value, at) => sum + value * lower[Math.max(row, at) * size + Math.min(row, at)], 0),
  );
}

const plus = (a: Float64Array, b: Float64Array, factor = 1): Float64Array =>
  a.map((value, at) => value + factor * b[at]);

class Samples {
  readonly size: number;

  constructor(
    private readonly layout: Layout,
    private readonly carriers: Carriers,
  ) {
    this.size = layout.shapes.rank + 1;
  }

  /** Without a `root`, the gradient is not penalised. */
  ofCarriers(coefficients: Float64Array, root?: Float64Array): Sums {
    const { layout, carriers } = this;
    const { places, values } = carriers;
    return this.sum(places.length, coefficients, root, (first, end, rows, means, genotypes) => {
      fetchRows(layout, places, first, end, rows);
      for (let at = first; at < end; at++) means[at - first] = (layout.means as Float64Array)[places[at]];
      genotypes.set(values.subarray(first, end));
    });
  }

  ofOthers(coefficients: Float64Array, root: Float64Array): Sums {
    const { layout } = this;
    const { places } = this.carriers;
    const { width } = layout.shapes;
    let next = 0;
    return this.sum(layout.order.length, coefficients, root, (first, end, rows, means) => {
      kernelArena().allDoubles.set(layout.rows.subarray(first * width, end * width), rows >> 3);
      means.set((layout.means as Float64Array).subarray(first, end));
      for (; next < places.length && places[next] < end; next++) means[places[next] - first] = 0;
    });
  }

  /** The null fit's gradient is 0 and its information is known, so the carriers' sums give the others', unpenalised. */
  ofOthersAtNull(): Sums {
    const { size } = this;
    const { subsamples, shapes } = this.layout;
    const { rank, basis } = shapes;
    const root = new Float64Array(rank * rank).map((_, at) => subsamples[(at % rank) * basis + Math.floor(at / rank)]);
    const whole = crossProduct(inverseRoot(crossProduct(root, rank), rank).root, rank);
    const own = this.ofCarriers(new Float64Array(size));
    return {
      ...own,
      information: own.information.map((value, at) =>
        at < rank * size && at % size < rank ? whole[at - Math.floor(at / size)] - value : 0,
      ),
      gradient: own.gradient.map((value, at) => (at < rank ? -value : 0)),
    };
  }

  private sum(
    count: number,
    coefficients: Float64Array,
    root: Float64Array | undefined,
    fill: (first: number, end: number, rows: Address, means: Float64Array, genotypes: Float64Array) => void,
  ): Sums {
    const arena = kernelArena();
    const { width, rank } = this.layout.shapes;
    const square = this.size ** 2;
    return arena.scope(() => {
      const [rows, means, genotypes] = [arena.allocate(8 * TILE * width), arena.zeros(TILE), arena.zeros(TILE)];
      const [given, inverse] = [arena.copyDoubles(coefficients), root ? arena.copyDoubles(root) : 0];
      const work = arena.allocate(8 * TILE * (rank + 5));
      const sums = arena.zeros(2 * square + this.size);
      const [meanView, genotypeView] = [arena.doubles(means, TILE), arena.doubles(genotypes, TILE)];
      for (let first = 0; first < count; first += TILE) {
        const end = Math.min(count, first + TILE);
        fill(first, end, rows, meanView, genotypeView);
        arena.kernels.firthTile(rows, width, rank, means, genotypes, end - first, given, inverse, work, sums);
      }
      const all = arena.doubles(sums, 2 * square + this.size);
      return {
        information: all.slice(0, square),
        curvature: all.slice(square, 2 * square),
        gradient: all.slice(2 * square),
      };
    });
  }
}

interface Fit {
  readonly coefficients: Float64Array;
  /** Of the information. */
  readonly root: Float64Array;
}

/** Newton's steps from `start`, with the other samples' sums taken at `point`. */
function solve(samples: Samples, others: Sums, point: Float64Array, start: Float64Array): Fit | undefined {
  const { size } = samples;
  let coefficients = start;
  for (let step = 0; step < MOST_STEPS; step++) {
    const information = plus(others.information, samples.ofCarriers(coefficients).information);
    const { root, rank } = inverseRoot(information, size);
    if (rank < size) return undefined;
    const own = samples.ofCarriers(coefficients, root);
    const moved = times(plus(others.information, others.curvature), plus(coefficients, point, -1));
    const gradient = plus(plus(own.gradient, others.gradient), moved, -1);
    const curvature = plus(plus(information, own.curvature), others.curvature);
    const change = times(crossProduct(inverseRoot(curvature, size).root, size), gradient);
    coefficients = plus(coefficients, change, Math.min(1, LONGEST_STEP / Math.max(...change.map(Math.abs))));
    if (change.reduce((sum, value, at) => sum + value * gradient[at], 0) < LAST_STEP ** 2)
      return { coefficients, root };
  }
  return undefined;
}

/**
 * Firth's joint fit of a genotype and the covariates of a binary trait's layout, from a first guess of the effect. Its
 * standard error is from the inverse of XᵀWX. Undefined if it does not converge.
 */
export function firthJointly(layout: Layout, carriers: Carriers, start: number): Effect | undefined {
  const share = carriers.places.length / layout.places.length;
  // The arena may grow, and views of it would then be lost.
  const samples = new Samples(layout, { places: carriers.places.slice(), values: carriers.values.slice() });
  const { rank } = layout.shapes;
  const origin = new Float64Array(rank + 1);
  let fit = solve(samples, samples.ofOthersAtNull(), origin, origin.with(rank, start));
  // The penalty shifts the covariates by about this, and a pass takes its leverages from the information a move earlier.
  const penaltyShift = rank / (2 * layout.subsamples[layout.shapes.subsampleTotals]);
  let lastMove = Math.hypot(...(fit ?? { coefficients: origin }).coefficients.subarray(0, rank));
  for (let pass = 0; fit && pass < MOST_PASSES; pass++) {
    const point = fit.coefficients;
    fit = solve(samples, samples.ofOthers(point, fit.root), point, point);
    // The design is orthonormal, so this is the typical change in the other samples' log odds.
    const move = fit ? Math.hypot(...plus(fit.coefficients, point, -1).subarray(0, rank)) : 0;
    if (fit && move * Math.max(move, share) + lastMove * penaltyShift < LAST_ERROR)
      return { beta: fit.coefficients[rank], se: fit.root[fit.root.length - 1] };
    lastMove = move;
  }
  return undefined;
}

import { countBelow } from '../count-below.js';

/** Three calls, and the mean that stands in for a missing one. */
const MAX_LEVELS = 4;

/** Sample places by rising response, and the gap from each to the next. */
interface SortedResponse {
  readonly order: Uint32Array;
  readonly gaps: Float64Array;
}

/**
 * The distance correlation (Székely, Rizzo and Bakirov 2007; the V-statistic) of any values with one response. It is 0
 * where either is constant. A call takes O(n) for at most four distinct values, and O(n log n) otherwise.
 *
 * Departure: no distance matrix is formed. For real variables the squared distance covariance is
 * 4 ∬ (F(x, y) − F(x) F(y))² dx dy over the empirical distribution functions. Every sum below is n⁴/4 times such an integral.
 */
export function distanceCorrelationWith(response: Float64Array): (values: Float64Array) => number {
  const count = response.length;
  const order = Uint32Array.from(response.keys()).sort((left, right) => response[left] - response[right]);
  const sorted = Float64Array.from(order, (place) => response[place]);
  const gaps = sorted.map((value, at) => (at + 1 < count ? sorted[at + 1] - value : 0));
  const responseVariance = distanceVariance(sorted, count);
  const sortedResponse = { order, gaps };
  let sweep: RealValueSweep | undefined;

  return (values) => {
    if (responseVariance === 0) return 0;
    let moments = levelMoments(values, sortedResponse);
    if (!moments) {
      sweep ??= new RealValueSweep(sortedResponse);
      moments = sweep.moments(values);
    }
    if (moments.variance === 0) return 0;
    return Math.sqrt(Math.max(0, moments.covariance) / (Math.sqrt(moments.variance) * Math.sqrt(responseVariance)));
  };
}

interface Moments {
  readonly covariance: number;
  readonly variance: number;
}

/** Of rising values. `atOrBelow` counts the samples up to each, where they stand for more than one. */
function distanceVariance(sorted: ArrayLike<number>, count: number, atOrBelow?: readonly number[]): number {
  let earlier = 0;
  let total = 0;
  for (let at = 0; at + 1 < sorted.length; at++) {
    const below = atOrBelow ? atOrBelow[at] : at + 1;
    const gap = sorted[at + 1] - sorted[at];
    const own = gap * below * below;
    total += gap * (count - below) ** 2 * (own + 2 * earlier);
    earlier += own;
  }
  return total;
}

/** Undefined for more than four levels. The differences are of whole numbers, so nothing is lost to cancellation. */
function levelMoments(values: Float64Array, { order, gaps }: SortedResponse): Moments | undefined {
  const levels = distinctLevels(values);
  if (!levels) return undefined;
  const count = values.length;
  const top = levels[levels.length - 1];
  const [first, second = top, third = top] = levels;
  let upToFirst = 0;
  let upToSecond = 0;
  let upToThird = 0;
  for (let at = 0; at < count; at++) {
    upToFirst += +(values[at] <= first);
    upToSecond += +(values[at] <= second);
    upToThird += +(values[at] <= third);
  }

  const [firstGap, secondGap, thirdGap] = [second - first, third - second, top - third];
  let firstExcess = 0;
  let secondExcess = 0;
  let thirdExcess = 0;
  let covariance = 0;
  for (let at = 0; at < count; at++) {
    const value = values[order[at]];
    firstExcess += count * +(value <= first) - upToFirst;
    secondExcess += count * +(value <= second) - upToSecond;
    thirdExcess += count * +(value <= third) - upToThird;
    covariance +=
      gaps[at] *
      (firstGap * firstExcess * firstExcess +
        secondGap * secondExcess * secondExcess +
        thirdGap * thirdExcess * thirdExcess);
  }
  return { covariance, variance: distanceVariance(levels, count, [upToFirst, upToSecond, upToThird]) };
}

function distinctLevels(values: Float64Array): number[] | undefined {
  const levels: number[] = [];
  let a = Number.NaN;
  let b = Number.NaN;
  let c = Number.NaN;
  let d = Number.NaN;
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    // No short cut: which level a genotype has is a branch that cannot be predicted.
    if (+(value === a) | +(value === b) | +(value === c) | +(value === d)) continue;
    if (levels.push(value) > MAX_LEVELS) return undefined;
    [a, b, c, d] = [value, a, b, c];
  }
  return levels.sort((left, right) => left - right);
}

/** Adds samples by rising response. Fenwick trees over the ranks of the values give each one's distance to those before. */
class RealValueSweep {
  private readonly sorted: Float64Array;
  private readonly sumsBelow: Float64Array;
  private readonly countTree: Int32Array;
  private readonly sumTree: Float64Array;

  constructor(private readonly response: SortedResponse) {
    const count = response.order.length;
    this.sorted = new Float64Array(count);
    this.sumsBelow = new Float64Array(count + 1);
    this.countTree = new Int32Array(count + 1);
    this.sumTree = new Float64Array(count + 1);
  }

  moments(values: Float64Array): Moments {
    const { sorted, sumsBelow, countTree, sumTree } = this;
    const { order, gaps } = this.response;
    const count = values.length;
    sorted.set(values);
    sorted.sort();
    const median = sorted[count >> 1];
    let allPairs = 0;
    for (let at = 0; at < count; at++) {
      sumsBelow[at + 1] = sumsBelow[at] + (sorted[at] - median);
      allPairs += (2 * at + 1 - count) * (sorted[at] - median);
    }
    countTree.fill(0);
    sumTree.fill(0);

    let addedSum = 0;
    let addedPairs = 0;
    let addedToAll = 0;
    let covariance = 0;
    for (let at = 0; at < count; at++) {
      const rank = countBelow(sorted, values[order[at]]);
      const value = values[order[at]] - median;
      let lowerCount = 0;
      let lowerSum = 0;
      for (let node = rank; node > 0; node &= node - 1) {
        lowerCount += countTree[node];
        lowerSum += sumTree[node];
      }
      for (let node = rank + 1; node <= count; node += node & -node) {
        countTree[node]++;
        sumTree[node] += value;
      }
      addedPairs += (2 * lowerCount - at) * value + addedSum - 2 * lowerSum;
      addedToAll += (2 * rank - count) * value + sumsBelow[count] - 2 * sumsBelow[rank];
      addedSum += value;
      const added = at + 1;
      covariance += gaps[at] * (count * (added * addedToAll - count * addedPairs) - added * added * allPairs);
    }
    return { covariance, variance: distanceVariance(sorted, count) };
  }
}

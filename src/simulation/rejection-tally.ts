import type { Row } from '../results/table.js';

/** Sums over groups of draws, with an entry per level in each list. They add up over batches, and survive JSON. */
export interface RejectionCounts {
  groups: number;
  draws: number;
  drawsSquared: number;
  hits: number[];
  hitsSquared: number[];
  hitsByDraws: number[];
}

/** A rejection rate with its 95% confidence interval. */
export interface RejectionRate {
  readonly draws: number;
  readonly rejections: number;
  readonly rate: number;
  readonly lower: number;
  readonly upper: number;
}

const NORMAL_975 = 1.959963984540054;

function wilsonInterval(rate: number, draws: number): { lower: number; upper: number } {
  const shrink = NORMAL_975 ** 2 / draws;
  const centre = rate + shrink / 2;
  const halfWidth = Math.sqrt(shrink * rate * (1 - rate) + shrink ** 2 / 4);
  return {
    lower: rate === 0 ? 0 : (centre - halfWidth) / (1 + shrink),
    upper: rate === 1 ? 1 : (centre + halfWidth) / (1 + shrink),
  };
}

/** The variance of the hits between groups, over that of independent draws; at least 1. */
function designEffect(counts: RejectionCounts, at: number): number {
  const { groups, draws } = counts;
  const rate = counts.hits[at] / draws;
  if (groups < 2 || rate === 0 || rate === 1) return 1;
  const scatter = counts.hitsSquared[at] - 2 * rate * counts.hitsByDraws[at] + rate ** 2 * counts.drawsSquared;
  return Math.max(1, (scatter * groups) / (groups - 1) / (draws * rate * (1 - rate)));
}

/**
 * Counts how often each statistic's p is at or below each level. Draws that share a trait are not quite independent, so
 * they come in groups, and Wilson's interval widens by as much as the groups differ beyond chance.
 */
export class RejectionTally {
  constructor(
    readonly levels: readonly number[],
    readonly counts: Record<string, RejectionCounts> = {},
  ) {}

  /** Adds one group. Each `p_NAME` of a row is a draw of the statistic NAME, unless it is missing. */
  add(rows: readonly Row[]): void {
    const columns = new Set<string>();
    for (const row of rows) for (const column in row) if (column.startsWith('p_')) columns.add(column);
    for (const column of columns) {
      const pValues = rows.map((row) => row[column]).filter((p): p is number => typeof p === 'number' && p >= 0);
      if (pValues.length > 0) this.addGroup(column.slice('p_'.length), pValues);
    }
  }

  /** Undefined if the statistic has no draw. */
  rate(statistic: string, level: number): RejectionRate | undefined {
    const at = this.levels.indexOf(level);
    if (at < 0) throw new RangeError(`The level ${level} was not counted.`);
    const counts = this.counts[statistic];
    if (!counts) return undefined;
    const { draws } = counts;
    const rate = counts.hits[at] / draws;
    return { draws, rejections: counts.hits[at], rate, ...wilsonInterval(rate, draws / designEffect(counts, at)) };
  }

  private addGroup(statistic: string, pValues: readonly number[]): void {
    const zeros = (): number[] => this.levels.map(() => 0);
    this.counts[statistic] ??= {
      groups: 0,
      draws: 0,
      drawsSquared: 0,
      hits: zeros(),
      hitsSquared: zeros(),
      hitsByDraws: zeros(),
    };
    const counts = this.counts[statistic];
    counts.groups++;
    counts.draws += pValues.length;
    counts.drawsSquared += pValues.length ** 2;
    this.levels.forEach((level, at) => {
      const hits = pValues.filter((p) => p <= level).length;
      counts.hits[at] += hits;
      counts.hitsSquared[at] += hits ** 2;
      counts.hitsByDraws[at] += hits * pValues.length;
    });
  }
}

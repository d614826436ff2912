import type { LinkedGene } from './gene-linkage.js';
import { factorSkyline, type Skyline, skylineBlocks, solveSkyline } from './skyline.js';

/** Overlapping genes make the matrix nearly singular, so it is shrunk this far towards the identity. */
export const SHRINKAGE = 0.05;

function skylineOf(genes: readonly LinkedGene[]): Skyline {
  const rowOf = new Map(genes.map(({ gene }, row) => [gene, row]));
  return genes.map(({ correlations }, row) => {
    let first = row;
    for (const gene of correlations.keys()) first = Math.min(first, rowOf.get(gene) ?? row);
    return Float64Array.from({ length: row + 1 - first }, (_, at) =>
      first + at === row ? 1 : (correlations.get(genes[first + at].gene) ?? 0),
    );
  });
}

/** The correlation Σ of some genes' scores, factored. The genes come along the genome, and are known by their row. */
export class GeneCovariance {
  /** The genes of blocks that noise, or LD beyond reach, left indefinite, and that were therefore shrunk further. */
  furtherShrunk = 0;
  private readonly blocks: { first: number; factor: Skyline }[];

  constructor(readonly genes: readonly LinkedGene[]) {
    this.blocks = skylineBlocks(skylineOf(genes)).map(({ first, rows }) => {
      for (let shrinkage = SHRINKAGE; ; shrinkage = Math.min(1, 1.5 * shrinkage)) {
        // A semi-definite matrix would have no pivot below the shrinkage.
        const factor = factorSkyline(rows, shrinkage, 0.5 * shrinkage);
        if (!factor) continue;
        if (shrinkage > SHRINKAGE) this.furtherShrunk += rows.length;
        return { first, factor };
      }
    });
  }

  /** Σ⁻¹ values */
  solve(values: Float64Array): Float64Array {
    const solved = values.slice();
    for (const { first, factor } of this.blocks) solveSkyline(factor, solved.subarray(first, first + factor.length));
    return solved;
  }

  /** sᵀΣ⁻¹s for the indicator s of each list of rising rows. One column of the inverse serves all lists that hold its gene. */
  indicatorSquares(lists: readonly (readonly number[])[]): Float64Array {
    const holders = this.genes.map((): number[] => []);
    for (const [list, rows] of lists.entries()) for (const row of rows) holders[row].push(list);
    const squares = new Float64Array(lists.length);
    const passed = new Int32Array(lists.length);
    for (const { first, factor } of this.blocks) {
      const column = new Float64Array(factor.length);
      for (let own = 0; own < factor.length; own++) {
        if (holders[first + own].length === 0) continue;
        column.fill(0, own)[own] = 1;
        solveSkyline(factor, column, own);
        for (const list of holders[first + own]) {
          const rows = lists[list];
          let sum = column[own];
          for (let at = ++passed[list]; at < rows.length && rows[at] < first + factor.length; at++)
            sum += 2 * column[rows[at] - first];
          squares[list] += sum;
        }
      }
    }
    return squares;
  }
}

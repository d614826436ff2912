import { sharedDoubles } from '../resources/shared-arrays.js';
import { dot } from '../stats/correlation.js';
import { inverseRoot } from '../stats/null-models/inverse-root.js';
import type { Design } from '../stats/null-models/null-model.js';
import { factorCholesky, invertFromFactor, solveLower, solveUpper } from './algebra/cholesky.js';
import { triangleLength } from './algebra/row-products.js';
import { type Families, forEachFamily } from './families.js';

/** Σ = τK + W⁻¹, family by family, and P = Σ⁻¹ − Σ⁻¹X(XᵀΣ⁻¹X)⁻¹XᵀΣ⁻¹. Samples are in the families' order. */
export class Covariance {
  /** Σ's Cholesky factor after `factor`, and Σ⁻¹ after `invert`. */
  readonly packed: Float64Array;
  /** Σ⁻¹X */
  readonly solvedDesign: Float64Array;
  /** The lower triangular R for which RᵀR is the inverse of XᵀΣ⁻¹X. */
  private root: Float64Array = new Float64Array(0);

  constructor(
    private readonly families: Families,
    private readonly kinship: Float32Array,
    private readonly design: Design,
    /** Holds the largest family's triangle. */
    private readonly work: Float64Array,
  ) {
    this.packed = sharedDoubles(kinship.length);
    this.solvedDesign = new Float64Array(design.values.length);
  }

  /** False unless Σ is positive definite. */
  factor(tau: number, weights: Float64Array): boolean {
    const { packed, kinship, solvedDesign } = this;
    const { rank, values } = this.design;
    let isDefinite = true;
    for (let at = 0; at < packed.length; at++) packed[at] = tau * kinship[at];
    forEachFamily(this.families, (at, size, first) => {
      for (let row = 0; row < size; row++) packed[at + triangleLength(row) + row] += 1 / weights[first + row];
      if (tau > 0) isDefinite &&= factorCholesky(packed, at, size);
      else for (let row = 0; row < size; row++) packed[at + triangleLength(row) + row] **= 0.5;
    });
    if (!isDefinite) return false;
    solvedDesign.set(values);
    this.solve(solvedDesign, rank);
    const information = new Float64Array(rank * rank);
    for (let own = 0; own < values.length; own += rank) {
      for (let row = 0; row < rank; row++) {
        const solved = solvedDesign[own + row];
        for (let column = 0; column <= row; column++) information[row * rank + column] += solved * values[own + column];
      }
    }
    this.root = inverseRoot(information, rank).root;
    return true;
  }

  /** Pv. It needs the factor. */
  project(vector: Float64Array): Float64Array {
    return this.removeCovariates(this.solve(vector.slice(), 1));
  }

  /** Turns independent standard normals into a draw from N(0, P). It needs the factor. */
  colour(noise: Float64Array): Float64Array {
    const sides = { values: noise, width: 1 };
    forEachFamily(this.families, (at, size, first) => solveUpper(this.packed, at, size, sides, first));
    return this.removeCovariates(noise);
  }

  invert(): void {
    const { packed, work } = this;
    forEachFamily(this.families, (at, size) => {
      if (size === 1) packed[at] **= -2;
      else invertFromFactor(packed, at, size, work);
    });
  }

  /** K times a matrix of `width` columns. */
  timesKinship(values: Float64Array, width: number): Float64Array {
    const { kinship } = this;
    const product = new Float64Array(values.length);
    forEachFamily(this.families, (at, size, first) => {
      for (let row = first, entry = at; row < first + size; row++) {
        for (let other = first; other <= row; other++, entry++) {
          const value = other === row ? kinship[entry] / 2 : kinship[entry];
          for (let column = 0; column < width; column++) {
            product[row * width + column] += value * values[other * width + column];
            product[other * width + column] += value * values[row * width + column];
          }
        }
      }
    });
    return product;
  }

  /** tr(PK). It needs the inverse. */
  traceWithKinship(): number {
    const { packed, kinship, solvedDesign, root } = this;
    const { rank } = this.design;
    let trace = 0;
    forEachFamily(this.families, (at, size) => {
      for (let row = 0, entry = at; row < size; row++) {
        for (let other = 0; other <= row; other++, entry++)
          trace += (other === row ? 1 : 2) * packed[entry] * kinship[entry];
      }
    });
    const basis = new Float64Array(solvedDesign.length);
    for (let own = 0; own < basis.length; own += rank) {
      for (let axis = 0; axis < rank; axis++) {
        for (let column = 0; column <= axis; column++)
          basis[own + axis] += root[axis * rank + column] * solvedDesign[own + column];
      }
    }
    return trace - dot(basis, this.timesKinship(basis, rank));
  }

  private solve(values: Float64Array, width: number): Float64Array {
    const sides = { values, width };
    forEachFamily(this.families, (at, size, first) => {
      solveLower(this.packed, at, size, sides, first);
      solveUpper(this.packed, at, size, sides, first);
    });
    return values;
  }

  /** v − Σ⁻¹X(XᵀΣ⁻¹X)⁻¹Xᵀv, in place. */
  private removeCovariates(vector: Float64Array): Float64Array {
    const { solvedDesign, root } = this;
    const { rank, values } = this.design;
    const products = new Float64Array(rank);
    const slopes = new Float64Array(rank);
    for (let sample = 0; sample < vector.length; sample++) {
      for (let column = 0; column < rank; column++) products[column] += values[sample * rank + column] * vector[sample];
    }
    for (let axis = 0; axis < rank; axis++) {
      const coordinate = dot(products, root.subarray(axis * rank));
      for (let column = 0; column <= axis; column++) slopes[column] += coordinate * root[axis * rank + column];
    }
    for (let sample = 0; sample < vector.length; sample++) {
      for (let column = 0; column < rank; column++)
        vector[sample] -= solvedDesign[sample * rank + column] * slopes[column];
    }
    return vector;
  }
}

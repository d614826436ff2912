// The statistics on their own, as `cauchyflow/stats`. A name that starts with `log` gives ln p.

export { logCauchyCombination } from './cauchy.js';
export { distanceCorrelationWith } from './distance-correlation.js';
export { hardyWeinbergP } from './hardy-weinberg.js';
export { logTwoSidedNormal, twoSidedNormalQuantile } from './normal.js';
export { positiveDefiniteCorrelation } from './pdsoft.js';
export { logMixtureTail, logQuadraticFormTail, type QuadraticTail } from './quadratic-form.js';
export { type QuadraticFormResult, quadraticFormTest, type SquareMatrix } from './quadratic-form-test.js';

// The statistics on their own, as `cauchyflow/stats`. A name that starts with `log` gives ln p.

export { hardyWeinbergP } from './hardy-weinberg.js';
export { positiveDefiniteCorrelation } from './pdsoft.js';
export { type QuadraticFormResult, quadraticFormTest, type SquareMatrix } from './quadratic-form-test.js';
export { distanceCorrelationWith } from './screens/distance-correlation.js';
export { logCauchyCombination } from './tails/cauchy.js';
export { logTwoSidedNormal, twoSidedNormalQuantile } from './tails/normal.js';
export { logMixtureTail, logQuadraticFormTail, type QuadraticTail } from './tails/quadratic-form.js';

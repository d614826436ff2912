import type { SetTest } from '../set-test.js';
import { onesFor, plainSpectrum } from './parts/plain-spectrum.js';
import { leadOf, logJointlySteppedP, squaresOf } from './parts/sums-of-squares.js';

/** The sum of the squared scores, as in fastBAT (Bakshi et al. 2016) and MAGMA's mean model. */
export const ssq = {
  statistics: ['ssq'],
  needsCorrelation: true,
  inWindows: true,
  async run(data, { tail }) {
    const squares = squaresOf(data, onesFor(data), await plainSpectrum(data));
    return { logP: [await logJointlySteppedP(data, squares, leadOf(data.scores.z), tail)] };
  },
} as const satisfies SetTest;

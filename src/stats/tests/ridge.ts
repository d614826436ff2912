import { dot, times } from '../correlation.js';
import type { Correlation, SetTest } from '../set-test.js';
import { Spectrum } from '../tails/quadratic-form.js';
import { fittingPanel, ridgeOutOfSample } from './parts/panel-noise.js';
import { plainSpectrum } from './parts/plain-spectrum.js';
import { leadOf, logJointlySteppedP } from './parts/sums-of-squares.js';

const RELATIVE_ERROR = 1e-13;

/** zᵀ(C + I)⁻¹z by conjugate gradients. No eigenvalue is below 1, so the squared residual bounds the error. */
function ridgeForm(correlation: Correlation, z: Float64Array): number {
  const residual = z.slice();
  const direction = z.slice();
  let form = 0;
  for (let square = dot(z, z); square > RELATIVE_ERROR * form; ) {
    const image = times(correlation, direction);
    for (let at = 0; at < z.length; at++) image[at] += direction[at];
    const step = square / dot(direction, image);
    form += step * square;
    for (let at = 0; at < z.length; at++) residual[at] -= step * image[at];
    const next = dot(residual, residual);
    for (let at = 0; at < z.length; at++) direction[at] = residual[at] + (next / square) * direction[at];
    square = next;
  }
  return form;
}

/** zᵀ(C + I)⁻¹z: a sum of squares in which a large LD block counts for little more than one variant. */
export const ridge = {
  statistics: ['ridge'],
  needsCorrelation: true,
  inWindows: true,
  async run(data, { tail }) {
    const { z, rawZ } = data.scores;
    const correlation = await data.correlation();
    const panel = fittingPanel(data);
    const weights = (await plainSpectrum(data)).eigenvalues().map((value) => value / (value + 1));
    const spectrum = Spectrum.of(weights);
    const form = ridgeForm(correlation, z);
    const stepped = panel
      ? ridgeOutOfSample(
          form,
          weights.reduce((sum, weight) => sum + weight, 0),
          panel,
        )
      : form;
    const raw = z.every((score, at) => score === rawZ[at]) ? stepped : ridgeForm(correlation, rawZ);
    return { logP: [await logJointlySteppedP(data, { stepped, raw, spectrum }, leadOf(z), tail)] };
  },
} as const satisfies SetTest;

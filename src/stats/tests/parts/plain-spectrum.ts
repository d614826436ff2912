import type { SetData } from '../../set-test.js';
import type { Spectrum } from '../../tails/quadratic-form.js';

export const onesFor = ({ scores }: SetData): Float64Array => new Float64Array(scores.z.length).fill(1);

/** The spectrum of the correlation itself. */
export const plainSpectrum = (data: SetData): Promise<Spectrum> => data.spectrum(onesFor(data));

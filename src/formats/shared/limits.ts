import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';

export function checkSampleCount(name: string, count: number): void {
  if (count === 0) throw new InputError(`${name}: there are no samples. Give genotypes with at least one sample.`);
  if (count > LIMITS.samples) {
    throw new InputError(`${name}: ${count} samples are past the limit of ${LIMITS.samples}. Use fewer samples.`);
  }
}

export function checkVariantCount(name: string, count: number): void {
  if (count > LIMITS.variants) {
    throw new InputError(`${name}: ${count} variants are past the limit of ${LIMITS.variants}. Split the file.`);
  }
}

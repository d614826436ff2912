import { Random } from '../../../src/stats/random.ts';
import { linkedGenotypes, plainSetData } from '../plain-set-data.ts';

const OUTCOMES = {
  gaussian: (random, shift) => 3 * (shift + random.normal()),
  binomial: (random, shift) => Number(random.uniform() < 1 / (1 + Math.exp(1 - shift))),
  poisson: (random, shift) => random.poisson(Math.exp(0.5 + shift)),
  quasipoisson: (random, shift) => random.poisson(2 * random.gamma(Math.exp(1 + shift) / 2)),
  gamma: (random, shift) => Math.exp(shift) * random.gamma(2),
};

export const FAMILIES = Object.keys(OUTCOMES);

/** Variants in LD, and a trait that depends on a covariate which follows the first of them. `effect` is the second's. */
export function confoundedSet({ family = 'gaussian', samples = 80, variants = 12, effect = 0, seed = 1 }) {
  const random = new Random(seed, family);
  const frequencies = Array.from({ length: variants }, () => 0.05 + 0.4 * random.uniform());
  const genotypes = linkedGenotypes(random, samples, frequencies, 0.7);
  const covariate = genotypes[0].map((value) => value - 2 * frequencies[0] + 0.5 * random.normal());
  const trait = covariate.map((value, at) =>
    OUTCOMES[family](random, 0.6 * value + effect * (genotypes[1]?.[at] ?? 0)),
  );
  return plainSetData({ genotypes, trait, covariates: [covariate], family });
}

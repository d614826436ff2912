import { hasPublicData, publicData } from './public-data.js';
import { readVariants } from './variant-rows.js';

export const EUR_SAMPLES = 379;
export const withoutEur = hasPublicData ? undefined : 'the EUR data is absent';

let loaded;

const varies = (values) => [0, 1, 2].filter((count) => values.includes(count)).length > 1;

/** The allele counts of each variant that varies, NaN where missing. */
export function eurVariants() {
  loaded ??= readVariants(publicData('eur', 'eur.bed')).then((variants) => variants.filter(varies));
  return loaded;
}

/** `count` consecutive variants from a random place. */
export async function eurRun(count, random) {
  const variants = await eurVariants();
  const first = random.below(variants.length - count + 1);
  return variants.slice(first, first + count);
}

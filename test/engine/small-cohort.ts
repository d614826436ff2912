import { writeFileSync } from 'node:fs';
import { memorySource } from '../../src/formats/memory/memory-source.js';
import { Random } from '../../src/stats/random.js';

/** Variants in LD with missing values, of either minor allele, and traits of three families with two covariates. */
export function smallCohort({
  seed = 1,
  samples = 150,
  variants = 30,
  values = 'calls',
  least = 0.01,
  intercept = -0.5,
} = {}) {
  const random = new Random('cohort', seed);
  const bySample = (draw) => Array.from({ length: samples }, (_, sample) => draw(sample));
  let latent = [0, 1].map(() => bySample(() => random.uniform()));
  const genotypes = Array.from({ length: variants }, () => {
    latent = latent.map((strand) => strand.map((value) => (random.uniform() < 0.7 ? value : random.uniform())));
    const frequency = least * (0.5 / least) ** random.uniform();
    const flipped = random.uniform() < 0.4;
    return bySample((sample) => {
      const count = Number(latent[0][sample] < frequency) + Number(latent[1][sample] < frequency);
      const blurred = values === 'dosages' && count > 0 ? count - 0.4 * random.uniform() : count;
      if (random.uniform() < 0.02) return Number.NaN;
      if (values === 'real') return 1000 + count + random.normal();
      return flipped ? 2 - blurred : blurred;
    });
  });
  const IID = bySample((sample) => `s${String(sample).padStart(5, '0')}`);
  const covar = { IID, age: bySample(() => 50 + 10 * random.normal()), sex: bySample(() => random.below(2)) };
  const predictor = bySample((sample) => 0.03 * (covar.age[sample] - 50) + 0.3 * covar.sex[sample]);
  const pheno = {
    IID,
    gaussian: predictor.map((eta) => eta + random.normal()),
    binomial: predictor.map((eta) => Number(random.uniform() < 1 / (1 + Math.exp(-eta - intercept)))),
    poisson: predictor.map((eta) => random.poisson(Math.exp(eta + intercept))),
  };
  const design = bySample((sample) => [1, covar.age[sample], covar.sex[sample]]);
  return { genotypes, IID, covar, pheno, design, countsAlleles: values !== 'real', random };
}

/** Variant j is named vj, and lies at position 100 (j + 1). */
export function sourceOf({ genotypes, IID, countsAlleles }, chrom = genotypes.map(() => '1')) {
  const variants = { chrom, pos: genotypes.map((_, j) => 100 * (j + 1)), id: genotypes.map((_, j) => `v${j}`) };
  return memorySource({ byVariant: genotypes }, { samples: IID, variants, countsAlleles });
}

export function writeSplits(path, IID, splits) {
  const lines = IID.map((id, sample) => [id, ...splits.map((split) => split[sample])].join('\t'));
  writeFileSync(path, [['IID', ...splits.map((_, at) => `split${at + 1}`)].join('\t'), ...lines].join('\n'));
  return path;
}

export const randomHalves = (random, samples, count) =>
  Array.from({ length: count }, () => random.shuffle(Array.from({ length: samples }, (_, sample) => sample % 2)));

/** The greatest difference in ln p between two tables of rows. Their other cells must be the same. */
export function logDistance(rows, others) {
  if (rows.length !== others.length) return Number.POSITIVE_INFINITY;
  const distances = rows.flatMap((row, at) =>
    Object.entries(row).map(([name, cell]) => {
      if (cell === others[at][name] || name.startsWith('mlog10p')) return 0;
      return name.startsWith('p_') ? Math.abs(Math.log(cell / others[at][name])) : Number.POSITIVE_INFINITY;
    }),
  );
  return Math.max(...distances);
}

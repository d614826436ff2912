import { memorySource } from '../../../dist/src/formats/memory/memory-source.js';
import { rowProducts } from '../../../dist/src/kernels/resampling.js';
import { covariatePredictor, drawCovariates, drawTrait } from '../../../dist/src/simulation/traits.js';
import { Random } from '../../../dist/src/stats/random.js';
import { logNormalTail } from '../../../dist/src/stats/tails/normal.js';
import { EUR_SAMPLES, eurRun, withoutEur } from '../eur-genotypes.js';
import { count, levelName, percent, table } from '../markdown.js';
import { joinRows, unitVector } from '../variant-rows.js';

const RESAMPLED = ['aspu', 'gt', 'hdglm', 'minp', 'hc', 'bj'];
const [RUN, MAX_RESAMPLES] = [20, 1999];

async function scanTraits(variants, traits, options) {
  const { scan } = await import('../../../dist/commands/scan/scan.js');
  const pheno = Object.fromEntries(traits.map((values, at) => [`trait${at}`, values]));
  return (await scan({ geno: memorySource({ byVariant: variants }), pheno, threads: 1, ...options })).rows;
}

function familyCell(name, label, family, caseFraction = 0.5) {
  return {
    name,
    label,
    draws: 1000,
    skip: withoutEur,
    design: { family, caseFraction, variants: RUN, maxResamples: MAX_RESAMPLES },
    async batch(index, tally) {
      const random = new Random('resampling-size', name, index);
      const variants = await eurRun(RUN, random);
      const covar = drawCovariates(EUR_SAMPLES, 2, random);
      covar.c2 = unitVector(variants[0]).map(
        (value, at) => Math.SQRT1_2 * (Math.sqrt(EUR_SAMPLES) * value + covar.c2[at]),
      );
      const predictor = covariatePredictor(EUR_SAMPLES, covar);
      const traits = Array.from({ length: 50 }, () => drawTrait(family, predictor, { caseFraction, mean: 1 }, random));
      const options = { covar, family, tests: RESAMPLED, maxResamples: MAX_RESAMPLES, seed: index + 1 };
      tally.add(await scanTraits(variants, traits, options));
      return traits.length;
    },
  };
}

/** The normal law of Guo and Chen (2016), which `hdglm` does not use. `kernel` holds the products of the samples. */
function normalLawP(kernel, trait) {
  const residuals = unitVector(trait);
  let [sum, squares] = [0, 0];
  for (let row = 0; row < EUR_SAMPLES; row++) {
    for (let column = 0; column < row; column++) {
      const term = residuals[row] * residuals[column] * kernel[row * EUR_SAMPLES + column];
      sum += term;
      squares += term * term;
    }
  }
  return Math.exp(logNormalTail(sum / Math.sqrt(squares)));
}

function lawCell(size, draws, batchDraws) {
  return {
    name: `laws-${size}`,
    draws,
    skip: withoutEur,
    design: { variants: size, batchDraws },
    async batch(index, tally) {
      const random = new Random('resampling-size', size, index);
      const variants = await eurRun(size, random);
      const drawTraits = (length) =>
        Array.from({ length }, () => drawTrait('gaussian', new Float64Array(EUR_SAMPLES), {}, random));
      tally.add(await scanTraits(variants, drawTraits(batchDraws), { tests: ['aspu-asymptotic'] }));
      const bySample = {
        values: joinRows(variants.map(unitVector)),
        count: EUR_SAMPLES,
        rowStep: 1,
        step: EUR_SAMPLES,
      };
      const kernel = rowProducts(bySample, bySample, size);
      tally.add(drawTraits(500).map((trait) => ({ p_hdglm_normal: normalLawP(kernel, trait) })));
      return batchDraws;
    },
  };
}

const FAMILIES = [
  familyCell('gaussian', 'Gaussian', 'gaussian'),
  familyCell('cases-50', '50% cases', 'binomial'),
  familyCell('cases-5', '5% cases', 'binomial', 0.05),
  familyCell('poisson', 'Poisson', 'poisson'),
  familyCell('quasipoisson', 'Quasi-Poisson', 'quasipoisson'),
  familyCell('gamma', 'Gamma', 'gamma'),
];
const LAWS = [lawCell(20, 2000, 100), lawCell(200, 1000, 50), lawCell(2000, 200, 10)];
const LAW_LEVELS = [0.05, 0.01, 1e-3, 1e-5];

function familyRows(progress) {
  return FAMILIES.map(({ name, label }) => {
    const { draws, tally } = progress[name];
    return [label, count(draws), ...RESAMPLED.map((test) => percent(tally.rate(test, 0.05)))];
  });
}

function lawRows(progress) {
  const laws = { aspu_asymptotic: '`aspu-asymptotic`', hdglm_normal: "Guo and Chen's normal law" };
  return Object.entries(laws).flatMap(([statistic, label]) =>
    LAWS.map(({ name, design }) => {
      const rates = LAW_LEVELS.map((level) => progress[name].tally.rate(statistic, level));
      return [label, count(design.variants), count(rates[0]?.draws ?? 0), ...rates.map(percent)];
    }),
  );
}

export default {
  title: 'Resampled tests and asymptotic laws under real LD',
  order: 6,
  cells: [...FAMILIES, ...LAWS],
  render: (progress) => `
Sets are runs of consecutive variants in the ${EUR_SAMPLES} European samples of the 1000 Genomes Project, and entries are the
percent of true nulls rejected. First the resampled tests at 5%, on ${RUN} variants and with at most ${count(MAX_RESAMPLES)}
resamples. The trait depends on two covariates, one of which has correlation 0.7 with the first variant.

${table(['Trait', 'Draws', ...RESAMPLED.map((test) => `\`${test}\``)], familyRows(progress))}

Then the published asymptotic laws, for a Gaussian trait without covariates. [Resampling](resampling.md) explains their
excess.

${table(['Law', 'Variants', 'Draws', ...LAW_LEVELS.map(levelName)], lawRows(progress))}`,
};

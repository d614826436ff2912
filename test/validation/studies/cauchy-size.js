import { denseRows, rowProducts } from '../../../dist/src/kernels/resampling.js';
import { RejectionTally } from '../../../dist/src/simulation/rejection-tally.js';
import { Random } from '../../../dist/src/stats/random.js';
import { semidefiniteFactor } from '../../../dist/src/stats/resampling/semidefinite-factor.js';
import { cct } from '../../../dist/src/stats/tests/cct.js';
import { EUR_SAMPLES, eurRun, eurVariants, withoutEur } from '../eur-genotypes.js';
import { count, levelName, table, withInterval } from '../markdown.js';
import { joinRows, unitVector } from '../variant-rows.js';

const SIZES = [5, 20, 50, 100, 300, 500];
const DRAWS_PER_SIZE = 2500;
const GENOME_BATCH = 250;
const LEVELS = [0.05, 0.01, 1e-3, 1e-4, 1e-5];

// Each model is given by its loadings: a row per variant, whose products are the correlations.
function byLag(size, correlation) {
  const matrix = new Float64Array(size * size).map((_, at) => {
    const lag = Math.abs((at % size) - Math.floor(at / size));
    return lag === 0 ? 1 : correlation(lag);
  });
  const factor = semidefiniteFactor(matrix, size, 0);
  if (factor.some((value, at) => at % (size + 1) === 0 && value === 0)) throw new Error('Not positive definite.');
  // Subnormal numbers would slow the products down.
  return denseRows(
    factor.map((value) => (Math.abs(value) < 1e-100 ? 0 : value)),
    size,
  );
}

function singular(size, rho) {
  const rank = size / 5;
  const rows = Array.from({ length: size }, (_, variant) => {
    // Past the last factor, a row only shrinks by a constant.
    const row = new Float64Array(rank).map((_, factor) => rho ** Math.abs(Math.min(variant, rank - 1) - factor));
    const length = Math.hypot(...row);
    return row.map((value) => value / length);
  });
  return denseRows(joinRows(rows), rank);
}

const fromGenotypes = (variants) => denseRows(joinRows(variants.map(unitVector)), EUR_SAMPLES);

async function drawTests(loadings, draws, random) {
  const noise = new Float64Array(draws * loadings.rowStep).map(() => random.normal());
  const scores = rowProducts(denseRows(noise, loadings.rowStep), loadings, loadings.rowStep);
  const rows = [];
  for (let first = 0; first < scores.length; first += loadings.count) {
    const { logP } = await cct.run({ scores: { z: scores.subarray(first, first + loadings.count) } });
    rows.push({ p_cct: Math.exp(logP[0]) });
  }
  return rows;
}

function cellOverSizes(name, label, draws, loadings, skip) {
  return {
    name,
    label,
    draws,
    skip,
    design: { name, sizes: SIZES, drawsPerSize: DRAWS_PER_SIZE },
    async batch(index, tally) {
      const random = new Random('cauchy-size', name, index);
      const bySize = [];
      for (const size of SIZES) bySize.push(await drawTests(await loadings(size, random), DRAWS_PER_SIZE, random));
      tally.add(bySize.flat());
      return SIZES.length * DRAWS_PER_SIZE;
    },
  };
}

const RHOS = [0.2, 0.4, 0.6, 0.8, 0.99];
const autoregressive = (size, rho) => byLag(size, (lag) => rho ** lag);
const polynomial = (size, rho) => byLag(size, (lag) => 1 / (0.7 + lag ** rho));

const SIMULATED = [
  ['autoregressive', '1: AR(1)', RHOS, autoregressive, 90_000],
  ['polynomial', '2: polynomial decay', [0.5, 1, 1.5, 2, 2.5], polynomial, 90_000],
  ['singular', '3: singular', RHOS, singular, 270_000],
].flatMap(([name, label, rhos, loadings, draws]) =>
  rhos.map((rho) => cellOverSizes(`${name}-${rho}`, `${label}, ρ = ${rho}`, draws, (size) => loadings(size, rho))),
);

const eurRuns = async (size, random) => fromGenotypes(await eurRun(size, random));
const OVER_SIZES = [
  ...SIMULATED,
  cellOverSizes('eur-runs', '4: EUR, consecutive variants', 150_000, eurRuns, withoutEur),
];

let genome;
const GENOME = {
  name: 'eur-all',
  label: '5: EUR, all variants',
  draws: 1500,
  skip: withoutEur,
  design: { batch: GENOME_BATCH },
  async batch(index, tally) {
    genome ??= fromGenotypes(await eurVariants());
    tally.add(await drawTests(genome, GENOME_BATCH, new Random('cauchy-size', 'eur-all', index)));
    return GENOME_BATCH;
  },
};

function pool(tallies) {
  const counted = tallies.map((tally) => tally.counts.cct).filter(Boolean);
  if (counted.length === 0) return tallies[0];
  const draws = counted.reduce((sum, each) => sum + each.draws, 0);
  const hits = LEVELS.map((_, at) => counted.reduce((sum, each) => sum + each.hits[at], 0));
  return new RejectionTally(LEVELS, { cct: { groups: 1, draws, hits } });
}

function ratioRow(label, tally) {
  const draws = tally.counts.cct?.draws ?? 0;
  const ratios = LEVELS.map((level) => (draws * level < 5 ? '' : withInterval(tally.rate('cct', level), level)));
  return [label, count(draws), ...ratios];
}

export default {
  title: 'The Cauchy combination under correlation',
  order: 7,
  cells: [...OVER_SIZES, GENOME],
  render(progress) {
    const tallyOf = (cell) => progress[cell.name].tally;
    const sizeOf = (cell) => tallyOf(cell).rate('cct', 0.01)?.rate ?? 0;
    const [worst] = OVER_SIZES.toSorted((a, b) => sizeOf(b) - sizeOf(a));
    const rows = [
      ratioRow('1 to 4 together', pool(OVER_SIZES.map(tallyOf))),
      ratioRow(`The highest at 1%: ${worst.label}`, tallyOf(worst)),
      ratioRow(GENOME.label, tallyOf(GENOME)),
    ];
    return `
Liu and Xie (2020, section 4.1) draw normal scores under five models of correlation, and divide the size of \`cct\` by the
nominal level. Models 1 to 4 (AR(1), polynomial decay, singular and real LD) pool sets of ${SIZES.join(', ')} variants in equal shares. For models 4 and 5 the 379
European samples of the 1000 Genomes Project (chromosomes 17 to 22, about 54,000 variants) stand in for their Crohn's
disease data. A place is empty where fewer than five rejections are expected.

${table(['Model', 'Draws', ...LEVELS.map((level) => `Size / ${levelName(level)}`)], rows)}`;
  },
};

import { memorySource } from '../../../dist/src/formats/memory/memory-source.js';
import { Random } from '../../../dist/src/stats/random.js';
import { semidefiniteFactor } from '../../../dist/src/stats/resampling/semidefinite-factor.js';
import { count, table, withInterval } from '../markdown.js';

const [SAMPLES, VARIANTS, CAUSAL] = [200, 2000, 200];
const TRAITS_PER_BATCH = 10;
const MAX_RESAMPLES = 499;
const EFFECTS = [0, 0.03, 0.05, 0.07, 0.1, 0.15];

/** Percent rejected at 5%, for each effect. */
const PUBLISHED = {
  spu1: { asymptotic: [5, 33, 59, 73, 84, 92], bootstrap: [5, 32, 59, 74, 86, 92] },
  spu2: { asymptotic: [6, 18, 44, 65, 81, 91], bootstrap: [5, 15, 39, 61, 78, 89] },
  spu3: { asymptotic: [4, 28, 58, 76, 89, 96], bootstrap: [5, 30, 59, 76, 90, 96] },
  spu4: { asymptotic: [4, 11, 33, 55, 74, 87], bootstrap: [6, 14, 36, 58, 75, 87] },
  spu5: { asymptotic: [4, 15, 37, 59, 78, 88], bootstrap: [5, 18, 41, 62, 81, 89] },
  spu6: { asymptotic: [3, 7, 18, 36, 53, 70], bootstrap: [6, 11, 24, 43, 59, 72] },
  spuinf: { asymptotic: [5, 7, 8, 13, 19, 21], bootstrap: [5, 7, 9, 16, 22, 25] },
  aspu: { asymptotic: [5, 22, 53, 75, 90, 96], bootstrap: [5, 25, 57, 77, 90, 96] },
};

const normals = (random) => new Float64Array(SAMPLES).map(() => random.normal());

/** Correlation 0.4^k up to k = 3 is a moving average, whose weights the rows of the Cholesky factor settle on. */
function movingAverageWeights() {
  const size = 60;
  const matrix = new Float64Array(size * size).map((_, at) => {
    const lag = Math.abs((at % size) - Math.floor(at / size));
    return lag <= 3 ? 0.4 ** lag : 0;
  });
  return semidefiniteFactor(matrix, size, 0).slice(-4);
}

function drawVariants(random) {
  const [a, b, c, d] = movingAverageWeights();
  const noise = Array.from({ length: VARIANTS + 3 }, () => normals(random));
  return Array.from({ length: VARIANTS }, (_, first) => {
    const [w, x, y, z] = noise.slice(first, first + 4);
    return w.map((value, at) => a * value + b * x[at] + c * y[at] + d * z[at]);
  });
}

function drawTrait(variants, covariates, { effect, variance, adjacent }, random) {
  const start = random.below(VARIANTS - CAUSAL + 1);
  const causal = adjacent ? variants.slice(start, start + CAUSAL) : random.shuffle([...variants]).slice(0, CAUSAL);
  return new Float64Array(SAMPLES).map((_, at) => {
    const burden = Math.sqrt(variance) * causal.reduce((sum, values) => sum + values[at], 0);
    return Number(random.uniform() < 1 / (1 + Math.exp(-effect * burden - covariates.z1[at] - covariates.z2[at])));
  });
}

function cell(name, draws, signal) {
  return {
    name,
    draws,
    design: { samples: SAMPLES, variants: VARIANTS, causal: CAUSAL, maxResamples: MAX_RESAMPLES, ...signal },
    async batch(index, tally) {
      const { scan } = await import('../../../dist/commands/scan/scan.js');
      const random = new Random('aspu-table-1', name, index);
      const variants = drawVariants(random);
      const drawCovariate = () => normals(random).map((value) => value * Math.SQRT1_2);
      const covar = { z1: drawCovariate(), z2: drawCovariate() };
      const traits = Array.from({ length: TRAITS_PER_BATCH }, (_, at) => [
        `trait${at}`,
        drawTrait(variants, covar, signal, random),
      ]);
      const { rows } = await scan({
        geno: memorySource({ byVariant: variants }),
        pheno: Object.fromEntries(traits),
        covar,
        tests: ['aspu', 'aspu-asymptotic'],
        maxResamples: MAX_RESAMPLES,
        spa: 'off',
        seed: index + 1,
        threads: 1,
      });
      const failed = rows.find((row) => row.status !== 'ok');
      if (failed) throw new Error(failed.status);
      tally.add(rows);
      return rows.length;
    },
  };
}

const NULL = cell('null', 600, { effect: 0, variance: 1, adjacent: false });
const signalCells = (name, draws, design) =>
  EFFECTS.slice(1).map((effect) => cell(`${name}-${effect}`, draws, { effect, ...design }));
const AS_WRITTEN = signalCells('scattered', 80, { variance: 1, adjacent: false });
const AS_GENERATED = signalCells('adjacent', 180, { variance: 2, adjacent: true });

function resultTable(progress, cells, statistics) {
  const rows = statistics.flatMap((statistic) =>
    Object.entries(PUBLISHED[statistic]).map(([method, published]) => {
      const name = method === 'asymptotic' ? `${statistic}_asymptotic` : statistic;
      const entry = ({ name: cellName, design }) =>
        `${withInterval(progress[cellName].tally.rate(name, 0.05), 0.01)} **${published[EFFECTS.indexOf(design.effect)]}**`;
      return [`\`${name}\``, ...cells.map(entry)];
    }),
  );
  const draws = ['Draws', ...cells.map(({ name }) => count(progress[name].draws))];
  return table(['Statistic', ...cells.map(({ design }) => `c = ${design.effect}`)], [draws, ...rows]);
}

export default {
  title: 'aSPU: size and power',
  order: 5,
  cells: [NULL, ...AS_WRITTEN, ...AS_GENERATED],
  render: (progress) => `
Table 1 of Wu, Xu and Pan (2019) has ${SAMPLES} samples, a logistic trait, two covariates of variance 0.5, and
${count(VARIANTS)} normal variables with correlation 0.4^k up to k = 3. Of these, ${CAUSAL} have the effect c. Entries are
the percent rejected at 5%, with the published figure, from 1,000 draws, in bold. The bootstrap takes at most
${MAX_RESAMPLES} resamples, and the saddlepoint step is off.

The variables have variance 2 and the causal ones are adjacent, as in the authors' package GLMaSPU:

${resultTable(progress, [NULL, ...AS_GENERATED], ['spuinf', 'aspu'])}

With variance 1 and scattered causal ones, as the paper's text has it, the published power is not reached:

${resultTable(progress, AS_WRITTEN, ['aspu'])}`,
};

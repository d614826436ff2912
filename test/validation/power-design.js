import { scan } from '../../dist/commands/scan/scan.js';
import { variantValues } from '../../dist/src/genotypes/matrix.js';
import { addEffect, drawEffects } from '../../dist/src/simulation/effects.js';
import { simulatedSupply } from '../../dist/src/simulation/genotype-supply.js';
import { drawTrait } from '../../dist/src/simulation/traits.js';
import { Random } from '../../dist/src/stats/random.js';

export const GENOTYPES = { samples: 1500, setSize: 4000, values: 'real', rho: 0.5 };

export const SIGNALS = [
  { causalFraction: 0.001, strength: 0.16, positiveFraction: 0.5 },
  { causalFraction: 0.01, strength: 0.4, positiveFraction: 0.5 },
  { causalFraction: 0.05, strength: 0.5, positiveFraction: 0.5 },
  { causalFraction: 0.1, strength: 0.5, positiveFraction: 0.5 },
];

/** A batch has new genotypes, and this many traits for each signal, each with its own causal variants. */
export const TRAITS_PER_SIGNAL = 5;

let latest;

/** Every method meets the same data, and the methods run in turn, so the latest batch is worth keeping. */
export async function drawBatch(index) {
  if (latest?.index === index) return latest;
  const random = new Random('power', index);
  const { geno, matrix } = await simulatedSupply(GENOTYPES).oneSet(random);
  const pheno = {};
  for (const signal of SIGNALS) {
    for (let copy = 1; copy <= TRAITS_PER_SIGNAL; copy++) {
      const predictor = new Float64Array(GENOTYPES.samples);
      for (const { place, size } of drawEffects(GENOTYPES.setSize, signal, random)) {
        addEffect(predictor, variantValues(matrix, place), size);
      }
      pheno[`${signal.causalFraction} ${copy}`] = drawTrait('binomial', predictor, { caseFraction: 0.5 }, random);
    }
  }
  latest = { index, geno, matrix, pheno };
  return latest;
}

/** The rows of a scan of one batch. The paper's tests have no saddlepoint step. */
export async function scanBatch({ index, geno, pheno }, options) {
  const { rows } = await scan({
    family: 'binomial',
    ...options,
    geno,
    pheno,
    spa: 'off',
    seed: index,
    threads: 1,
    memory: '4G',
  });
  const failed = rows.find((row) => row.status !== 'ok');
  if (failed) throw new Error(`A draw has no p-value: ${failed.status}`);
  return rows;
}

export const statisticName = (test, causalFraction) => `${test} ${causalFraction}`;

/** Counts each test apart for each signal. */
export function countBySignal(rows, tests, tally) {
  const draw = (row, test) => ({ [`p_${statisticName(test, row.trait.split(' ')[0])}`]: row[`p_${test}`] });
  tally.add(rows.flatMap((row) => tests.map((test) => draw(row, test))));
  return rows.length;
}

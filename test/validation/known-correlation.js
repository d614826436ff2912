import { simulatedSupply } from '../../dist/src/simulation/genotype-supply.js';
import { drawTrait } from '../../dist/src/simulation/traits.js';
import { logCauchyCombination } from '../../dist/src/stats/tails/cauchy.js';
import { splitLaw } from './split-law.js';
import { variantsOf } from './variant-rows.js';

// The double Cauchy test as no scan can run it: with the true AR(1) correlation in place of the test half's.

/** Each variant's standardised score for a binary trait without covariates, on these samples. */
function scores(variants, trait, samples) {
  const size = samples.length;
  const mean = samples.reduce((sum, sample) => sum + trait[sample], 0) / size;
  return variants.map((values) => {
    let total = 0;
    let squares = 0;
    let score = 0;
    for (let at = 0; at < size; at++) {
      const value = values[samples[at]];
      total += value;
      squares += value * value;
      score += value * (trait[samples[at]] - mean);
    }
    return score / Math.sqrt(mean * (1 - mean) * (squares - total ** 2 / size));
  });
}

/** Variants this far apart are taken as independent, which at rho = 0.5 leaves out squared correlations below 1e-6. */
const INDEPENDENT_GAP = 10;

/** Cuts variants, in the order of their places, into blocks that are independent of each other. */
function independentBlocks(selected) {
  const blocks = [];
  selected.forEach((variant, at) => {
    if (at === 0 || variant.place - selected[at - 1].place >= INDEPENDENT_GAP) blocks.push([]);
    blocks.at(-1).push(variant);
  });
  return blocks;
}

/** `selected` holds each variant's `place`, training `weight` and test score `z`, in the order of their places. */
function splitLogPs(selected, rho) {
  const byLag = Array.from({ length: selected.at(-1).place + 1 }, (_, lag) => rho ** lag);
  const blocks = independentBlocks(selected).map((block) => {
    const correlation = new Float64Array(block.length ** 2);
    let at = 0;
    for (const row of block) for (const column of block) correlation[at++] = byLag[Math.abs(row.place - column.place)];
    return { weights: block.map(({ weight }) => weight), correlation };
  });
  return splitLaw(blocks)(selected.map(({ z }) => z));
}

/** `p_dc` for each J₂ in `selects`, on the same independent random splits. */
export function testWithKnownCorrelation(variants, trait, { rho, splits, selects }, random) {
  const logPs = selects.map(() => []);
  for (let split = 0; split < splits; split++) {
    const order = random.shuffle([...trait.keys()]);
    const [weights, z] = [order.slice(0, order.length / 2), order.slice(order.length / 2)].map((half) =>
      scores(variants, trait, half),
    );
    const ranked = weights
      .map((weight, place) => ({ place, weight, z: z[place] }))
      .sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight));
    selects.forEach((select, at) => {
      const selected = ranked.slice(0, select).sort((a, b) => a.place - b.place);
      logPs[at].push(...splitLogPs(selected, rho));
    });
  }
  return logPs.map((own) => Math.exp(logCauchyCombination(own)));
}

/** One null draw, with every variant tested. */
export async function drawWithKnownCorrelation({ samples, setSize, values, rho, caseFraction, splits }, random) {
  const { matrix } = await simulatedSupply({ samples, setSize, values, rho }).oneSet(random);
  const trait = drawTrait('binomial', new Float64Array(samples), { caseFraction }, random);
  const [p] = testWithKnownCorrelation(variantsOf(matrix), trait, { rho, splits, selects: [setSize] }, random);
  return { p_dc: p };
}

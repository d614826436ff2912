import { scan } from '../../../dist/commands/scan/scan.js';
import { memorySource } from '../../../dist/src/formats/memory/memory-source.js';
import { covariatePredictor, drawCovariates, drawTrait } from '../../../dist/src/simulation/traits.js';
import { Random } from '../../../dist/src/stats/random.js';
import { dealBlocks } from '../../../dist/src/study/splits.js';
import { BLOCKS, drawPool, TRAINING } from '../deep-pool.js';
import { GENOTYPES } from '../grid-design.js';
import { count, table, withInterval } from '../markdown.js';
import { scoresOf, splitDeviate, wholeDeviate } from '../rough-screen.js';

const DESIGN = {
  ...GENOTYPES.mixed.options,
  samples: 4800,
  caseFraction: 0.02,
  pool: 1000,
  shuffles: 100,
  batchesPerPool: 10,
};
/** A set is scanned if some rough p is below 2e-4, which is this normal deviate. */
const THRESHOLD = 3.54;
/** A hit whose rough deviate is this near the threshold would show that the screen can miss some. */
const MARGIN = 0.2;
const LEVELS = [1e-5, 2.5e-6];
const TESTS = ['dc', 'omni'];

const buffers = new Map();

/** `cases` lists the pool's samples that are cases, by block. */
function roughDeviate({ size, bySample, whole, splits }, cases) {
  if (!buffers.has(size))
    buffers.set(
      size,
      Array.from({ length: BLOCKS + 7 }, () => new Float64Array(size)),
    );
  const [all, some, raw, z, weights, unused, powers, ...byBlock] = buffers.get(size);
  all.fill(0);
  let total = 0;
  for (let block = 0; block < BLOCKS; block++) {
    const counts = byBlock[block].fill(0);
    for (const sample of cases[block]) for (let j = 0; j < size; j++) counts[j] += bySample[sample * size + j];
    for (let j = 0; j < size; j++) all[j] += counts[j];
    total += cases[block].length;
  }
  scoresOf(all, total, whole, raw, z);
  let greatest = wholeDeviate(z, raw, whole);
  for (let split = 0; split < splits.length; split++) {
    some.fill(0);
    let trained = 0;
    for (let block = 0; block < BLOCKS; block++) {
      if (!TRAINING[split][block]) continue;
      for (let j = 0; j < size; j++) some[j] += byBlock[block][j];
      trained += cases[block].length;
    }
    scoresOf(some, trained, splits[split].training, weights, unused);
    for (let j = 0; j < size; j++) some[j] = all[j] - some[j];
    scoresOf(some, total - trained, splits[split].test, raw, z);
    greatest = Math.max(greatest, splitDeviate(weights, z, raw, splits[split].test, powers));
  }
  return greatest;
}

/** The sets that pass the screen. Each shuffle hands the pool's genotypes to other people of the same block. */
function screen(pool, outcome, seed, random) {
  const { blockOf } = dealBlocks({ family: 'binomial', outcome }, TRAINING, new Random('deal', seed, 0));
  const each = DESIGN.samples / BLOCKS;
  const passed = [];
  for (let shuffle = 0; shuffle < DESIGN.shuffles; shuffle++) {
    const decks = Array.from({ length: BLOCKS }, (_, block) =>
      random.shuffle(Array.from({ length: each }, (_, at) => block * each + at)),
    );
    const donors = blockOf.map((block) => decks[block].pop());
    const cases = decks.map((_, block) =>
      donors.filter((_, sample) => outcome[sample] === 1 && blockOf[sample] === block),
    );
    for (const set of pool) {
      const deviate = roughDeviate(set, cases);
      if (deviate > THRESHOLD) passed.push({ set, donors, deviate });
    }
  }
  return passed;
}

function sourceOf(passed, IID) {
  const byVariant = passed.flatMap(({ set, donors }) =>
    set.variants.map((values) => {
      const dealt = new Uint8Array(donors.length);
      for (let sample = 0; sample < dealt.length; sample++) dealt[sample] = values[donors[sample]];
      return dealt;
    }),
  );
  const chrom = byVariant.map((_, at) => `set${Math.floor(at / DESIGN.setSize)}`);
  return memorySource(
    { byVariant },
    { samples: IID, variants: { chrom, pos: chrom.map((_, at) => at + 1) }, countsAlleles: true },
  );
}

let latest;

async function batch(index, tally) {
  const number = Math.floor(index / DESIGN.batchesPerPool);
  if (latest?.number !== number) latest = { number, pool: await drawPool(DESIGN, DESIGN.pool, number) };
  const random = new Random('deep tail', index);
  const IID = Array.from({ length: DESIGN.samples }, (_, at) => `s${String(at).padStart(5, '0')}`);
  const covariates = drawCovariates(DESIGN.samples, 2, random);
  const outcome = drawTrait('binomial', covariatePredictor(DESIGN.samples, covariates), DESIGN, random);
  const passed = screen(latest.pool, outcome, index, random);
  const study = { pheno: { IID, outcome }, covar: { IID, ...covariates }, seed: index, threads: 1, memory: '4G' };
  const { rows } = await scan({ ...study, geno: sourceOf(passed, IID), by: 'chromosome', tests: TESTS });
  const scanned = rows.map(({ set, p_dc, p_omni }) => {
    const near = passed[Number(set.slice('set'.length))].deviate < THRESHOLD + MARGIN;
    return { p_dc, p_omni, p_scanned: 0, p_near: near ? Math.min(p_dc, p_omni) : 1 };
  });
  const draws = DESIGN.pool * DESIGN.shuffles;
  tally.add(scanned.concat(new Array(draws - scanned.length).fill({ p_dc: 1, p_omni: 1 })));
  return draws;
}

const cell = {
  name: 'cases-2-mixed',
  design: { ...DESIGN, threshold: THRESHOLD },
  draws: 10_000_000,
  levels: LEVELS,
  batch,
};

function render(progress) {
  const { tally, draws } = progress[cell.name];
  const below = (statistic, level) => count(tally.rate(statistic, level)?.rejections ?? 0);
  const rows = TESTS.map((test) => [
    `\`${test}\``,
    ...LEVELS.flatMap((level) => [below(test, level), withInterval(tally.rate(test, level), level)]),
  ]);
  return `
${count(draws)} null sets of mixed frequencies, with 2% cases among ${count(DESIGN.samples)} samples. Each simulated set is dealt to the
people anew ${count(DESIGN.shuffles * DESIGN.batchesPerPool)} times.

${table(['Test', 'Below 1e-5', 'Size / 1e-5', 'Below 2.5e-6', 'Size / 2.5e-6'], rows)}

A combined p is never below the least of its parts. So every set got a rough p for each part, and only the ${below('scanned', 1e-5)} with
one below 2e-4 were scanned. Of those below 1e-5, ${below('near', 1e-5)} had passed that screen by less than a factor of 2.
`;
}

function verdict(progress) {
  const [dc, omni] = TESTS.map((test) => progress[cell.name].tally.rate(test, 2.5e-6)?.rate / 2.5e-6);
  return `
**At a gene scan's 2.5e-6,** with 2% cases, those factors are ${dc.toFixed(1)} for \`dc\` and ${omni.toFixed(1)} for \`omni\`. No other design has
been simulated so deep.`;
}

export default { title: 'Size at the genome-wide level', order: 1.5, cells: [cell], render, verdict };

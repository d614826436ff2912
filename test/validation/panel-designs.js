import { memorySource } from '../../dist/index.js';
import { Random } from '../../dist/src/stats/random.js';
import { EUR_SAMPLES, eurVariants } from './eur-genotypes.js';

// The EUR people are the population. Each set is a run of their variants, for which a panel draws its own people, so
// sets are independent. A GWAS of endless size has the scores Aᵀe, with the population's standardised genotypes as A.

const sum = (values) => values.reduce((total, value) => total + value, 0);

let imputed;
export function population() {
  imputed ??= eurVariants().then((variants) =>
    variants.map((values) => {
      const seen = values.filter((value) => !Number.isNaN(value));
      const usual = Math.round(sum(seen) / seen.length);
      return Uint8Array.from(values, (value) => (Number.isNaN(value) ? usual : value));
    }),
  );
  return imputed;
}

const normals = (random) => Float64Array.from({ length: EUR_SAMPLES }, () => random.normal());
const EVERYONE = new Float64Array(EUR_SAMPLES).fill(1 / EUR_SAMPLES);

/** A population that has drifted as far as one of `founders` people would: shares that are Dirichlet. */
function drifted(founders, random) {
  const shares = Float64Array.from({ length: EUR_SAMPLES }, () => 1e-9 + random.gamma(founders / EUR_SAMPLES));
  const total = sum(shares);
  return shares.map((share) => share / total);
}

function drawPeople(count, shares, random) {
  let total = 0;
  const ends = shares.map((share) => (total += share));
  return Array.from({ length: count }, () => {
    const target = random.uniform() * total;
    let [low, high] = [0, EUR_SAMPLES - 1];
    while (low < high)
      [low, high] = ends[(low + high) >> 1] < target ? [((low + high) >> 1) + 1, high] : [low, (low + high) >> 1];
    return low;
  });
}

function scoreOf(values, shares, noise) {
  let [mean, squares, score] = [0, 0, 0];
  for (let person = 0; person < EUR_SAMPLES; person++) mean += shares[person] * values[person];
  for (let person = 0; person < EUR_SAMPLES; person++) {
    const centred = Math.sqrt(shares[person]) * (values[person] - mean);
    squares += centred * centred;
    score += centred * noise[person];
  }
  return { z: score / Math.sqrt(squares), frequency: mean / 2 };
}

function drawSet(run, design, random) {
  const { panel = 500, panelFounders, gwasFounders, recombination = 0, flips, fewSamples, leastShare } = design;
  const people = drawPeople(panel, panelFounders ? drifted(panelFounders, random) : EVERYONE, random);
  const [shares, noise] = [gwasFounders ? drifted(gwasFounders, random) : EVERYONE, normals(random)];
  const faulty = random.below(run.length);
  return run.map((values, at) => {
    for (let swaps = recombination * panel; swaps > 0; swaps--) people[random.below(panel)] = random.below(EUR_SAMPLES);
    const { z, frequency } = scoreOf(values, shares, noise);
    let share = leastShare ? leastShare + (1 - leastShare) * random.uniform() : 1;
    if (fewSamples && at === faulty) share = fewSamples;
    const own = Math.sqrt(share) * z + Math.sqrt(1 - share) * random.normal();
    const calls = new Uint8Array(panel);
    for (let sample = 0; sample < panel; sample++) calls[sample] = values[people[sample]];
    return { calls, z: flips && at === faulty ? -own : own, frequency, n: Math.round(1e5 * share) };
  });
}

const sound = [];
function soundSet(set, variants) {
  sound[set] ??= drawSet(variants.slice((25 * set) % 50_000, ((25 * set) % 50_000) + 25), {}, new Random('sound', set));
  return sound[set];
}

/** The options of a scan of null sets, each with the design's fault. `columns` are those that the GWAS has beside z. */
export async function drawNullScan(design, random) {
  const { size, sets, maxMaf = 0.5, columns = ['EAF', 'N'], soundSets = 0 } = design;
  const isRareEnough = (values) => 0.5 - Math.abs(sum(values) / (2 * EUR_SAMPLES) - 0.5) <= maxMaf;
  const variants = maxMaf < 0.5 ? (await population()).filter(isRareEnough) : await population();
  const drawn = Array.from({ length: sets }, () => random.below(variants.length - size)).flatMap((first) =>
    drawSet(variants.slice(first, first + size), design, random),
  );
  const members = Array.from({ length: sets }, (_, set) => [
    `set${set}`,
    Array.from({ length: size }, (_, at) => `v${set * size + at}`),
  ]);
  // Faults are rare in a real file. In every set, they would show as a panel that does not fit, and no other guard would count.
  for (let set = 0; set < soundSets; set++) drawn.push(...soundSet(set, variants));
  const id = drawn.map((_, at) => `v${at}`);
  const [ref, alt] = ['A', 'G'].map((allele) => id.map(() => allele));
  const place = { id, ref, alt, chrom: id.map(() => '1'), pos: id.map((_, at) => 1000 * at + 1) };
  const optional = { EAF: drawn.map(({ frequency }) => frequency), N: drawn.map(({ n }) => n) };
  return {
    geno: memorySource({ byVariant: drawn.map(({ calls }) => calls) }, { variants: place }),
    sumstats: {
      SNP: id,
      A1: alt,
      A2: ref,
      Z: drawn.map(({ z }) => z),
      ...Object.fromEntries(columns.map((name) => [name, optional[name]])),
    },
    sets: new Map(members),
  };
}

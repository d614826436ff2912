import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { memorySource, scan } from '../../../dist/index.js';
import { Random } from '../../../dist/src/stats/random.js';
import { dropVariant, makePedigree, pairTable, polygenicTrait } from '../../kinship/pedigrees.js';
import { count, levelName, sizeRange, table, withInterval } from '../markdown.js';

const TESTS = ['dc', 'omni', 'skat', 'burden', 'cct', 'carriers'];
const SHAPE = { sets: 250, traits: 8, variants: 8, frequencies: [0.0005, 0.01] };
const MIXED = { sizes: [1, 1, 1, 1, 2, 4, 4, 5, 6, 10, 15], copies: 60, heritability: 0.5 };
const LARGE = { sizes: [50], copies: 40, heritability: 0.8 };

const DESIGNS = {
  quantitative: { label: 'Normal, families of 1 to 15', ...MIXED },
  'cases-5': { label: '5% cases, families of 1 to 15', ...MIXED, cases: 0.05 },
  'quantitative-large': { label: 'Normal, families of 50', ...LARGE },
  'cases-5-large': { label: '5% cases, families of 50', ...LARGE, cases: 0.05 },
  'cases-5-large-ignored': { label: 'The same without `--kinship`', ...LARGE, cases: 0.05, ignored: true },
};

function drawTrait(pedigree, { heritability, cases }, age, random) {
  const values = polygenicTrait(pedigree, heritability, random).map((value, at) => value + 0.3 * age[at]);
  const threshold = cases && values.toSorted()[Math.round((1 - cases) * values.length)];
  return cases ? values.map((value) => Number(value >= threshold)) : values;
}

async function drawBatch(design, random, tally) {
  const { sizes, copies, sets, traits, variants, frequencies } = design;
  const pedigree = makePedigree(new Array(copies).fill(sizes).flat(), random);
  const [low, high] = frequencies;
  const byVariant = Array.from({ length: sets * variants }, () =>
    dropVariant(pedigree, low * (high / low) ** random.uniform(), random),
  );
  const pos = byVariant.map((_, at) => 1000 * Math.floor(at / variants) + 1 + (at % variants));
  const geno = memorySource({ byVariant }, { samples: pedigree.ids, variants: { chrom: pos.map(() => '1'), pos } });
  const age = pedigree.ids.map(() => random.normal());
  const folder = mkdtempSync(join(tmpdir(), 'cauchyflow-related-'));
  try {
    const kinship = design.ignored ? undefined : join(folder, 'pedigree.kin0');
    if (kinship) writeFileSync(kinship, pairTable(pedigree));
    let draws = 0;
    // Traits of one scan would share the noise of the synthetic splits.
    for (let trait = 0; trait < traits; trait++) {
      const pheno = { y: drawTrait(pedigree, design, age, random) };
      const seed = random.below(1e9);
      const { rows } = await scan({ geno, pheno, covar: { age }, kinship, tile: 1, tests: TESTS, seed, threads: 1 });
      tally.add(rows);
      draws += rows.filter(({ status }) => status === 'ok').length;
    }
    return draws;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const cells = Object.entries(DESIGNS).map(([name, { label: _, ...own }]) => {
  const design = { ...SHAPE, ...own };
  return {
    name,
    design,
    draws: own.ignored ? 4000 : 40_000,
    batch: (index, tally) => drawBatch(design, new Random('related', name, index), tally),
  };
});

function render(progress) {
  const rows = cells.flatMap(({ name }) =>
    [0.05, 1e-3].map((level, at) => [
      ...(at === 0 ? [DESIGNS[name].label, count(progress[name].draws)] : ['', '']),
      levelName(level),
      ...TESTS.map((test) => withInterval(progress[name].tally.rate(test, level), level)),
    ]),
  );
  return `
Size under [\`--kinship\`](related-samples.md), as a multiple of the level. A set has 8 variants with frequencies from 0.05% to
1% among founders, dropped through the pedigrees, so relatives share them. There are 3,000 samples in families of 1 to 15,
with a heritability of 0.5, or 2,000 in families of 50, with 0.8. Cases are the top 5% of such a trait.

${table(['Trait', 'Draws', 'Level', ...TESTS.map((test) => `\`${test}\``)], rows)}
`;
}

function verdict(progress) {
  const adjusted = cells.filter(({ design }) => !design.ignored).map(({ name }) => progress[name]);
  return `**In families,** with \`--kinship\`, the factors of six tests at 0.1% are ${sizeRange(adjusted, TESTS, 1e-3)}.`;
}

export default { title: 'Size with related samples', order: 3.5, cells, render, verdict };

import { enrich, memorySource, scan } from '../../../dist/index.js';
import { Random } from '../../../dist/src/stats/random.js';
import { EUR_SAMPLES, withoutEur } from '../eur-genotypes.js';
import { count, percent, table } from '../markdown.js';
import { population } from '../panel-designs.js';
import { unitVector } from '../variant-rows.js';

const [VARIANTS, GENES, PATHWAYS, SPACING] = [12_000, 1500, 1000, 5000];
/** LD runs on through a region, whose people are drawn apart from the other regions'. */
const [REGION, PANEL] = [200, 500];
const TESTS = ['ssq', 'cct', 'omni', 'dc', 'skat', 'burden'];
const PLANTED = 30;

/** Scores for a GWAS with the population's LD, in which each variant has these effects. */
function scoresOf(variants, effects, random) {
  const units = variants.map((values) => unitVector(Float64Array.from(values)));
  const trait = Float64Array.from({ length: EUR_SAMPLES }, () => random.normal());
  for (const [j, unit] of units.entries())
    for (let person = 0; person < EUR_SAMPLES; person++) trait[person] += effects[j] * unit[person];
  return units.map((unit) => unit.reduce((sum, value, person) => sum + value * trait[person], 0));
}

/** Genes of log-normal length at random places, so that many overlap. Pathways are runs of neighbours, and one is planted. */
function drawGenes(random) {
  const starts = Array.from({ length: GENES }, () => random.below(VARIANTS - 300)).sort((a, b) => a - b);
  const spans = starts.map((start) => [start, start + Math.min(299, Math.floor(6 * Math.exp(random.normal())))]);
  const runOfGenes = () => {
    const first = random.below(GENES - 10);
    return Array.from({ length: 2 + random.below(8) }, (_, at) => `g${first + at}`);
  };
  const pathways = Array.from({ length: PATHWAYS }, (_, at) => [
    `p${at}`,
    Array.from({ length: 2 + random.below(10) }, runOfGenes).flat(),
  ]);
  return { spans, pathways: new Map(pathways), planted: Array.from({ length: PLANTED }, () => random.below(GENES)) };
}

async function drawStudy({ causalShare, variance, plantedEffect = 0 }, random) {
  const all = await population();
  const { spans, pathways, planted } = drawGenes(random);
  const effects = Array.from({ length: VARIANTS }, () =>
    random.uniform() < causalShare ? Math.sqrt(variance / causalShare) * random.normal() : 0,
  );
  for (const gene of planted)
    effects[spans[gene][0] + random.below(spans[gene][1] - spans[gene][0] + 1)] += plantedEffect;
  const [Z, byVariant] = [[], []];
  for (let first = 0; first < VARIANTS; first += REGION) {
    const from = random.below(all.length - REGION);
    const region = all.slice(from, from + REGION);
    const people = Uint16Array.from({ length: PANEL }, () => random.below(EUR_SAMPLES));
    Z.push(...scoresOf(region, effects.slice(first, first + REGION), random));
    byVariant.push(...region.map((values) => people.map((person) => values[person])));
  }
  const each = (value) => Z.map((_, j) => value(j));
  const variants = {
    id: each((j) => `v${j}`),
    chrom: each(() => '1'),
    pos: each((j) => SPACING * (j + 1)),
    ref: each(() => 'A'),
    alt: each(() => 'G'),
  };
  return {
    geno: memorySource({ byVariant }, { variants }),
    genes: spans.map(([first, last], gene) => ({
      name: `g${gene}`,
      chrom: '1',
      start: variants.pos[first],
      end: variants.pos[last],
    })),
    sumstats: { SNP: variants.id, A1: variants.alt, A2: variants.ref, Z },
    pathways: plantedEffect ? { planted: planted.map((gene) => `g${gene}`) } : pathways,
  };
}

const DESIGNS = [
  ['null', 'No effects', { causalShare: 1, variance: 0 }, 3000],
  ['polygenic', 'Every variant has an effect', { causalShare: 1, variance: 0.3 }, 3000],
  ['sparse', 'One variant in 100 has', { causalShare: 0.01, variance: 0.3 }, 3000],
  [
    'planted',
    `As the second, with an effect of z = 4 in each of a pathway's ${PLANTED} genes`,
    { causalShare: 1, variance: 0.3, plantedEffect: 4 },
    3,
  ],
];

const cells = DESIGNS.map(([name, description, design, draws]) => ({
  name,
  description,
  design,
  draws,
  skip: withoutEur,
  async batch(index, tally) {
    const { pathways, sumstats, ...inputs } = await drawStudy(design, new Random('enrich', name, index));
    const genes = await scan({ ...inputs, sumstats, tests: TESTS, seed: index, threads: 1 });
    // Each test goes in as a trait with a p_ssq, so that those are measured too that `enrich` refuses.
    const results = TESTS.flatMap((trait) =>
      genes.rows.map(({ set, n_variants, ...row }) => ({
        set,
        trait,
        n_variants,
        mlog10p_ssq: row[`mlog10p_${trait}`],
        p_ssq: row[`p_${trait}`],
      })),
    );
    const { rows } = await enrich({ ...inputs, results, pathways });
    tally.add(rows.map((row) => ({ [`p_${row.trait}`]: row.p_competitive })));
    return rows.length / TESTS.length;
  },
}));

function render(progress) {
  const rows = cells.flatMap(({ name, description, design }) => {
    const { tally, draws } = progress[name];
    const levels = design.plantedEffect
      ? [[1e-3, '0.1%']]
      : [
          [0.05, '5%'],
          [1e-3, '0.1%'],
        ];
    return levels.map(([level, label], at) => [
      at ? '' : description,
      at ? '' : count(draws),
      label,
      ...TESTS.map((test) => percent(tally.rate(test, level))),
    ]);
  });
  return `
Each trait has ${count(GENES)} overlapping genes on ${count(VARIANTS)} EUR variants, scanned from summary statistics with a panel of ${PANEL},
and ${count(PATHWAYS)} pathways made of runs of neighbours. The figures are the percentage of pathways that [\`enrich\`](enrich.md)
puts below the level, from each test's gene p-values. It takes only \`ssq\`, since the others reject too often.

${table(['Trait', 'Pathways', 'Level', ...TESTS.map((test) => `\`${test}\``)], rows)}
`;
}

export default { title: 'Competitive pathway tests', order: 9, cells, render };

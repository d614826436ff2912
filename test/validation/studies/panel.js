import { scan } from '../../../dist/index.js';
import { Random } from '../../../dist/src/stats/random.js';
import { withoutEur } from '../eur-genotypes.js';
import { count, sizeRange, table, withInterval } from '../markdown.js';
import { drawNullScan } from '../panel-designs.js';

const TESTS = ['dc', 'omni', 'ssq', 'ridge', 'pairs'];
const SMALL = { size: 25, sets: 1000 };

/** Name, description, design and planned draws. */
const DESIGNS = [
  ['sound-25', 'None', SMALL, 40_000],
  ['sound-100', 'None, sets of 100', { size: 100, sets: 250 }, 4000],
  ['sound-500', 'None, sets of 500 and `--select 50`', { size: 500, sets: 100, select: 50 }, 1000],
  ['small-panel', 'A panel of 100', { ...SMALL, panel: 100 }, 5000],
  ['rare', 'Frequencies up to 3%', { ...SMALL, maxMaf: 0.03 }, 5000],
  ['flipped', 'A wrong sign in every set', { ...SMALL, flips: true, soundSets: 5000 }, 5000],
  ['few-samples', 'A variant with 5% of the samples in every set', { ...SMALL, fewSamples: 0.05 }, 4000],
  [
    'few-samples-unsaid',
    'The same, with no column N',
    { ...SMALL, fewSamples: 0.05, columns: [], soundSets: 3000 },
    4000,
  ],
  ['uneven-samples', 'Each variant has 60% to 100% of the samples', { ...SMALL, leastShare: 0.6 }, 4000],
  ['near-ancestry', 'The panel has drifted by an Fst of 0.005', { ...SMALL, panelFounders: 50 }, 4000],
  ['far-ancestry', 'By 0.03', { ...SMALL, panelFounders: 8 }, 2000],
  ['far-ancestry-unsaid', 'The same, with no frequencies', { ...SMALL, panelFounders: 8, columns: [] }, 2000],
  [
    'drifted-gwas',
    'The GWAS has drifted by 0.03, with no frequencies',
    { ...SMALL, gwasFounders: 8, columns: [] },
    2000,
  ],
  ['shorter-ld', 'The panel has shorter LD', { ...SMALL, recombination: 0.15 }, 2000],
];

const cells = DESIGNS.map(([name, description, design, draws]) => ({
  name,
  description,
  design,
  draws,
  skip: withoutEur,
  async batch(index, tally) {
    const options = await drawNullScan(design, new Random('panel', name, index));
    const { rows, summary } = await scan({ ...options, tests: TESTS, select: design.select, seed: index, threads: 1 });
    const warned = summary.warnings.some((warning) => warning.includes('does not fit'));
    // As a statistic whose p is 0 or 1, the tally counts the warned scans too.
    tally.add([...rows, { p_warned: warned ? 0 : 1 }]);
    return rows.length;
  },
}));

function render(progress) {
  const rows = cells.map(({ name, description }) => {
    const { tally, draws } = progress[name];
    const sizes = TESTS.map((test) =>
      draws > 0 && !tally.counts[test] ? 'refused' : withInterval(tally.rate(test, 1e-3), 1e-3),
    );
    const warned = tally.rate('warned', 0.05);
    return [
      description,
      count(draws),
      ...sizes,
      tally.rate('omni', 1e-5)?.rejections ?? '',
      warned ? `${warned.rejections} of ${warned.draws}` : '',
    ];
  });
  return `
Null sets are runs of 25 EUR variants. The GWAS has the exact LD of those 379 people, and the panel is 500 draws from them.
Sizes are at 0.1%, as multiples of that level, after [the guards](summary-statistics.md#guards). The last column counts the
scans, of up to 1,000 sets each, that warned of a panel that does not fit. Drift is Dirichlet weights on the people.

${table(['Fault', 'Draws', ...TESTS.map((test) => `\`${test}\``), '`omni` below 1e-5', 'Warned'], rows)}
`;
}

const verdict = (progress) => `
**From summary statistics,** with a sound panel of 500, the factors of \`dc\` and \`omni\` at 0.1% are ${sizeRange([progress['sound-25']], ['dc', 'omni'], 1e-3)}. A panel
of another ancestry makes them several times too high, and draws a warning.`;

export default { title: 'Summary statistics with a panel', order: 8, cells, render, verdict };

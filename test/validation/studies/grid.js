import { sizeCell } from '../engine-cells.js';
import { withoutEur } from '../eur-genotypes.js';
import { CELLS, GENOTYPES, GRID, LIMITS, optionsOf, TRAITS } from '../grid-design.js';
import { count, levelName, sizeRange, table, withInterval } from '../markdown.js';
import { publicData } from '../public-data.js';

const DRAWS = 60_000;
/** A size below this multiple of its level costs power. */
const CAUTIOUS = 0.4;
const SHAPE = { traits: 5, sets: 400 };

function gridCell(trait, genotypes, { suffix = '', draws = DRAWS, change, note = '' } = {}) {
  const name = `${trait}-${genotypes}${suffix}`;
  const cell = sizeCell({ name, options: { ...optionsOf(trait, genotypes), ...change }, shape: SHAPE, draws });
  return { ...cell, labels: [TRAITS[trait].label, GENOTYPES[genotypes].label + note] };
}

const realCell = (trait) => ({
  ...sizeCell({
    name: `${trait}-eur`,
    options: { ...GRID, ...TRAITS[trait].options },
    shape: { traits: 3 },
    data: { geno: publicData('eur', 'eur.bed'), genes: publicData('eur', 'genes.hg19.txt') },
    draws: DRAWS / 2,
    skip: withoutEur,
  }),
  labels: [TRAITS[trait].label, 'EUR genes, 379 samples'],
});

const withMissing = (trait) =>
  gridCell(trait, 'mixed', {
    suffix: '-missing',
    draws: DRAWS / 2,
    change: { samples: 3000, missingRate: 0.1, missingTie: 0.5 },
    note: ', 3,000 samples, 10% missing by batch',
  });

const defaults = [
  ...CELLS.map((cell) => gridCell(...cell)),
  realCell('skewed'),
  realCell('cases-10'),
  withMissing('normal'),
  withMissing('cases-10'),
];

const uncorrected = [
  ['cases-2', 'mixed'],
  ['cases-1', 'rare'],
  ['skewed', 'small'],
  ['zeros', 'scarce'],
].map((cell) => gridCell(...cell, { suffix: '-uncorrected', draws: 6000, change: { spa: 'off' } }));

const oneSplit = gridCell('normal', 'mixed', { suffix: '-one-split', change: { splits: 1, tests: ['dc'] } });

/** A rate as a multiple of its level. */
const ratio = ({ tally }, statistic, level) => withInterval(tally.rate(statistic, level), level);

function sizeTable(cells, levels, progress) {
  const columns = GRID.tests.flatMap((test) => levels.map((level) => [test, level]));
  const cellText = (counted, test, level) => {
    const above = counted.tally.rate(test, level)?.lower > LIMITS.get(level) * level;
    return above && cells === defaults ? `**${ratio(counted, test, level)}**` : ratio(counted, test, level);
  };
  return table(
    ['Trait', 'Variants', 'Draws', ...columns.map(([test, level]) => `\`${test}\`, ${levelName(level)}`)],
    cells.map(({ name, labels }) => [
      ...labels,
      count(progress[name].draws),
      ...columns.map((column) => cellText(progress[name], ...column)),
    ]),
  );
}

function combinationTable(progress) {
  const statistics = ['t1', 't2', 't42', 'dc'];
  const row = (splits, counted) => [
    splits,
    count(counted.draws),
    ...statistics.map((name) => ratio(counted, name, 0.01)),
  ];
  return table(
    ['Splits', 'Draws', ...statistics.map((statistic) => `\`p_${statistic}\``)],
    [row(1, progress[oneSplit.name]), row(10, progress['normal-mixed'])],
  );
}

const render = (progress) => `
Sizes are **multiples of the level**, at the default settings and with two covariates. Unless a row says otherwise, a set
is 10 variants in LD and 5,000 samples. Common variants have frequencies from 5% to 50%, and rare ones from 0.05% to 1%.
Mixed ones run from 0.2% to 50%, in 6,000 samples. The limits are 1.3 at 1% and 1.5 at 0.1%; a size whose whole interval
is above its limit is in bold.

${sizeTable(defaults, [...LIMITS.keys()], progress)}

With \`--spa off\`:

${sizeTable(uncorrected, [1e-3], progress)}

The Cauchy combination of dependent p-values is exact only far in the tail. At 1%, for the normal trait, each statistic
holds its level on one split, and the excess comes with combining:

${combinationTable(progress)}
`;

function verdict(progress) {
  const counted = defaults.map(({ name }) => progress[name]);
  const [at1, at01] = [...LIMITS.keys()].map((level) => sizeRange(counted, GRID.tests, level));
  const cautious = defaults.flatMap(({ name, labels }) =>
    GRID.tests
      .filter((test) => progress[name].tally.rate(test, 1e-3)?.rate < CAUTIOUS * 1e-3)
      .map((test) => `\`${test}\` (${labels.join('; ')})`),
  );
  return `
**Size.** In ${defaults.length} designs, with as few as 1% cases, skewed traits, real LD and missing calls, \`dc\` and \`omni\` reject
${at1} times as often as they should at the level 1%, and ${at01} times at 0.1%.
Below ${CAUTIOUS} at 0.1%: ${cautious.join(', ') || 'none'}.`;
}

export default {
  title: 'Size with few cases, skewed traits and rare variants',
  order: 1,
  cells: [...defaults, ...uncorrected, oneSplit],
  render,
  verdict,
};

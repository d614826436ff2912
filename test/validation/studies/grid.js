import { sizeCell } from '../engine-cells.js';
import { FREQUENCIES, GRID, LIMITS, TRAITS } from '../grid-design.js';
import { count, levelName, table, withInterval } from '../markdown.js';

const DEEP_CELL = 'cases-1-rare';
const SHAPE = { traits: 5, sets: 400 };

function gridCell(trait, frequency, { suffix = '', draws, change } = {}) {
  const name = `${trait}-${frequency}${suffix}`;
  const options = { ...GRID, ...TRAITS[trait].options, mafRange: FREQUENCIES[frequency], ...change };
  const cell = sizeCell({ name, options, shape: SHAPE, draws: draws ?? (name === DEEP_CELL ? 2_000_000 : 100_000) });
  return { ...cell, trait, frequency };
}

const defaults = Object.keys(TRAITS).flatMap((trait) =>
  Object.keys(FREQUENCIES).map((frequency) => gridCell(trait, frequency)),
);

const uncorrected = ['cases-10', 'cases-1', 'poisson', 'skewed'].map((trait) =>
  gridCell(trait, 'rare', { suffix: '-uncorrected', draws: 20_000, change: { spa: 'off', rint: false } }),
);

const oneSplit = gridCell('skewed', 'common', { suffix: '-one-split', change: { splits: 1 } });

const LEVELS = [0.05, ...LIMITS.keys()];

/** A rate as a multiple of its level. */
const ratio = ({ tally }, statistic, level) => withInterval(tally.rate(statistic, level), level);

/** A limit is broken where the whole interval lies above it. */
function verdict({ draws, tally }) {
  if (draws === 0) return 'not run';
  const broken = [...LIMITS].filter(([level, limit]) => tally.rate('dc', level).lower > limit * level);
  return broken.length === 0 ? 'kept' : `**broken at ${broken.map(([level]) => levelName(level)).join(', ')}**`;
}

function gridTable(progress) {
  const rows = defaults.map(({ name, trait, frequency }) => [
    TRAITS[trait].label,
    frequency,
    count(progress[name].draws),
    ...LEVELS.map((level) => ratio(progress[name], 'dc', level)),
    verdict(progress[name]),
  ]);
  return table(['Trait', 'Variants', 'Draws', ...LEVELS.map(levelName), 'Limits'], rows);
}

function deepTable(counted) {
  const levels = [...LEVELS, 1e-5];
  const rows = ['dc', 't1', 't2', 't42', 'skat', 'burden'].map((statistic) => [
    `\`p_${statistic}\``,
    ...levels.map((level) => ratio(counted, statistic, level)),
  ]);
  return table(['Statistic', ...levels.map(levelName)], rows);
}

function correctionTable(progress) {
  const statistics = ['dc', 't1', 'skat', 'burden'];
  const row = (label, setting, counted) => [
    label,
    setting,
    count(counted.draws),
    ...statistics.map((statistic) => ratio(counted, statistic, 1e-3)),
  ];
  const rows = uncorrected.flatMap(({ name, trait }) => {
    const [off, on] = trait === 'skewed' ? ['no `--rint`', '`--rint`'] : ['`--spa off`', 'default'];
    return [
      row(TRAITS[trait].label.replace(', `--rint`', ''), off, progress[name]),
      row('', on, progress[`${trait}-rare`]),
    ];
  });
  return table(['Trait', 'Setting', 'Draws', ...statistics.map((statistic) => `\`p_${statistic}\``)], rows);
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
    [row(1, progress[oneSplit.name]), row(10, progress['skewed-common'])],
  );
}

const render = (progress) => `
Each draw has ${count(GRID.samples)} samples, two covariates and a set of ${GRID.setSize} variants with haplotype LD. Common variants have
frequencies from 5% to 50%, and rare ones from 0.05% to 1%, or 5 to 100 copies. Every setting is the default. The figures
are rejection rates **as multiples of the level**, so 1 is exact. The paper has no such study.

We hold \`p_dc\` to 1.2 times the level at 1%, and 1.5 times at 0.1% and 0.01%. A limit is broken where the whole interval
lies above it.

${gridTable(progress)}

### The hardest cell

With 1% cases and rare variants, in ${count(progress[DEEP_CELL].draws)} draws:

${deepTable(progress[DEEP_CELL])}

T₂ and SKAT, which add up many squared scores with like weights, reject only 0.4 to 0.65 times as often as they may here.
The saddlepoint step shrinks each large score, while their law keeps the variance that they had before. T₁ and the burden
are calibrated as one score, and T₄₂ rests mostly on one variant, so these are close to exact.

### What the corrections are worth

Rare variants, at the level 0.1%. With \`--spa off\`, \`p_dc\` is the published test, except that the rarest variants are
merged.

${correctionTable(progress)}

### The excess at 5% and 1%

\`p_dc\` rejects up to about 1.2 times too often at these levels, even for a normal trait. The cause is the Cauchy
combination, which for dependent p-values is exact only far in the tail. On one split each statistic holds its level, and
the excess comes with combining them. At the level 1%, for the rank-normalised trait and common variants:

${combinationTable(progress)}
`;

export default {
  title: 'Size with covariates, few cases and rare variants',
  order: 1,
  cells: [...defaults, ...uncorrected, oneSplit],
  render,
};

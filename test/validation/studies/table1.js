import { sizeCell } from '../engine-cells.js';
import { sizeRange } from '../markdown.js';
import { byTest, sizeTable } from '../published-size.js';

/** Zhao and Sun's Table 1: the size of T_dc in percent at 5%, 1%, 0.1% and 0.01%. */
const PUBLISHED = [
  { variants: 10, splits: 10, sizes: [5.2651, 0.9614, 0.0951, 0.0081], draws: 40_000, sets: 400 },
  { variants: 50, splits: 10, sizes: [5.3395, 0.936, 0.0698, 0.0041], draws: 10_000, sets: 100 },
  { variants: 200, splits: 10, sizes: [5.3721, 0.9408, 0.0705, 0.0042], draws: 4000, sets: 20 },
  { variants: 10, splits: 50, sizes: [5.2281, 1.0518, 0.0854, 0.0092], draws: 10_000, sets: 100 },
  { variants: 50, splits: 50, sizes: [5.3038, 0.928, 0.0604, 0.0067], draws: 4000, sets: 25 },
];

const DESIGN = {
  samples: 200,
  values: 'real',
  rho: 0.5,
  covariates: 0,
  family: 'binomial',
  caseFraction: 0.7310586,
  screen: 'none',
  spa: 'off',
};

const cells = PUBLISHED.map((row) => ({
  ...row,
  ...sizeCell({
    name: `variants-${row.variants}-splits-${row.splits}`,
    draws: row.draws,
    options: {
      ...DESIGN,
      setSize: row.variants,
      splits: row.splits,
      tests: row.splits === 10 ? ['dc', 'omni'] : ['dc'],
    },
    shape: { traits: 5, sets: row.sets },
  }),
}));

function render(progress) {
  const entries = cells.map(({ name, variants, splits, sizes }) => ({
    labels: [variants, splits],
    published: sizes,
    runs: byTest(progress[name]).slice(0, splits === 10 ? 2 : 1),
  }));
  return `
Their Table 1: 200 samples, J₂ normal variables with AR(1) correlation 0.5, and a logistic trait with intercept 1. Every
variant is tested, and the saddlepoint step is off, as in the paper. Sizes are in percent.

${sizeTable(['J₂', 'Splits'], entries)}
`;
}

function verdict(progress) {
  const many = cells.filter(({ splits }) => splits === 50).map(({ name }) => progress[name]);
  return `**More splits** make \`dc\` less exact for modest p-values. With 50 in place of 10, its factor at 1% is ${sizeRange(many, ['dc'], 0.01)}.`;
}

export default { title: "Size in Zhao and Sun's simulation", order: 2, cells, render, verdict };

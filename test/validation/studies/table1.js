import { Random } from '../../../dist/src/stats/random.js';
import { sizeCell } from '../engine-cells.js';
import { drawWithKnownCorrelation } from '../known-correlation.js';
import { sizeTable } from '../published-size.js';

/** Zhao and Sun's Table 1: the size of T_dc in percent at 5%, 1%, 0.1% and 0.01%. */
const PUBLISHED = [
  { variants: 10, splits: 10, sizes: [5.2651, 0.9614, 0.0951, 0.0081], draws: 1_000_000, sets: 400 },
  { variants: 50, splits: 10, sizes: [5.3395, 0.936, 0.0698, 0.0041], draws: 100_000, sets: 100 },
  { variants: 200, splits: 10, sizes: [5.3721, 0.9408, 0.0705, 0.0042], draws: 100_000, sets: 20 },
  { variants: 10, splits: 50, sizes: [5.2281, 1.0518, 0.0854, 0.0092], draws: 100_000, sets: 100 },
  { variants: 50, splits: 50, sizes: [5.3038, 0.928, 0.0604, 0.0067], draws: 100_000, sets: 25 },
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
    options: { ...DESIGN, setSize: row.variants, splits: row.splits },
    shape: { traits: 5, sets: row.sets },
  }),
}));

const KNOWN_BATCH = 500;
const KNOWN_DRAWS = [100_000, 20_000, 5000];

const knownCells = KNOWN_DRAWS.map((draws, at) => {
  const { variants, splits } = PUBLISHED[at];
  const name = `known-correlation-${variants}`;
  const design = { ...DESIGN, setSize: variants, splits };
  async function batch(index, tally) {
    const random = new Random(name, index);
    const rows = [];
    while (rows.length < KNOWN_BATCH) rows.push(await drawWithKnownCorrelation(design, random));
    tally.add(rows);
    return rows.length;
  }
  return { name, design, draws, batch };
});

function render(progress) {
  const entries = cells.map(({ name, variants, splits, sizes }, at) => ({
    labels: [variants, splits],
    published: sizes,
    runs: [
      ['cauchyflow', progress[name]],
      ...(knownCells[at] ? [['True correlation', progress[knownCells[at].name]]] : []),
    ],
  }));
  return `
The design of Zhao and Sun's Table 1: 200 samples, J₂ normal variables with AR(1) correlation 0.5, and a logistic trait
with intercept 1 and no covariates. Every variant is tested, and the saddlepoint step is off, as in the paper. Sizes are
those of \`p_dc\`, in percent; the published ones rest on a million draws.

${sizeTable(['J₂', 'Splits'], entries)}

**cauchyflow mostly rejects less often than published, and more so as J₂ grows beside the test half.** The cause is the
correlation matrix. A scan uses the test half's sample correlation, whose noise spreads the eigenvalues: with m samples it
adds about J₂²/m to the sum of their squares. That would be right if the residuals' variance were known, but it is
estimated from the same samples, which takes that spread out of the statistic again. The error is on the safe side, at a
cost in power, and it fades where J₂ is small beside m.

The rows "True correlation" run the same test outside the engine, with the AR(1) matrix in place of the sample's. The
shortfall is then gone at 1%, and at 5% the size is a little above the published one. The paper does not say which matrix
its simulations use.
`;
}

export default { title: "Size in Zhao and Sun's simulation", order: 2, cells: [...cells, ...knownCells], render };

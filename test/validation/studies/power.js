import { count, levelName, percent, table } from '../markdown.js';
import {
  countBySignal,
  drawBatch,
  GENOTYPES,
  SIGNALS,
  scanBatch,
  statisticName,
  TRAITS_PER_SIGNAL,
} from '../power-design.js';
import { powerPlot } from '../power-plot.js';

// Without covariates or a saddlepoint step, a binary trait has the exact law of a Gaussian one, as which a batch's traits
// share their matrices.
const SCANS = {
  default: { tests: ['dc', 'omni', 'ssq'], family: 'gaussian' },
  'dc-1500': { tests: ['dc'], select: 1500, family: 'gaussian' },
  resampling: { tests: ['aspu', 'hdglm'], maxResamples: 1000 },
};

/** For each signal. */
const DRAWS = { default: 100, 'dc-1500': 50, resampling: 200 };

const cells = Object.entries(SCANS).map(([name, options]) => ({
  name,
  draws: DRAWS[name] * SIGNALS.length,
  design: { ...GENOTYPES, ...options, signals: SIGNALS, traitsPerSignal: TRAITS_PER_SIGNAL },
  async batch(index, tally) {
    const rows = await scanBatch(await drawBatch(index), options);
    return countBySignal(rows, options.tests, tally);
  },
}));

const [OURS, OTHERS] = ['#c2410c', '#1d4ed8'];

const METHODS = [
  { label: 'dc, J₂ = 500', cell: 'default', test: 'dc', colour: OURS },
  { label: 'dc, J₂ = 1,500', cell: 'dc-1500', test: 'dc', colour: OURS },
  { label: 'omni', cell: 'default', test: 'omni', colour: OURS },
  { label: 'ssq', cell: 'default', test: 'ssq', colour: OURS },
  { label: 'aSPU', cell: 'resampling', test: 'aspu', colour: OTHERS },
  { label: 'HDGLM', cell: 'resampling', test: 'hdglm', colour: OTHERS },
];

const signalName = ({ causalFraction }) => `${levelName(causalFraction)} causal`;

const power = (progress, { cell, test }, { causalFraction }, level) =>
  progress[cell].tally.rate(statisticName(test, causalFraction), level);

function powerTable(progress, level) {
  const rows = METHODS.map((method) => [
    method.label,
    count(progress[method.cell].draws / SIGNALS.length),
    ...SIGNALS.map((signal) => percent(power(progress, method, signal, level))),
  ]);
  return table([`Power at ${levelName(level)}`, 'Draws each', ...SIGNALS.map(signalName)], rows);
}

function figures(progress) {
  const panels = SIGNALS.map((signal) => ({
    title: signalName(signal),
    estimates: METHODS.map((method) => power(progress, method, signal, 0.05)),
  }));
  return { 'power.svg': powerPlot(panels, METHODS, 'Power in percent at the level 5%, with 95% intervals') };
}

const effectSizes = SIGNALS.map(({ causalFraction, strength }) =>
  Math.sqrt(strength / (causalFraction * GENOTYPES.setSize)).toPrecision(2),
);

const render = (progress) => `
Zhao and Sun's Figure 2: 1,500 samples, 4,000 normal variables with AR(1) correlation 0.5, and a logistic trait with half
cases. Half of the effects are positive. Their sizes, ${effectSizes.join(', ')} from the sparsest signal to the
densest, were chosen for middling power. Screening is by SIS, and aSPU and HDGLM have 1,000 bootstrap draws.

![Power of each method under four signals](power.svg)

${powerTable(progress, 0.05)}
`;

function verdict(progress) {
  const shown = (label, signal) => {
    const method = METHODS.find((each) => each.label === label);
    return `${(100 * power(progress, method, signal, 0.05)?.rate).toFixed(0)}%`;
  };
  const [sparse, dense] = [SIGNALS[0], SIGNALS.at(-1)];
  return `
**Power.** \`omni\` does not close the gap to HDGLM for dense signals. For the densest of Zhao and Sun's design it has
${shown('omni', dense)}, \`dc\` ${shown('dc, J₂ = 500', dense)} and HDGLM ${shown('HDGLM', dense)}. For the sparsest, they have ${shown('omni', sparse)}, ${shown('dc, J₂ = 500', sparse)} and ${shown('HDGLM', sparse)}.
[Choosing a test](choosing-a-test.md) counts discoveries in real LD.`;
}

export default { title: 'Power', order: 4, cells, render, figures, verdict };

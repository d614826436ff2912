import { Random } from '../../../dist/src/stats/random.js';
import { testWithKnownCorrelation } from '../known-correlation.js';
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
import { skatOfBatch } from '../shared-spectrum.js';
import { variantsOf } from '../variant-rows.js';

const SCANS = {
  'dc-100': { tests: ['dc'], select: 100 },
  'dc-500': { tests: ['dc'], select: 500 },
  'dc-1500': { tests: ['dc'], select: 1500 },
  resampling: { tests: ['aspu', 'hdglm'], maxResamples: 1000 },
  skat: { tests: ['skat'] },
};

const DRAWS = 200 * SIGNALS.length;

const cells = Object.entries(SCANS).map(([name, options]) => ({
  name,
  draws: DRAWS,
  design: { ...GENOTYPES, ...options, signals: SIGNALS, traitsPerSignal: TRAITS_PER_SIGNAL },
  async batch(index, tally) {
    const rows = await (name === 'skat' ? skatOfBatch : scanBatch)(await drawBatch(index), options);
    return countBySignal(rows, options.tests, tally);
  },
}));

const KNOWN = { rho: GENOTYPES.rho, splits: 10, selects: [100, 500, 1500] };
const knownTest = (select) => `dc-${select}`;

const knownCell = {
  name: 'known-correlation',
  draws: DRAWS,
  design: { ...GENOTYPES, ...KNOWN, signals: SIGNALS, traitsPerSignal: TRAITS_PER_SIGNAL },
  async batch(index, tally) {
    const { matrix, pheno } = await drawBatch(index);
    const variants = variantsOf(matrix);
    const random = new Random('known power', index);
    const rows = Object.entries(pheno).map(([trait, outcome]) => {
      const ps = testWithKnownCorrelation(variants, outcome, KNOWN, random);
      return { trait, ...Object.fromEntries(KNOWN.selects.map((select, at) => [`p_${knownTest(select)}`, ps[at]])) };
    });
    return countBySignal(rows, KNOWN.selects.map(knownTest), tally);
  },
};

const [OURS, IDEAL, OTHERS] = ['#c2410c', '#78716c', '#1d4ed8'];

const METHODS = [
  { label: 'dc, J₂ = 100', cell: 'dc-100', test: 'dc', colour: OURS },
  { label: 'dc, J₂ = 500', cell: 'dc-500', test: 'dc', colour: OURS },
  { label: 'dc, J₂ = 1,500', cell: 'dc-1500', test: 'dc', colour: OURS },
  ...KNOWN.selects.map((select) => ({
    label: `True C, J₂ = ${count(select)}`,
    cell: knownCell.name,
    test: knownTest(select),
    colour: IDEAL,
  })),
  { label: 'aSPU', cell: 'resampling', test: 'aspu', colour: OTHERS },
  { label: 'HDGLM', cell: 'resampling', test: 'hdglm', colour: OTHERS },
  { label: 'SKAT', cell: 'skat', test: 'skat', colour: OTHERS },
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
The design of Zhao and Sun's Figure 2: 1,500 samples, 4,000 normal variables with AR(1) correlation 0.5, a logistic trait
with half cases, and ten splits. Half of the effects are positive. Their sizes are ${effectSizes.join(', ')} from the
sparsest signal to the densest; we chose them for middling power. Every method meets the same data. Screening is by SIS,
which the paper finds to do much as DCSIS does. aSPU and HDGLM have 1,000 bootstrap draws, as in the paper. The rows
"True C" run \`dc\` outside the engine, with the AR(1) matrix in place of the test half's sample correlation.

![Power of each method under four signals](power.svg)

${powerTable(progress, 0.05)}

${powerTable(progress, 0.01)}

The paper gives its powers only as curves, at J₂ = 1,500, so the comparison is with its conclusions.

- **Sparse signals agree.** \`dc\` and aSPU have much the same power, and far more than HDGLM.
- **Dense signals do not.** The paper finds the three tests close, with HDGLM slightly ahead. Here \`dc\` falls well short
  of both at every J₂. With 10% causal, at the level 5%, three things lie between the default's 23% and HDGLM's 69%:
  - The sample correlation makes the test conservative, as shown above. The true matrix gains 8 points at J₂ = 500 and 11
    at 1,500. SKAT pays this price too: it sums nearly the same squares as HDGLM, but takes its law from the sample
    correlation and not from a bootstrap.
  - The screen drops most of the weak causal variants. With the true matrix, J₂ = 1,500 gains 10 points on 500.
  - The split. For many weak effects and no screen, a split's T₁ moves about 0.7 times as many standard deviations as the
    whole sample's sum of squares, and its T₂ about half as many. These ratios are calculated, not simulated. They would
    explain the gap that remains at J₂ = 1,500 with the true matrix.
- **The default.** At 5%, J₂ = 500 is within 2 points of the best J₂ for the two sparser signals. For the two denser ones
  it gains 5 to 7 points on 100 and loses 7 to 8 to 1,500, which takes over four times as long. For many weak effects in a
  set with more variants than samples, add \`hdglm\` or \`aspu\`.

The traits of a batch share their genotypes, so SKAT's spectrum is found once for all of them. The study checks that
shortcut against a scan.
`;

export default { title: 'Power', order: 4, cells: [...cells, knownCell], render, figures };

import { sizeCell } from '../engine-cells.js';
import { hasPublicData, publicData } from '../public-data.js';
import { sizeTable } from '../published-size.js';

const RUNS = {
  sis: { label: '`dc`', options: {} },
  omni: { label: '`omni`', test: 'omni', options: { tests: ['omni'] } },
  pdsoft: { label: '`dc`, `--correlation pdsoft-cv`', options: { correlation: 'pdsoft-cv' } },
};

/** `published` is Zhao and Sun's Table 2: the size of T_dc in percent at 5%, 1%, 0.1% and 0.01%. */
const ROWS = [
  { splits: 10, published: [4.6538, 0.7951, 0.1243, 0.0093], drawsByRun: { sis: 10_000, omni: 500, pdsoft: 500 } },
  { splits: 50, published: [3.5662, 0.8661, 0.112, 0.0096], drawsByRun: { sis: 1000 } },
  { splits: 100, published: [3.3164, 1.1555, 0.1117, 0.0116], drawsByRun: { sis: 1000 } },
];

const skip = hasPublicData ? undefined : 'the riboflavin data is not beside the repository';
const cellName = (run, splits) => `${run}-splits-${splits}`;

const cells = ROWS.flatMap(({ splits, drawsByRun }) =>
  Object.entries(drawsByRun).map(([run, draws]) =>
    sizeCell({
      name: cellName(run, splits),
      draws,
      options: { family: 'gaussian', covariates: 0, select: 36, ...RUNS[run].options, splits },
      shape: { traits: 100 },
      data: { geno: publicData('riboflavin', 'expression.tsv.gz') },
      skip,
    }),
  ),
);

function render(progress) {
  const entries = ROWS.map(({ splits, published, drawsByRun }) => ({
    labels: [splits],
    published,
    runs: Object.keys(drawsByRun).map((run) => [RUNS[run].label, progress[cellName(run, splits)], RUNS[run].test]),
  }));
  return `
Their Table 2: the 4,088 expression levels of 71 samples (Bühlmann, Kalisch and Meier 2014), a normal trait, and J₂ = 36.
The paper screens by DCSIS, uses Rothman's estimate of the correlation, and simulates only each test half. Here the whole
trait is simulated.

${sizeTable(['Splits'], entries)}
`;
}

export default { title: 'Size on the riboflavin data', order: 3, cells, render };

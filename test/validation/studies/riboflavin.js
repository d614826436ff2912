import { Random } from '../../../dist/src/stats/random.js';
import { sizeCell } from '../engine-cells.js';
import { hasPublicData, publicData } from '../public-data.js';
import { sizeTable } from '../published-size.js';
import { drawSimulatedTestHalves } from '../simulated-test-half.js';

const RUNS = {
  dcsis: { label: '`--screen dcsis`', options: { screen: 'dcsis' } },
  sis: { label: '`--screen sis`', options: { screen: 'sis' } },
  pdsoft: { label: '`--screen sis --correlation pdsoft-cv`', options: { screen: 'sis', correlation: 'pdsoft-cv' } },
};

/** `published` is Zhao and Sun's Table 2: the size of T_dc in percent at 5%, 1%, 0.1% and 0.01%. */
const ROWS = [
  { splits: 10, published: [4.6538, 0.7951, 0.1243, 0.0093], drawsByRun: { dcsis: 2000, sis: 20_000, pdsoft: 3000 } },
  { splits: 50, published: [3.5662, 0.8661, 0.112, 0.0096], drawsByRun: { sis: 2000 } },
  { splits: 100, published: [3.3164, 1.1555, 0.1117, 0.0116], drawsByRun: { sis: 2000 } },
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

const VARIATIONS = { sample: 'As in a scan', known: 'Known variance', rothman: "Rothman's estimate" };

const testHalfRows = ROWS.slice(0, 2).map(({ splits, published }) => ({
  splits,
  published,
  cells: [false, true].map((redraw) => {
    const name = cellName(redraw ? 'test-half-redrawn' : 'test-half', splits);
    const design = { training: 35, select: 36, splits, redraw, traits: 200 };
    async function batch(index, tally) {
      const rows = await drawSimulatedTestHalves(design, new Random(name, index));
      tally.add(rows);
      return rows.length;
    }
    return { name, design, draws: splits === 10 ? 40_000 : 10_000, skip, batch };
  }),
}));

function testHalfTable(progress) {
  const entries = testHalfRows.map(({ splits, published, cells }) => ({
    labels: [splits],
    published,
    runs: cells.flatMap(({ name, design }) =>
      Object.entries(VARIATIONS).map(([statistic, label]) => [
        design.redraw ? `${label}, redrawn` : label,
        progress[name],
        statistic,
      ]),
    ),
  }));
  return sizeTable(['Splits'], entries);
}

function render(progress) {
  const entries = ROWS.map(({ splits, published, drawsByRun }) => ({
    labels: [splits],
    published,
    runs: Object.keys(drawsByRun).map((run) => [RUNS[run].label, progress[cellName(run, splits)]]),
  }));
  return `
Zhao and Sun's Table 2: the 4,088 expression levels of 71 samples (Bühlmann, Kalisch and Meier 2014), a standard normal
trait, and J₂ = 36. Sizes are those of \`p_dc\`, in percent. The paper screens by DCSIS; SIS is much cheaper, so it has most
of the draws here. These draws are too few to judge the level 0.01%.

${sizeTable(['Splits'], entries)}

**A scan rejects less often than published: about a third as often at 1%, and a tenth at 0.1%.** The designs differ in two
ways. The paper keeps the real trait in each training half and simulates only the test half, which one scan cannot do, so
above the whole trait is simulated. And the paper uses Rothman's estimate of the correlation. The next table runs the
paper's design outside the engine, with DCSIS, and changes one thing at a time. The paper does not say whether a sample
keeps its simulated value from one split to the next; in the rows "redrawn" it does not.

${testHalfTable(progress)}

- **The real training trait is not the cause.** The rows "As in a scan" are as conservative as a scan.
- **The cause is the variance, estimated from the same 36 samples**, as in Table 1. With the trait's true variance, the
  shortfall is gone.
- **Rothman's estimate errs the other way**, because it shrinks LD. At 1% and 0.1% the two errors nearly cancel, and the
  sizes are near the level, like the published ones. At 5% it rejects too often, so a scan with \`--correlation pdsoft\` warns.
- The published sizes at 5% are lower than any that we get with Rothman's estimate. Redrawing the trait closes about half
  of that gap, and makes the size fall with more splits, as theirs does. No row matches them at every level.
`;
}

export default {
  title: 'Size on the riboflavin data',
  order: 3,
  cells: [...cells, ...testHalfRows.flatMap((row) => row.cells)],
  render,
};

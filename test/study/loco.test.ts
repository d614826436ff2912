import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { asText, fileSaver } from '../tables/saved-files.ts';
import { COVARIATES, expectClose, IID, load, R, withValue } from './small-study.ts';

const save = fileSaver();
const { exposure } = R.data;
const FID = IID.map((_, at) => `f_${at}`);
const LABELS = IID.map((id, at) => `${FID[at]}_${id}`);

/** As regenie writes it: its own order of samples, and a space at each line's end. */
function locoText(predictions, labels = LABELS) {
  const rows = [
    ['FID_IID', labels],
    ['1', predictions],
    ['23', predictions.map((value) => (value === 'NA' ? value : 0))],
  ];
  return asText(
    rows.map(([first, cells]) => [first, ...cells.toReversed(), '']),
    ' ',
  );
}

function loadWith(family, text, samples = { iid: IID, fid: FID }) {
  const loco = save(`${family} /moved/away/${basename(save(text))}\n`);
  return load({ pheno: R.data, trait: [family], covarNames: COVARIATES, family, loco }, samples);
}

const fitInR = (family, offset) => R.fits.find((fit) => fit.family === family && fit.offset === offset);

// Predictions are held in single precision.
const SINGLE = 1e-6;

test.each(['binomial', 'poisson'])('predictions of a %s trait are an offset', async (family) => {
  const { trait } = await loadWith(family, locoText(exposure));
  expectClose(trait.fitWithout('1').residuals, fitInR(family, true).residuals, SINGLE);
  expectClose(trait.fitWithout('X').residuals, fitInR(family, false).residuals);
  expect(trait.fitWithout('2')).toBeUndefined();
});

test("predictions of a quantitative trait are in units of its residuals' standard deviation", async () => {
  const deviation = Math.hypot(...fitInR('gaussian', false).residuals) / Math.sqrt(60 - 5);
  const { trait } = await loadWith('gaussian', locoText(exposure.map((value) => value / deviation)));
  expectClose(trait.fitWithout('1').residuals, fitInR('gaussian', true).residuals, SINGLE);
});

test('labels match genotypes that have no family IDs, or have the two IDs joined', async () => {
  for (const iid of [IID, LABELS]) {
    const { trait } = await loadWith('binomial', locoText(exposure), { iid });
    const expected = Array.from(trait.samples, (sample) => fitInR('binomial', true).mean[sample]);
    expectClose(trait.fitWithout('1').mean, expected, SINGLE);
  }
});

test('a sample without a prediction is left out and counted', async () => {
  const { summary } = await loadWith('gaussian', locoText(withValue(exposure, 0, 'NA'), withValue(LABELS, 1, 'x_y')));
  expect(summary).toMatchObject({ samples: 58, droppedSamples: { 'no --loco prediction': 2 } });
});

test('faults in the files are named', async () => {
  await expect(loadWith('gaussian', locoText(exposure).slice(0, -20))).rejects.toThrow(
    /line 3: it has 51 predictions for 60 samples/,
  );
  await expect(loadWith('gaussian', locoText(withValue(exposure, 4, 'x')))).rejects.toThrow(
    /line 2: "x", for sample f_4 s04/,
  );
  await expect(
    loadWith(
      'gaussian',
      locoText(
        exposure,
        IID.map((_, at) => `a_${at}`),
      ),
    ),
  ).rejects.toThrow(/no IDs match/);
  const pheno = { y: R.data.gaussian };
  await expect(load({ pheno, loco: save('bmi bmi.loco\n') })).rejects.toThrow(/no predictions for it, only for bmi/);
  await expect(load({ pheno, loco: save(locoText(exposure)) })).rejects.toThrow(/Give --loco the _pred.list/);
});

import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { convert } from '../../commands/convert.js';
import { scan } from '../../commands/scan/scan.js';
import { hasShared, readTsv, scratchFolder, shared } from '../shared-data.js';

const folder = scratchFolder();
const FILES = ['geno', 'pheno', 'covar', 'genes', 'pathways', 'sets', 'splitFile'];

const riboflavin = { geno: 'expression.tsv.gz', pheno: 'pheno.tsv', select: 36 };
const eur = { geno: 'eur.bed', covarNames: ['QCOV1', 'QCOV2', 'CAT_COV'], genes: 'genes.hg19.txt', select: 100 };
const measured = { ...eur, pheno: 'pheno.txt', trait: ['PHENO'] };
const derived = { ...eur, pheno: 'derived.tsv', covar: 'pheno.txt', chr: ['22'] };
const simulated = { geno: 'sim.bed', pheno: 'sim.pheno.tsv', covar: 'sim.covar.tsv', sets: 'sim.setid', select: 15 };
const mouse = { geno: 'mouse.bed', pheno: 'pheno.tsv', trait: ['CD8'], covarNames: ['sex'], by: 'chromosome' };

const SCANS = {
  'riboflavin-sis': { ...riboflavin, screen: 'sis' },
  'riboflavin-dcsis': { ...riboflavin, screen: 'dcsis' },
  'eur-genes-gaussian': measured,
  'eur-pathways-gaussian': { ...measured, pathways: 'kegg.gmt' },
  'eur-chr22-binomial': { ...derived, trait: ['case'] },
  'eur-chr22-poisson': { ...derived, trait: ['count'], family: 'poisson' },
  'simulated-gaussian': { ...simulated, trait: ['quant'] },
  'simulated-binomial': { ...simulated, trait: ['binary'] },
  'mouse-chromosomes': { ...mouse, select: 50 },
  'exact-riboflavin': riboflavin,
  'exact-eur-chr18': {
    ...measured,
    chr: ['18'],
    tests: ['dc', 'omni', 'cct', 'ridge', 'pairs', 'ssq', 'skat', 'burden'],
  },
};

function expectAgreement(row, expected, label) {
  for (const [column, value] of Object.entries(expected).filter(([name]) => name.startsWith('p_'))) {
    if (value === 'NA') expect(row[column], `${label} ${column}`).toBeNull();
    else
      expect(Math.abs(Math.log(row[column] / Number(value))), `${label} ${column}: ${row[column]}`).toBeLessThan(1e-5);
  }
}

const converted = new Map();

async function genotypesAs(format, path, data) {
  if (format === 'as given') return path;
  const out = join(folder, `${data}.${format}`);
  if (!converted.has(out)) converted.set(out, convert({ geno: path, out }));
  await converted.get(out);
  return out;
}

describe.skipIf(!hasShared).each(['as given', 'parquet', 'arrow'])('public data, %s', (format) => {
  test.each(Object.keys(SCANS))('%s', async (name) => {
    const law = name.startsWith('exact') ? undefined : 'asymptotic';
    const data = name.split('-')[law ? 0 : 1];
    const options = { ...SCANS[name], splitFile: 'splits.tsv', collapseMac: 0, spa: 'off', law, threads: 1 };
    for (const key of FILES) options[key] &&= shared('data', data, options[key]);
    const { rows, results } = await scan({ ...options, geno: await genotypesAs(format, options.geno, data) });

    const expected = readTsv(shared('expected', `${name}.tsv`));
    const tested = new Map(rows.filter(({ p_dc }) => p_dc !== null).map((row) => [row.set, row]));
    expect([...tested.keys()].sort()).toEqual(expected.map(({ set }) => set).sort());
    for (const row of expected) expectAgreement(tested.get(row.set), row, row.set);
    if (data !== 'riboflavin' || !law) return;
    const bySplit = readTsv(shared('expected', `${name}-by-split.tsv`));
    expect(results[0].splits).toHaveLength(bySplit.length);
    for (const row of bySplit) expectAgreement(results[0].splits[row.split - 1], row, `split ${row.split}`);
  });
});

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scan } from '../../commands/scan/scan.js';
import { hasShared, readTsv, scratchFolder, shared } from '../shared-data.js';

const folder = scratchFolder();
const AS_IN_R = { law: 'asymptotic', spa: 'off', threads: 1 };

/** R's numbers are for the first five of the 50 splits. */
function firstSplits() {
  const lines = readFileSync(shared('data/riboflavin/splits.tsv'), 'utf8').split('\n');
  const path = join(folder, 'splits.tsv');
  writeFileSync(path, lines.map((line) => line.split('\t', 6).join('\t')).join('\n'));
  return path;
}

function expectAgreement(row, expected, columns, label) {
  for (const column of columns) {
    expect(Math.abs(Math.log(row[column] / Number(expected[column]))), `${column} of ${label}`).toBeLessThan(1e-3);
  }
}

describe.skipIf(!hasShared)('agreement with R', () => {
  it('SKAT’s defaults on the EUR genes', async () => {
    const { rows } = await scan({
      geno: shared('data/eur/eur.bed'),
      pheno: shared('data/eur/pheno.txt'),
      trait: ['PHENO'],
      covarNames: ['QCOV1', 'QCOV2', 'CAT_COV'],
      genes: shared('data/eur/genes.hg19.txt'),
      chr: ['22'],
      tests: ['skat', 'burden'],
      collapseMac: 0,
      ...AS_IN_R,
    });
    const expectedRows = readTsv(shared('expected/r-skat-eur.tsv'));
    expect(expectedRows).toHaveLength(60);
    for (const expected of expectedRows) {
      const row = rows.find(({ set }) => set === expected.set);
      expectAgreement(row, expected, ['p_skat', 'p_burden'], expected.set);
    }
  });

  it.each(['sample', 'pdsoft:0.1'])('DoubleCauchy on riboflavin, with the correlation %s', async (correlation) => {
    const expectedRows = readTsv(shared('expected/r-doublecauchy.tsv')).filter(
      (row) => row.correlation === correlation,
    );
    const { results } = await scan({
      geno: shared('data/riboflavin/expression.tsv.gz'),
      pheno: shared('data/riboflavin/pheno.tsv'),
      splitFile: firstSplits(),
      screen: 'dcsis',
      select: Number(expectedRows[0].select),
      correlation,
      ...AS_IN_R,
    });
    for (const expected of expectedRows) {
      const row = results[0].splits.find(({ split }) => split === Number(expected.split));
      expectAgreement(row, expected, ['p_t2', 'p_t4', 'p_t6'], `split ${expected.split}`);
    }
  });
});

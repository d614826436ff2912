import { expect, test } from 'vitest';
import { scan } from '../../commands/scan/scan.ts';
import { hasShared, shared } from '../shared-data.ts';

// Zhao and Sun report 0.028 and 5e-5, from 100,000 bootstrap draws.
test.skipIf(!hasShared)('riboflavin gives the published p-values of hdglm and aspu', async () => {
  const { rows } = await scan({
    geno: shared('data', 'riboflavin', 'expression.tsv.gz'),
    pheno: shared('data', 'riboflavin', 'pheno.tsv'),
    tests: ['hdglm', 'aspu'],
    maxResamples: 100_000,
    threads: 1,
  });
  expect(rows[0].p_hdglm).toBeGreaterThan(0.02);
  expect(rows[0].p_hdglm).toBeLessThan(0.04);
  expect(rows[0].p_aspu).toBeLessThan(5e-4);
});

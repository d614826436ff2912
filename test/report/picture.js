// Makes docs/report.png from the sample cohort. Run `npm run build` first; it needs Chromium on PATH.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scanToFiles } from '../../dist/commands/scan/scan-to-files.js';
import { launchBrowser, openReport } from './browser.js';

const WIDTH = 1200;
const TABLE_ROWS = 5;

process.chdir(fileURLToPath(new URL('../../data-samples', import.meta.url)));
const folder = mkdtempSync(join(tmpdir(), 'cauchyflow-picture-'));
const browser = await launchBrowser();
try {
  const report = join(folder, 'genes.html');
  const inputs = { geno: 'cohort.parquet', pheno: 'traits.tsv', covar: 'covariates.tsv', genes: 'genes.txt' };
  await scanToFiles({ ...inputs, out: join(folder, 'genes.tsv'), report });
  const { page } = await openReport(browser, report, { viewport: { width: WIDTH, height: 1200 } });
  await page.locator('.figure svg').nth(1).waitFor();
  const { y } = await page.locator('tbody tr').nth(TABLE_ROWS).boundingBox();
  await page.screenshot({ path: '../docs/report.png', clip: { x: 0, y: 0, width: WIDTH, height: y } });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}

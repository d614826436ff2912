// Makes docs/report.png from the report of `npm start`. Run that first; this needs Chromium on PATH.
import { fileURLToPath } from 'node:url';
import { launchBrowser, openReport } from './browser.js';

const WIDTH = 1280;
const TABLE_ROWS = 5;

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const browser = await launchBrowser();
try {
  const { page } = await openReport(browser, inProject('sample-report.html'), {
    viewport: { width: WIDTH, height: 1200 },
  });
  await page.locator('.figure svg').nth(1).waitFor();
  const { y } = await page.locator('tbody tr').nth(TABLE_ROWS).boundingBox();
  await page.screenshot({ path: inProject('docs/report.png'), clip: { x: 0, y: 0, width: WIDTH, height: y } });
} finally {
  await browser.close();
}

import { statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { writeReport } from '../../dist/commands/report.js';
import { launchBrowser } from '../report/browser.js';
import { madeUpRows, writeRecord, writeTsv } from '../report/made-up-results.js';

const SETS = 20_000;
const OPENINGS = 3;

const CASES = [
  { traits: ['a'], tests: ['dc'] },
  { traits: ['a', 'b', 'c', 'd', 'e'], tests: ['dc'] },
  { traits: ['a', 'b', 'c'], tests: ['dc', 'skat', 'burden'] },
];

/** From the start of navigation to the first frame with the table and both plots. */
async function secondsUntilReady(browser, path) {
  const page = await browser.newPage({ offline: true });
  await page.addInitScript(() => {
    const hasDrawn = () => document.querySelector('tbody tr') && document.querySelectorAll('.figure svg').length === 2;
    window.ready = new Promise(function look(resolve) {
      requestAnimationFrame(() => (hasDrawn() ? resolve(performance.now()) : look(resolve)));
    });
    window.failed = new Promise((_, reject) => setTimeout(reject, 60_000, new Error('The report did not appear.')));
  });
  await page.goto(pathToFileURL(path).href);
  const milliseconds = await page.evaluate(() => Promise.race([window.ready, window.failed]));
  await page.close();
  return milliseconds / 1000;
}

export async function run({ folder }) {
  console.log(`| Report of 20,000 sets | File (MB) | Written in (s) | Ready in Chromium (s, median of ${OPENINGS}) |`);
  console.log('|---|---:|---:|---:|');
  const browser = await launchBrowser();
  try {
    for (const { traits, tests } of CASES) {
      const rows = madeUpRows(SETS, traits, tests);
      const results = writeTsv(join(folder, 'report-results.tsv'), rows);
      writeRecord(results, rows);
      const out = join(folder, 'report.html');
      const started = performance.now();
      await writeReport({ results, out });
      const writing = (performance.now() - started) / 1000;
      const times = [];
      while (times.length < OPENINGS) times.push(await secondsUntilReady(browser, out));
      const ready = times.sort((a, b) => a - b)[OPENINGS >> 1];
      const figures = [statSync(out).size / 1e6, writing, ready].map((figure) => figure.toFixed(2));
      console.log(
        `| ${traits.length} trait${traits.length > 1 ? 's' : ''}, ${tests.join(', ')} | ${figures.join(' | ')} |`,
      );
    }
  } finally {
    await browser.close();
  }
}

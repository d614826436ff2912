import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, expect } from 'vitest';
import { launchBrowser, openReport } from './browser.js';

export const IMAGE = '<img src=x onerror=alert(1)>';
export const SCRIPT = '</script><b>$&';
export const PHONE = { viewport: { width: 360, height: 740 } };

export const cauchyflow = (...args) => execFileSync(process.execPath, ['dist/cli/main.js', ...args, '--quiet']);

export function report(results) {
  cauchyflow('report', results, '--out', `${results}.html`);
  return `${results}.html`;
}

export const region = (page, name) => page.getByRole('region', { name, exact: true });
export const setRows = (page) => region(page, 'Sets').locator('tbody tr');
export const setNames = (page) => setRows(page).locator('td:first-child').allTextContents();

/** Starts a browser for a suite. Each visit also checks that no text became markup, and that nothing failed. */
export function visitor() {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());
  return async function visit(file, action, options = {}) {
    const { page, faults } = await openReport(browser, file, options);
    await action(page);
    expect(await page.locator('img, body b:text-is("$&")').count()).toBe(0);
    expect(faults).toEqual([]);
    await page.close();
  };
}

/** A table's rows by heading, with the columns that are out of view. */
export const rowsOf = (holder) =>
  holder.locator('table').evaluate((table) => {
    const [names, ...rows] = [...table.rows].map((row) => [...row.cells].map((cell) => cell.textContent));
    return rows.map((cells) => Object.fromEntries(cells.map((cell, at) => [names[at], cell])));
  });

export const factsOf = (holder) =>
  holder
    .locator('dl > div')
    .evaluateAll((facts) =>
      Object.fromEntries(facts.map((fact) => [...fact.children].map((part) => part.textContent))),
    );

export async function openSet(page, name) {
  await region(page, 'Sets').getByRole('button', { name, exact: true }).click();
  return page.getByRole('dialog');
}

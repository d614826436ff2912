import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

export const chromiumPath = process.env.PATH.split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

export function launchBrowser() {
  if (!chromiumPath) throw new Error('Chromium is not on PATH. Install it.');
  const args = [
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ];
  return chromium.launch({ executablePath: chromiumPath, args });
}

/** Opens a report with no network. `faults` gathers every error, alert and request beyond the file itself. */
export async function openReport(browser, path, options = {}) {
  const page = await browser.newPage({ offline: true, viewport: { width: 1360, height: 900 }, ...options });
  const url = pathToFileURL(path).href;
  const faults = [];
  page.on('request', (request) => request.url() !== url && faults.push(`request: ${request.url()}`));
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('dialog', (dialog) => faults.push(`alert: ${dialog.message()}`) && dialog.dismiss());
  await page.goto(url);
  await page.locator('table').first().waitFor();
  return { page, faults };
}

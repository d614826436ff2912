import { spawnSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { scratchFolder } from '../shared-data.js';

const inRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const folder = scratchFolder();

test.each([
  ['passes', "test('b', () => {})", '3 passed, 0 failed', 0],
  ['fails', "test('b', () => { throw new Error('b'); })", '2 passed, 1 failed', 1],
  ['is skipped', "test.skip('b', () => {})", '2 passed, 1 failed', 1],
  ['is in a skipped group', "describe.skip('b', () => test('c', () => {}))", '2 passed, 1 failed', 1],
  ['is not written', "test.todo('b')", '2 passed, 1 failed', 1],
  ['cannot load', "throw new Error('b')", '1 passed, 1 failed', 1],
])('the last line of CI, when a test %s', (_, code, line, status) => {
  const cwd = mkdtempSync(join(folder, 'suite-'));
  const node = (...words) => spawnSync(process.execPath, words, { cwd, encoding: 'utf8' });
  writeFileSync(join(cwd, 'checks'), 'passed\n');
  writeFileSync(join(cwd, 'one.test.js'), `test('a', () => {}); ${code};`);
  node(inRoot('node_modules/vitest/vitest.mjs'), 'run', '--globals', '--reporter=json', '--outputFile=report.json');
  const tally = node(inRoot('.ci/tally.js'), 'checks', 'report.json');
  expect([tally.stdout.trimEnd().split('\n').at(-1), tally.status]).toEqual([line, status]);
});

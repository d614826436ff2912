import { mkdirSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { hasShared, scratchFolder, shared } from '../shared-data.js';
import { COHORT, run, start, writeCohort } from './command.js';

const root = scratchFolder();

describe('bad input gets one message, exit code 2 and no file', () => {
  const traits = (line) => (folder) =>
    writeFileSync(
      join(folder, 'traits.tsv'),
      `IID\ty\n${Array.from({ length: 120 }, (_, at) => line(at)).join('\n')}\n`,
    );
  const unchanged = () => {};

  it.each([
    ['a missing file', '--covar absent.tsv', unchanged, /absent\.tsv.*no such file/],
    ['a cut-off file', '', (folder) => truncateSync(join(folder, 'c.bed'), 1500), /c\.bed.*cut off/],
    ['no matching samples', '', traits((at) => `other${at}\t${at}`), /no IDs match.*other0.*s0/is],
    ['a constant trait', '', traits((at) => `s${at}\t1.5`), /constant|same value|does not vary/],
    ['an output over an input', '--variants-out c.fam', unchanged, /would replace the input c\.fam/],
    ['an output with no folder', '--report absent/r.html', unchanged, /absent\/r\.html.*folder does not exist/],
  ])('%s', (_, flags, spoil, message) => {
    const folder = writeCohort(root);
    spoil(folder);
    const before = readdirSync(folder);
    const { status, stdout, stderr } = run(folder, `scan ${COHORT} --out out.tsv --quiet ${flags}`);
    expect(stderr).toMatch(message);
    expect(stderr.match(/^(error|warning): /gm)).toEqual(['error: ']);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect([status, stdout]).toEqual([2, '']);
    expect(readdirSync(folder)).toEqual(before);
  });
});

it('prints results on standard output, and the summary on standard error', () => {
  const folder = writeCohort(root);
  mkdirSync(join(folder, 'tmp'));
  const { status, stdout, stderr } = run(folder, `scan ${COHORT} --threads 1 --tmp tmp --report r.html`);
  expect(stderr).toMatch(/Scanned 13 sets for 2 traits in .*\n {2}2 rows: .*\n\nTop sets:\n.*p_dc.*\n {2}gene\d+ /);
  expect(status).toBe(0);
  const lines = stdout.trimEnd().split('\n');
  expect(lines[0].split('\t', 17).join(' ')).toBe(
    'set trait chrom start end n n_variants n_selected p_dc mlog10p_dc p_t1 p_t2 p_t4 p_t6 p_t42 lead_variant status',
  );
  expect(lines.slice(1, 5).map((line) => line.split('\t', 2).join(' '))).toEqual([
    "'=SUM(A1) height",
    "'=SUM(A1) ill",
    'gene0 height',
    'gene0 ill',
  ]);
  const [, packed] = /id="data"[^>]*>([^<]+)/.exec(readFileSync(join(folder, 'r.html'), 'utf8'));
  expect(gunzipSync(Buffer.from(packed, 'base64')).toString()).toContain('gene11');
  expect(readdirSync(join(folder, 'tmp'))).toEqual([]);
});

it('ends quietly when its reader has gone', async () => {
  const folder = writeCohort(root);
  mkdirSync(join(folder, 'tmp'));
  const { child, ended } = start(folder, `scan ${COHORT} --threads 1 --tmp tmp --quiet`);
  child.stdout.destroy();
  expect(await ended).toEqual({ status: 0, signal: null, stderr: '' });
  expect(readdirSync(join(folder, 'tmp'))).toEqual([]);
});

it.skipIf(!hasShared)('warns that tiles of related mice are inflated', () => {
  const flags = '--geno mouse.bed --pheno pheno.tsv --trait CD8 --covar-names sex --tile 5000 --chr 1-5';
  const { status, stderr } = run(shared('data', 'mouse'), `scan ${flags} --threads 1 --quiet`);
  expect(stderr).toMatch(/warning: The p-values of CD8 are inflated.*relatedness/);
  expect(status).toBe(0);
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scan } from '../../commands/scan/scan.js';
import { scratchFolder } from '../shared-data.js';
import { smallCohort, sourceOf } from './small-cohort.js';

const folder = scratchFolder();
const cohort = smallCohort({ samples: 100, variants: 60 });
const { IID, random } = cohort;
const ids = cohort.genotypes.map((_, j) => `v${j}`);
const predictions = [1, 2, 3].map((chrom) => [chrom, ...IID.map(() => 0.3 * random.normal())].join(' '));
const save = (name, lines) => {
  writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
  return join(folder, name);
};
save('y.loco', [['FID_IID', ...IID.map((id) => `${id}_${id}`)].join(' '), ...predictions]);
const options = {
  pheno: cohort.pheno,
  trait: ['gaussian'],
  loco: save('pred.list', ['gaussian y.loco']),
  sets: Object.fromEntries(Array.from({ length: 12 }, (_, set) => [`g${set}`, ids.slice(5 * set, 5 * set + 5)])),
  tests: ['burden'],
  threads: 1,
};
const exclude = save(
  'exclude.txt',
  ids.filter((_, j) => j % 4 === 0 || (j >= 20 && j < 40)),
);

test.each([
  ['111122223333', { maf: 0.05 }],
  ['331122113322', { maxMaf: 0.1 }],
  ['121212333111', { prune: 0.1 }],
  ['113322221133', { exclude, maf: 0.02 }],
])('with --loco and chromosomes %s in one chunk, %o gives the rows of a chunk per set', async (order, filter) => {
  const geno = sourceOf(
    cohort,
    ids.map((_, j) => order[Math.floor(j / 5)]),
  );
  const { rows } = await scan({ ...options, ...filter, geno, chunkSize: 5 });
  expect(rows.filter(({ status }) => status === 'ok').length).toBeGreaterThan(5);
  expect(rows.reduce((total, row) => total + row.n_variants, 0)).toBeLessThan(60);
  for (const chunkSize of [60, 23]) expect((await scan({ ...options, ...filter, geno, chunkSize })).rows).toEqual(rows);
});

import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lastValueFrom, toArray } from 'rxjs';
import { beforeAll, expect, test } from 'vitest';
import { filterVariants, loadStudy, openGenotypes, readGenotypes } from '../../index.js';
import { writeBed } from '../../src/formats/bed/write-bed.js';
import { smallCohort, sourceOf } from '../engine/small-cohort.js';
import { scratchFolder } from '../shared-data.js';

const folder = scratchFolder();
const plink = (flags) =>
  execFileSync('plink2', `${flags} --threads 1 --memory 1000 --silent`.split(' '), { cwd: folder });
const lines = (name) => readFileSync(join(folder, name), 'utf8').trim().split('\n');

beforeAll(async () => {
  const cohort = smallCohort({ samples: 250, variants: 3000, least: 0.005 });
  await writeBed(sourceOf(cohort), join(folder, 'calls.bed'));
  plink('--dummy 250 3000 0.02 dosage-freq=0.3 --seed 1 --make-pgen --out dosed');
});

/** Every fifth sample has no trait, so frequencies are those of the other 200. */
async function ours(file, filters) {
  const source = await openGenotypes(join(folder, file));
  const { iid, fid } = source.samples;
  const y = iid.map((_, sample) => (sample % 5 === 0 ? Number.NaN : Math.sin(sample)));
  const analysed = iid
    .map((id, sample) => `${fid ? `${fid[sample]} ` : ''}${id}`)
    .filter((_, sample) => sample % 5 > 0);
  writeFileSync(join(folder, 'analysed.txt'), analysed.join('\n'));
  const study = await loadStudy(source, { pheno: { y } });
  const chunks = await lastValueFrom(readGenotypes(source).pipe(filterVariants(filters, { study }), toArray()));
  return chunks.flatMap(({ variants }) => variants.id);
}

test.each([
  ['calls.bed', { maf: 0.05 }, '--maf 0.05'],
  ['calls.bed', { maxMaf: 0.05 }, '--max-maf 0.05'],
  ['calls.bed', { maxMissing: 0.02 }, '--geno 0.02'],
  ['calls.bed', { hwe: 0.05 }, '--hwe 0.05'],
  ['calls.bed', { maf: 0.01, maxMissing: 0.03, hwe: 0.01 }, '--maf 0.01 --geno 0.03 --hwe 0.01'],
  ['dosed.pgen', { maf: 0.2 }, '--maf 0.2'],
  ['dosed.pgen', { maxMissing: 0.02 }, '--geno 0.02 dosage'],
  ['dosed.pgen', { hwe: 0.05 }, '--hwe 0.05'],
])('on %s, %o keeps what plink2 %s keeps', async (file, filters, flags) => {
  const kept = await ours(file, filters);
  plink(
    `${file.endsWith('bed') ? '--bfile calls' : '--pfile dosed'} --keep analysed.txt ${flags} --write-snplist --out theirs`,
  );
  expect(kept.length).toBeLessThan(2990);
  expect(kept).toEqual(lines('theirs.snplist'));
});

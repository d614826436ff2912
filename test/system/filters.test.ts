import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lastValueFrom, toArray } from 'rxjs';
import { beforeAll, expect, test } from 'vitest';
import { convert, filterVariants, loadStudy, openGenotypes, readGenotypes } from '../../index.js';
import { writeBed } from '../../src/formats/bed/write-bed.js';
import { smallCohort, sourceOf } from '../engine/small-cohort.js';
import { writeSexChromosomes } from '../formats/vcf/sex-chromosomes.js';
import { scratchFolder } from '../shared-data.js';

const folder = scratchFolder();
const plink = (flags) =>
  execFileSync('plink2', `${flags} --threads 1 --memory 1000 --silent`.split(' '), { cwd: folder });
const lines = (name) => readFileSync(join(folder, name), 'utf8').trim().split('\n');

beforeAll(async () => {
  const cohort = smallCohort({ samples: 250, variants: 3000, least: 0.005 });
  await writeBed(sourceOf(cohort), join(folder, 'calls.bed'));
  plink('--dummy 250 3000 0.02 dosage-freq=0.3 --seed 1 --make-pgen --out dosed');
  writeSexChromosomes(join(folder, 'xy.vcf'), 250, 1500, (sample) => sample % 2 === 0);
  const sexOf = (sample) => (sample % 14 === 1 ? 0 : 1 + (sample % 2));
  writeFileSync(
    join(folder, 'sex.txt'),
    `#IID SEX\n${Array.from({ length: 250 }, (_, at) => `s${at} ${sexOf(at)}\n`).join('')}`,
  );
  writeFileSync(join(folder, 'known.txt'), readFileSync(join(folder, 'sex.txt'), 'utf8').replaceAll(' 0', ' 2'));
  plink('--vcf xy.vcf --update-sex sex.txt --make-pgen --out xy');
  plink('--pfile xy --make-bed --out xy1');
  plink('--pfile xy --export bgen-1.2 ref-first --out xy');
  await convert({ geno: join(folder, 'xy.vcf'), out: join(folder, 'xy.arrow') });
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

test.each([
  [{ maf: 0.05 }, '--maf 0.05'],
  [{ maxMaf: 0.1 }, '--max-maf 0.1'],
  [{ maxMissing: 0.02 }, '--geno 0.02'],
  [{ hwe: 0.3 }, '--hwe 0.3'],
  [{ hwe: 0.001 }, '--hwe 0.001'],
])('on X and Y, %o keeps what plink2 %s keeps, in every format', async (filters, flags) => {
  const kept = await ours('xy.pgen', filters);
  plink(`--pfile xy --keep analysed.txt ${flags} --write-snplist --out theirs`);
  expect(kept.length).toBeLessThan(1490);
  expect(kept).toEqual(lines('theirs.snplist'));
  for (const file of ['xy1.bed', 'xy.bgen']) expect(await ours(file, filters)).toEqual(kept);
  // By their ploidy, those of unknown sex are females.
  plink(`--pfile xy --update-sex known.txt --keep analysed.txt ${flags} --write-snplist --out theirs`);
  for (const file of ['xy.vcf', 'xy.arrow']) expect(await ours(file, filters)).toEqual(lines('theirs.snplist'));
});

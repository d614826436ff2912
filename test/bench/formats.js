import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { decodeGenotypes } from '../../dist/src/formats/decode-genotypes.js';
import { writeNative } from '../../dist/src/formats/native/write-native.js';
import { openGenotypes } from '../../dist/src/formats/open-genotypes.js';

/** The slower formats hold the cohort's first variants, up to this many genotypes. */
const PART_GENOTYPES = 5e7;
const CHUNK_VARIANTS = 256;
const RUNS = 3;

const PLINK = ['--threads', '1', '--memory', '2000', '--silent'];

/** The CPU seconds of plink2, as the shell's `times` gives them for its children. */
function plink(flags, cwd) {
  const script = 'plink2 "$@" && times';
  const times = execFileSync('bash', ['-c', script, 'bash', ...PLINK, ...flags.split(' ')], { cwd, encoding: 'utf8' });
  const ofChildren = [...times.matchAll(/(\d+)m([\d.,]+)s/g)].slice(-2);
  return ofChildren.reduce((sum, [, minutes, seconds]) => sum + 60 * minutes + Number(seconds.replace(',', '.')), 0);
}

/** Opens a file and decodes every variant once, into one reused buffer as a worker does. */
async function read(path, tmp) {
  const started = process.cpuUsage();
  let memory = new Uint8Array(0);
  const allocate = (size) => {
    if (memory.length < size) memory = new Uint8Array(size);
    return memory.subarray(0, size);
  };
  const source = await openGenotypes(path, { tmp });
  let variants = 0;
  for await (const { genotypes } of source.chunks({ chunkSize: CHUNK_VARIANTS })) {
    variants += (await decodeGenotypes(genotypes, allocate)).variantCount;
  }
  await source.close?.();
  const { user, system } = process.cpuUsage(started);
  return { variants, seconds: (user + system) / 1e6 };
}

/** A label, the file, plink2's flags to write it, and its flags to read it. */
const FORMATS = [
  ['bed', 'all.bed', undefined, '--bfile all'],
  ['Native Arrow', 'all.arrow'],
  ['Native Parquet', 'all.parquet'],
  ['PGEN', 'all.pgen', '--bfile all --make-pgen', '--pfile all'],
  ['BGEN, 8 bits, zlib', 'zlib.bgen', '--bfile part --export bgen-1.2 bits=8', '--bgen zlib.bgen ref-last'],
  ['BGEN, 8 bits, zstd', 'zstd.bgen', '--bfile part --export bgen-1.3 bits=8', '--bgen zstd.bgen ref-last'],
  ['VCF', 'plain.vcf', '--bfile part --export vcf', '--vcf plain.vcf'],
  ['VCF, bgzip', 'calls.vcf.gz', '--bfile part --export vcf bgz', '--vcf calls.vcf.gz'],
  ['Text table (`.raw`)', 'table.raw', '--bfile part --export A'],
  ['PGEN, dosages', 'dosed.pgen', undefined, '--pfile dosed'],
  ['BGEN, dosages, 8 bits, zlib', 'dosed.bgen', '--pfile dosed --export bgen-1.2 bits=8', '--bgen dosed.bgen ref-last'],
  [
    'VCF, dosages, bgzip',
    'dosed.vcf.gz',
    '--pfile dosed --export vcf bgz vcf-dosage=DS-force',
    '--vcf dosed.vcf.gz dosage=DS',
  ],
];

export async function run({ prefix, folder }) {
  const work = mkdtempSync(join(resolve(folder), 'formats-'));
  try {
    for (const ending of ['.bed', '.bim', '.fam']) symlinkSync(resolve(prefix + ending), join(work, `all${ending}`));
    const cohort = await openGenotypes(join(work, 'all.bed'));
    const samples = cohort.samples.iid.length;
    const part = Math.min(cohort.variantCount, Math.ceil(PART_GENOTYPES / samples));
    const ids = readFileSync(join(work, 'all.bim'), 'utf8')
      .split('\n', part)
      .map((line) => line.split(/\s+/)[1]);
    writeFileSync(join(work, 'part.txt'), ids.join('\n'));
    plink('--bfile all --extract part.txt --make-bed --out part', work);
    plink(`--dummy ${samples} ${Math.ceil(part / 2)} dosage-freq=1 --seed 1 --make-pgen --out dosed`, work);
    for (const name of ['all.arrow', 'all.parquet']) await writeNative(cohort, join(work, name));

    console.log('| Format | Variants | File (MB) | cauchyflow (µs per variant) | plink2 (µs per variant) |');
    console.log('|---|---:|---:|---:|---:|');
    for (const [label, name, toWrite, toRead] of FORMATS) {
      if (toWrite) plink(`${toWrite} --out ${name.split('.')[0]}`, work);
      const ours = [];
      const theirs = [];
      for (let run = 0; run < RUNS; run++) {
        ours.push(await read(join(work, name), work));
        if (toRead) theirs.push(plink(`${toRead} --freq --out counted`, work));
      }
      const { variants } = ours[0];
      const best = (seconds) =>
        seconds.length > 0 ? ((1e6 * Math.min(...seconds)) / variants).toFixed(1) : 'not read';
      const megabytes = (statSync(join(work, name)).size / 1e6).toFixed(0);
      const cells = [variants.toLocaleString('en'), megabytes, best(ours.map(({ seconds }) => seconds)), best(theirs)];
      console.log(`| ${label} | ${cells.join(' | ')} |`);
    }
    console.log(
      `\nCPU time for ${samples.toLocaleString('en')} samples, best of ${RUNS}. cauchyflow opens the file and decodes ` +
        'every variant. plink2 runs `--freq --threads 1`, which counts alleles too, and first converts BGEN and VCF to ' +
        "PGEN. Rows with fewer variants hold the cohort's first ones; the dosages come from `plink2 --dummy`.",
    );
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

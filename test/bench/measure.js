import { execFile } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const COMMAND = inRepository('dist/cli/main.js');
export const REFERENCE = process.env.REFERENCE ?? inRepository('../shared/reference');
/** Debian's, which sees its numpy and scipy. */
export const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';

let runs = 0;

/** Runs a program under GNU time. */
export async function measure(folder, program, args) {
  const report = join(folder, `time-${process.pid}-${runs++}.txt`);
  const env = { ...process.env, PYTHONDONTWRITEBYTECODE: '1', OPENBLAS_NUM_THREADS: '1' };
  const timed = ['-f', '%e %U %S %M', '-o', report, program, ...args];
  const { stdout } = await promisify(execFile)('/usr/bin/time', timed, { cwd: folder, env, maxBuffer: 2 ** 26 });
  const [wall, user, system, kilobytes] = readFileSync(report, 'utf8').trim().split(' ').map(Number);
  return { wall, cpu: user + system, megabytes: kilobytes / 1024, stdout };
}

export function cauchyflow(folder, flags) {
  return measure(folder, process.execPath, [COMMAND, ...flags.trim().split(/\s+/), '--quiet']);
}

export function scan(folder, flags) {
  return cauchyflow(folder, `scan --out result-${process.pid}-${runs}.tsv ${flags}`);
}

/** Inputs are made once, and kept for later runs. */
export async function once(folder, name, make) {
  const mark = join(folder, `${name}.done`);
  if (existsSync(mark)) return;
  await make();
  writeFileSync(mark, '');
}

/** The benchmark cohort: 10,000 samples, 1,000 sets of 100 variants, 10 covariates. Gives its flags without genotypes. */
export async function benchmarkCohort(folder) {
  await once(folder, 'c10k', () =>
    measure(folder, PYTHON, [join(REFERENCE, 'cohort.py'), 'c10k', '10000', '100000', '100']),
  );
  return '--pheno c10k.pheno.tsv --covar c10k.covar.tsv --sets c10k.setid';
}

/** A cohort from `simulate`, of the same make, with the Gaussian traits a to e and the binary trait f. */
export async function simulatedCohort(folder, samples, variants, more = '') {
  const name = `s${samples}x${variants}`;
  const design = `--set-size 100 --covariates 10 --maf-range 0.02,0.5 --missing-rate 0.005 --case-fraction 0.27 ${more}`;
  const traits = `${[...'abcde'].map((trait) => `${trait}=gaussian`)},f=binomial`;
  await once(folder, name, () =>
    cauchyflow(
      folder,
      `simulate --samples ${samples} --variants ${variants} ${design} --family ${traits} --out ${name}.bed`,
    ),
  );
  return {
    name,
    study: `--pheno ${name}.traits.tsv --covar ${name}.covariates.tsv`,
    genes: `--genes ${name}.genes.txt`,
  };
}

export async function converted(folder, name, ending) {
  await once(folder, `${name}.${ending}`, () =>
    cauchyflow(folder, `convert --geno ${name}.bed --out ${name}.${ending}`),
  );
  return `${name}.${ending}`;
}

/** Prints a Markdown table a row at a time, as rows are slow to come. */
export function table(...header) {
  console.log(`| ${header.join(' | ')} |\n|---|${'---:|'.repeat(header.length - 1)}`);
  return (...cells) => console.log(`| ${cells.join(' | ')} |`);
}

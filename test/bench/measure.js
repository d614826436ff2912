import { execFile, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const COMMAND = inRepository('dist/cli/main.js');
const METER = inRepository('test/bench/meter.cjs');

// Node would read the extra certificates at every start.
const { NODE_EXTRA_CA_CERTS: _, ...inherited } = process.env;
export const ENVIRONMENT = { ...inherited, LC_ALL: 'C', PYTHONDONTWRITEBYTECODE: '1', OPENBLAS_NUM_THREADS: '1' };

let runs = 0;

export const canRun = (program, ...args) => spawnSync(program, args).status === 0;

export function execute(folder, program, args, env = {}) {
  return promisify(execFile)(program, args, { cwd: folder, env: { ...ENVIRONMENT, ...env }, maxBuffer: 2 ** 26 });
}

/** Runs a build's command. Gives its seconds of `wall`, `cpu` and, of those, `startUp`, and its peak in `megabytes`. */
export async function cauchyflow(folder, flags, command = COMMAND) {
  const report = join(folder, `meter-${process.pid}-${runs++}.json`);
  const args = ['--require', METER, command, ...flags.trim().split(/\s+/), '--quiet'];
  const started = performance.now();
  const { stdout } = await execute(folder, process.execPath, args, { METER_FILE: report });
  const wall = (performance.now() - started) / 1000;
  const used = JSON.parse(readFileSync(report, 'utf8'));
  rmSync(report);
  return { ...used, wall, stdout };
}

export async function scan(folder, flags, command) {
  const results = mkdtempSync(join(folder, 'results-'));
  try {
    return await cauchyflow(folder, `scan --out ${basename(results)}/results.tsv ${flags}`, command);
  } finally {
    rmSync(results, { recursive: true });
  }
}

/** Each program's run of least CPU time. They take turns, since a shared machine's speed drifts. */
export async function inTurns(rounds, programs) {
  const best = [];
  for (let round = 0; round < rounds; round++) {
    for (const [at, program] of programs.entries()) {
      const used = await program();
      if (!(best[at]?.cpu <= used.cpu)) best[at] = used;
    }
  }
  return best;
}

/** Inputs are made once, and kept for later runs. */
export async function once(folder, name, make) {
  const mark = join(folder, `${name}.done`);
  if (existsSync(mark)) return;
  await make();
  writeFileSync(mark, '');
}

const DESIGN = '--set-size 100 --covariates 10 --maf-range 0.02,0.5 --missing-rate 0.005 --case-fraction 0.27';

/** The benchmark cohort: 10,000 samples, 1,000 sets of 100 variants, 10 covariates. Gives its flags without genotypes. */
export async function benchmarkCohort(folder) {
  const traits = '--family quant=gaussian,binary=binomial';
  await once(folder, 'c10k', () =>
    cauchyflow(folder, `simulate --samples 10000 --variants 100000 ${DESIGN} ${traits} --out c10k.bed`),
  );
  return '--pheno c10k.traits.tsv --covar c10k.covariates.tsv --genes c10k.genes.txt';
}

/** A cohort of the same make, with the Gaussian traits a to e and the binary trait f. */
export async function simulatedCohort(folder, samples, variants, more = '') {
  const name = `s${samples}x${variants}`;
  const design = `${DESIGN} ${more}`;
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

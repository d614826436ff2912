import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { benchmarkCohort, canRun, execute, inRepository, inTurns, once, scan, table } from './measure.js';

const SETS = 1000;
const REFERENCE = process.env.REFERENCE ?? inRepository('../shared/reference');
/** Debian's, which sees its numpy and scipy. */
const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';

/** One thread against plink2 and the same test in NumPy, each where it is installed. */
export async function run({ folder, rounds }) {
  const study = `--geno c10k.bed ${await benchmarkCohort(folder)} --threads 1`;
  const perSet = ({ cpu }) => ({ cpu: cpu / SETS });
  const ours = (flags) => () => scan(folder, `${study} ${flags}`).then(perSet);
  const python = (script, ...args) => execute(folder, PYTHON, [join(REFERENCE, script), 'numpy', ...args]);
  const baseline = (trait) => async () => {
    await once(folder, 'numpy', () => python('cohort.py', '10000', '1000', '100'));
    return { cpu: Number((await python('baseline.py', trait)).stdout) };
  };
  const plink = (trait) => async () => {
    // plink2 takes the family of a table without FID to be 0.
    writeFileSync(join(folder, 'iid.fam'), readFileSync(join(folder, 'c10k.fam'), 'utf8').replace(/^\S+/gm, '0'));
    const files = `--bfile c10k --fam iid.fam --pheno c10k.traits.tsv --pheno-name ${trait} --1 --covar c10k.covariates.tsv --out glm`;
    const script = `TIMEFORMAT='%U %S'; time plink2 ${files} --glm hide-covar --threads 1 --silent`;
    const [user, system] = (await execute(folder, 'bash', ['-c', script])).stderr.trim().split(/\s+/).slice(-2);
    return perSet({ cpu: Number(user) + Number(system) });
  };
  const hasNumpy = existsSync(join(REFERENCE, 'baseline.py')) && canRun(PYTHON, '-c', 'import numpy, scipy');
  const hasPlink = canRun('plink2', '--version');
  const row = table('Trait', 'Program', 'CPU per set (ms)', 'Relative to the scan');
  for (const trait of ['quant', 'binary']) {
    const programs = [
      ['`cauchyflow scan`', ours(`--trait ${trait}`)],
      ...(hasPlink ? [['`plink2 --glm`', plink(trait)]] : []),
      ...(hasNumpy ? [['The same test in NumPy', baseline(trait)]] : []),
    ];
    const best = await inTurns(
      rounds,
      programs.map(([, measure]) => measure),
    );
    for (const [at, [name]] of programs.entries())
      row(`\`${trait}\``, name, (1000 * best[at].cpu).toFixed(1), (best[at].cpu / best[0].cpu).toFixed(1));
  }
  if (!hasPlink) console.log('\nLeft out: plink2, which is not installed.');
  if (!hasNumpy) console.log('\nLeft out: NumPy. PYTHON must have NumPy and SciPy, and REFERENCE hold baseline.py.');
}

import { join } from 'node:path';
import { benchmarkCohort, measure, PYTHON, REFERENCE, scan, table } from './measure.js';

const SETS = 1000;
const ROUNDS = { quant: 4, binary: 2 };

/** One thread against the NumPy baseline and plink2. They take turns, since a shared machine's speed drifts. */
export async function run({ folder }) {
  const study = `--geno c10k.bed ${await benchmarkCohort(folder)} --threads 1`;
  const ours = (flags) => async () => (await scan(folder, `${study} ${flags}`)).cpu / SETS;
  const baseline = (trait) => async () =>
    Number((await measure(folder, PYTHON, [join(REFERENCE, 'baseline.py'), 'c10k', trait])).stdout);
  const plink = (trait) => async () => {
    const files = `--bfile c10k --pheno c10k.pheno.tsv --pheno-name ${trait} --1 --covar c10k.covar.tsv --out glm`;
    return (await measure(folder, 'plink2', `${files} --glm hide-covar --threads 1 --silent`.split(' '))).cpu / SETS;
  };
  const row = table('Trait', 'Program', 'CPU per set (ms)', 'Times as fast as the baseline');
  for (const trait of ['quant', 'binary']) {
    const programs = [
      ['NumPy baseline', baseline(trait)],
      ['`cauchyflow scan`', ours(`--trait ${trait}`)],
      ...(trait === 'quant' ? [['`cauchyflow scan --tests skat`', ours('--trait quant --tests skat')]] : []),
      ['`plink2 --glm`', plink(trait)],
    ];
    const best = programs.map(() => Number.POSITIVE_INFINITY);
    for (let round = 0; round < ROUNDS[trait]; round++) {
      for (const [at, [, seconds]] of programs.entries()) best[at] = Math.min(best[at], await seconds());
    }
    for (const [at, [name]] of programs.entries())
      row(`\`${trait}\``, name, (1000 * best[at]).toFixed(1), (best[0] / best[at]).toFixed(1));
  }
}

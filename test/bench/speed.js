import { join } from 'node:path';
import { benchmarkCohort, measure, PYTHON, REFERENCE, scan, table } from './measure.js';

const SETS = 1000;

/** One thread against the NumPy baseline and plink2. */
export async function run({ folder }) {
  const study = `--geno c10k.bed ${await benchmarkCohort(folder)} --threads 1`;
  const baseline = async (trait) =>
    Number((await measure(folder, PYTHON, [join(REFERENCE, 'baseline.py'), 'c10k', trait])).stdout);
  const row = table(
    'Command',
    'Wall (s)',
    'CPU (s)',
    'CPU per set (ms)',
    'Baseline per set (ms)',
    'Baseline ÷ command',
  );
  for (const [trait, flags] of [
    ['quant', ''],
    ['binary', ''],
    ['quant', ' --tests skat'],
  ]) {
    const before = await baseline(trait);
    const { wall, cpu } = await scan(folder, `${study} --trait ${trait}${flags}`);
    // The faster of two baselines makes the ratio the cautious one.
    const perSet = Math.min(before, await baseline(trait));
    const cells = [wall.toFixed(1), cpu.toFixed(1), ((1000 * cpu) / SETS).toFixed(1), (1000 * perSet).toFixed(0)];
    row(`\`scan --trait ${trait}${flags}\``, ...cells, ((perSet * SETS) / cpu).toFixed(1));
  }
  for (const trait of ['quant', 'binary']) {
    const files = `--bfile c10k --pheno c10k.pheno.tsv --pheno-name ${trait} --1 --covar c10k.covar.tsv --out glm`;
    const { wall, cpu } = await measure(folder, 'plink2', `${files} --glm hide-covar --threads 1 --silent`.split(' '));
    row(`\`plink2 --glm\`, \`${trait}\``, wall.toFixed(1), cpu.toFixed(1), ((1000 * cpu) / SETS).toFixed(1), '', '');
  }
}

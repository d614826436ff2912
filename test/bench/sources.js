import { benchmarkCohort, canRun, converted, execute, inTurns, once, scan, table } from './measure.js';

/** The same scan from each format with random access. */
export async function run({ folder, rounds }) {
  const study = `${await benchmarkCohort(folder)} --trait quant --threads 1`;
  const files = ['c10k.bed', await converted(folder, 'c10k', 'parquet'), await converted(folder, 'c10k', 'arrow')];
  if (canRun('plink2', '--version')) {
    await once(folder, 'p10k', () => execute(folder, 'plink2', '--bfile c10k --make-pgen --out p10k'.split(' ')));
    files.push('p10k.pgen');
  }
  const best = await inTurns(
    rounds,
    files.map((file) => () => scan(folder, `--geno ${file} ${study}`)),
  );
  const row = table('Scan from', 'CPU (s)', 'Relative to bed');
  for (const [at, file] of files.entries())
    row(file.split('.')[1], best[at].cpu.toFixed(1), (best[at].cpu / best[0].cpu).toFixed(2));
}

import { benchmarkCohort, converted, measure, once, scan, table } from './measure.js';

const ROUNDS = 2;

/** The same scan from each format with random access. */
export async function run({ folder }) {
  const study = `${await benchmarkCohort(folder)} --trait quant --threads 1`;
  await once(folder, 'p10k', () =>
    measure(folder, 'plink2', '--bfile c10k --make-pgen --out p10k --silent'.split(' ')),
  );
  const files = [
    'c10k.bed',
    await converted(folder, 'c10k', 'parquet'),
    await converted(folder, 'c10k', 'arrow'),
    'p10k.pgen',
  ];
  const best = files.map(() => Number.POSITIVE_INFINITY);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [at, file] of files.entries())
      best[at] = Math.min(best[at], (await scan(folder, `--geno ${file} ${study}`)).cpu);
  }
  const row = table('Scan from', `CPU (s), best of ${ROUNDS}`, 'Relative to bed');
  for (const [at, file] of files.entries())
    row(file.split('.')[1], best[at].toFixed(1), (best[at] / best[0]).toFixed(2));
}

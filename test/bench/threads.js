import { benchmarkCohort, scan, simulatedCohort, table } from './measure.js';

/** Two threads against two separate one-thread scans that run at the same time. */
export async function run({ folder }) {
  const small = `--geno c10k.bed ${await benchmarkCohort(folder)} --trait quant`;
  const { name, study, genes } = await simulatedCohort(folder, 100_000, 100_000);
  const row = table('Samples', 'Two scans at once (s)', 'One scan, two threads (s)', 'Share of their throughput');
  for (const [samples, flags] of [
    ['10,000', small],
    ['100,000', `--geno ${name}.bed ${study} ${genes} --trait a`],
  ]) {
    const pair = await Promise.all([scan(folder, `${flags} --threads 1`), scan(folder, `${flags} --threads 1`)]);
    const { wall } = await scan(folder, `${flags} --threads 2`);
    const share = 1 / wall / (1 / pair[0].wall + 1 / pair[1].wall);
    row(samples, pair.map((one) => one.wall.toFixed(1)).join(', '), wall.toFixed(1), `${(100 * share).toFixed(0)}%`);
  }
}

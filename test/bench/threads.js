import { benchmarkCohort, scan, simulatedCohort, table } from './measure.js';

/** Two threads against two separate one-thread scans that run at the same time. */
export async function run({ folder }) {
  const { name, study, genes } = await simulatedCohort(folder, 100_000, 100_000);
  const row = table(
    'Samples',
    'Rounds',
    'Two scans at once (s)',
    'One scan on two threads (s)',
    'Share of their throughput',
  );
  for (const [samples, rounds, flags] of [
    ['10,000', 8, `--geno c10k.bed ${await benchmarkCohort(folder)} --trait quant`],
    ['100,000', 3, `--geno ${name}.bed ${study} ${genes} --trait a`],
  ]) {
    let apart = 0;
    let together = 0;
    for (let round = 0; round < rounds; round++) {
      const pair = await Promise.all([scan(folder, `${flags} --threads 1`), scan(folder, `${flags} --threads 1`)]);
      apart += (pair[0].wall + pair[1].wall) / 2 / rounds;
      together += (await scan(folder, `${flags} --threads 2`)).wall / rounds;
    }
    row(samples, rounds, apart.toFixed(1), together.toFixed(1), `${((100 * apart) / 2 / together).toFixed(0)}%`);
  }
}

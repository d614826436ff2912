import { scan, simulatedCohort, table } from './measure.js';

/** How one thread's time grows with samples, variants, traits and splits. */
export async function run({ folder }) {
  const row = table('Samples', 'Variants', 'Flags', 'CPU (s)', 'Relative to the first row');
  let first;
  for (const [samples, variants, flags] of [
    [100_000, 100_000, '--trait a'],
    [10_000, 100_000, '--trait a'],
    [100_000, 10_000, '--trait a'],
    [100_000, 100_000, '--trait a,b,c,d,e'],
    [100_000, 100_000, '--trait a --splits 50'],
    [500_000, 5000, '--trait a'],
    [500_000, 5000, '--trait f'],
  ]) {
    const { name, study, genes } = await simulatedCohort(folder, samples, variants);
    const { cpu } = await scan(folder, `--geno ${name}.bed ${study} ${genes} --threads 1 ${flags}`);
    first ??= cpu;
    row(
      samples.toLocaleString('en'),
      variants.toLocaleString('en'),
      `\`${flags}\``,
      cpu.toFixed(1),
      (cpu / first).toFixed(3),
    );
  }
}

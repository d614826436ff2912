import { exomeCohort } from './exome-cohort.js';
import { inTurns, scan, table } from './measure.js';

const GENES = 100;
const WHOLE_EXOME = 18_000;

/** Six masks at 50,000 and 500,000 samples, on one thread and on two, and what a whole exome would cost. */
export async function run({ folder, rounds }) {
  const row = table(
    'Samples',
    'Trait',
    'Carriers and missing calls a gene',
    'Start-up (s)',
    'CPU a gene (ms)',
    'Peak (MiB)',
    'Wall on one thread, on two (s)',
    'CPU on one, on two (s)',
    'Peak on two (MiB)',
  );
  const estimates = [];
  for (const samples of [50_000, 500_000]) {
    const { sixMasks, carriersPerGene } = await exomeCohort(folder, samples, GENES);
    for (const trait of ['quant', 'binary']) {
      const scans = [1, 2].map((threads) => () => scan(folder, `${sixMasks} --trait ${trait} --threads ${threads}`));
      const [one, two] = await inTurns(rounds, scans);
      const perGene = (one.cpu - one.startUp) / GENES;
      row(
        samples.toLocaleString('en'),
        `\`${trait}\``,
        Math.round(carriersPerGene).toLocaleString('en'),
        one.startUp.toFixed(1),
        (1000 * perGene).toFixed(0),
        one.megabytes.toFixed(0),
        `${one.wall.toFixed(1)}, ${two.wall.toFixed(1)}`,
        `${one.cpu.toFixed(1)}, ${two.cpu.toFixed(1)}`,
        two.megabytes.toFixed(0),
      );
      const hours = (one.startUp + WHOLE_EXOME * perGene) / 3600;
      if (samples === 500_000) estimates.push(`${hours.toFixed(2)} core-hours for \`${trait}\``);
    }
  }
  console.log(`\nAn extrapolation to 18,000 such genes in 500,000 samples: ${estimates.join(', and ')}.`);
}

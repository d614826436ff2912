import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../dist/src/stats/random.js';
import { makePedigree, pairTable, polygenicTrait } from '../kinship/pedigrees.js';
import { exomeCohort } from './exome-cohort.js';
import { inTurns, once, scan, simulatedCohort, table } from './measure.js';

/** Puts a third of a cohort, picked at random, in families of 2 to 50, and gives it polygenic traits. */
function writeFamilies(prefix, sampleFile) {
  const random = new Random('families');
  const lines = readFileSync(`${prefix}.${sampleFile}`, 'utf8').trim().split('\n');
  const ids = random.shuffle(lines.filter((line) => line[0] !== '#').map((line) => line.split(/\s/)[1]));
  const sizes = [];
  for (let count = 0; count < ids.length; count += sizes.at(-1))
    sizes.push(count < ids.length / 3 ? 2 + random.below(49) : 1);
  const pedigree = { ...makePedigree(sizes, random), ids };
  const trait = polygenicTrait(pedigree, 0.5, random);
  writeFileSync(`${prefix}.kin0`, pairTable(pedigree));
  const rows = ids.map((id, at) => `${id}\t${trait[at].toFixed(5)}\t${Number(trait[at] > 1.645)}\n`);
  writeFileSync(`${prefix}.related.tsv`, `IID\tquant\tbinary\n${rows.join('')}`);
}

async function withFamilies(folder, name, sampleFile, flags) {
  await once(folder, `${name}.kin0`, () => writeFamilies(join(folder, name), sampleFile));
  return flags.replace(/--pheno \S+/, `--pheno ${name}.related.tsv`);
}

async function exome(folder, samples, sets) {
  const name = `exome${samples}x${sets}`;
  const { sixMasks } = await exomeCohort(folder, samples, sets);
  return { sets, flags: await withFamilies(folder, name, 'psam', sixMasks), kinship: `${name}.kin0` };
}

async function common(folder, samples, sets) {
  const { name, study, genes } = await simulatedCohort(folder, samples, 100 * sets);
  return {
    sets,
    flags: await withFamilies(folder, name, 'fam', `--geno ${name}.bed ${study} ${genes}`),
    kinship: `${name}.kin0`,
  };
}

const CASES = {
  '200,000 samples, exome masks': (folder) => exome(folder, 200_000, 60),
  '200,000 samples, 100 common variants': (folder) => common(folder, 200_000, 6),
  '5,000 samples, dense, 100 common variants': async (folder) => ({
    ...(await common(folder, 5000, 20)),
    kinship: 'genotypes',
  }),
};

/** Scans with and without `--kinship`, on one thread and in the default memory. */
export async function run({ folder, rounds, only }) {
  const row = table('Scan', 'Trait', 'Start-up (s)', 'CPU a gene (ms)', 'Without kinship (ms)', 'Peak (MiB)');
  for (const [label, make] of Object.entries(CASES)) {
    for (const trait of ['quant', 'binary']) {
      if (only && !only.test(`${label} ${trait}`)) continue;
      const { sets, flags, kinship } = await make(folder);
      const scans = [`--kinship ${kinship}`, ''].map(
        (model) => () => scan(folder, `${flags} --trait ${trait} --threads 1 ${model}`),
      );
      const both = await inTurns(rounds, scans);
      const perGene = both.map(({ cpu, startUp }) => ((1000 * (cpu - startUp)) / sets).toFixed(0));
      row(label, `\`${trait}\``, both[0].startUp.toFixed(0), ...perGene, both[0].megabytes.toFixed(0));
    }
  }
}

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../dist/src/stats/random.js';
import { converted, once, scan, simulatedCohort, table } from './measure.js';

/** Keeps two in five of the simulated sets as genes, and draws pathways of 10 to 190 of them. */
function writeGenome(folder, name) {
  const genes = readFileSync(join(folder, `${name}.genes.txt`), 'utf8')
    .trim()
    .split('\n')
    .filter((_, at) => at % 5 < 2);
  const names = genes.map((line) => line.split(/\s+/)[3]);
  const random = new Random('pathways');
  const drawn = Array.from({ length: 5000 }, (_, pathway) => {
    const members = Array.from({ length: 10 + random.below(181) }, () => names[random.below(names.length)]);
    return [`pathway${pathway}`, 'na', ...new Set(members)].join('\t');
  });
  // A gene is a pathway of itself, so that one scan tests both.
  const alone = names.map((gene) => `${gene}\tna\t${gene}`);
  writeFileSync(join(folder, 'genome.genes.txt'), `${genes.join('\n')}\n`);
  writeFileSync(join(folder, 'genome.gmt'), `${[...alone, ...drawn].join('\n')}\n`);
}

/** Peak resident memory against `--memory`, on as many threads as the scan chooses. */
export async function run({ folder, only = /./ }) {
  const row = table('Scan', '`--memory`', 'Peak (MiB)');
  const measured = async (label, memory, flagsOf) => {
    if (!only.test(label)) return;
    const { megabytes } = await scan(folder, `${await flagsOf()} --memory ${memory}`);
    row(label, memory, megabytes.toFixed(0));
  };
  for (const format of ['bed', 'parquet']) {
    for (const sets of ['genes', 'one set']) {
      await measured(`100,000 × 100,000, ${sets}, ${format}`, '400M', async () => {
        const { name, study, genes } = await simulatedCohort(folder, 100_000, 100_000);
        const file = format === 'bed' ? `${name}.bed` : await converted(folder, name, format);
        return `--geno ${file} ${study} --trait a ${sets === 'genes' ? genes : ''}`;
      });
    }
  }
  for (const [trait, kind] of [
    ['a', 'Gaussian'],
    ['f', 'binary'],
  ]) {
    await measured(`500,000 × 5,000, ${kind}`, '1G', async () => {
      const { name, study, genes } = await simulatedCohort(folder, 500_000, 5000);
      return `--geno ${name}.bed ${study} ${genes} --trait ${trait}`;
    });
  }
  await measured('500 × 5 million, 20,000 genes and 5,000 pathways', '512M', async () => {
    const { name, study } = await simulatedCohort(folder, 500, 5_000_000, '--chromosomes 22');
    await once(folder, 'genome', () => writeGenome(folder, name));
    return `--geno ${name}.bed ${study} --trait a --genes genome.genes.txt --pathways genome.gmt`;
  });
  const label = '200 × 40,000, 100,000 rows to Parquet and a report, at the advised memory';
  if (!only.test(label)) return;
  const { name, study, genes } = await simulatedCohort(folder, 200, 40_000, '--set-size 2');
  const flags = `--geno ${name}.bed ${study} ${genes} --trait a,b,c,d,e --splits 1 --out rows.parquet --report rows.html`;
  const advised = await scan(folder, `${flags} --memory 10M`).catch(
    ({ stderr }) => /Give it --memory (\w+)/.exec(stderr)[1],
  );
  await measured(label, advised, () => flags);
}

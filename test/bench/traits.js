import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../dist/src/stats/random.js';
import { exomeCohort } from './exome-cohort.js';
import { inTurns, once, scan, simulatedCohort, table } from './measure.js';
import { RELEASE } from './released.js';

const SAMPLES = 5000;
const MISSING = 0.05;

/** Gives the flags with a table of null Gaussian traits, each of which misses samples of its own. */
async function withTraits(folder, flags, count) {
  const [given, path] = /--pheno (\S+)/.exec(flags);
  const name = `${count}-${path}`;
  await once(folder, name, () => {
    const random = new Random('traits');
    const [header, ...rows] = readFileSync(join(folder, path), 'utf8').trim().split('\n');
    const iid = header.split('\t').indexOf('IID');
    const line = (id, cell) => [id, ...Array.from({ length: count }, cell)].join('\t');
    const value = () => (random.uniform() < MISSING ? 'NA' : random.normal().toFixed(4));
    const lines = [line('IID', (_, trait) => `t${trait}`), ...rows.map((row) => line(row.split('\t')[iid], value))];
    writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
  });
  return `${flags.replace(given, `--pheno ${name}`)} --threads 1`;
}

async function commonSets(folder, variants) {
  const { name, study, genes } = await simulatedCohort(folder, SAMPLES, variants);
  return `--geno ${name}.bed ${study} ${genes}`;
}

const WORK = [
  ['200 traits, 5 sets of common variants, `dc`', 200, (folder) => commonSets(folder, 500)],
  ['200 traits, 5 genes of an exome, one mask', 200, async (folder) => (await exomeCohort(folder, SAMPLES, 5)).oneMask],
  ['2,000 traits, 1 set of common variants, `dc`', 2000, (folder) => commonSets(folder, 100)],
];
/** The release refuses more at the default memory. */
const MOST_RELEASED = 200;

/** Traits with their own missing samples, beside the release, on one thread at the default memory. */
export async function run({ folder, released, rounds, only = /./ }) {
  const old = await released();
  const row = table('Scan', `${RELEASE} (s)`, 'Now (s)', 'Times as fast', 'Peak (MiB)');
  for (const [label, count, flagsOf] of WORK.filter(([label]) => only.test(label))) {
    const flags = await withTraits(folder, await flagsOf(folder), count);
    const commands = old && count <= MOST_RELEASED ? [undefined, old] : [undefined];
    const [now, then] = await inTurns(
      rounds,
      commands.map((command) => () => scan(folder, flags, command)),
    );
    const gain = then ? (then.cpu / now.cpu).toFixed(1) : '';
    row(label, then?.cpu.toFixed(1) ?? '', now.cpu.toFixed(1), gain, now.megabytes.toFixed(0));
  }
}

// npm run bench -- [NAME...|all] [--folder DIR] [--only REGEX] [--rounds N] [--release FILE]
// Prints the tables of docs/performance.md.
import { mkdirSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { benchmarkCohort, canRun } from './measure.js';
import { buildRelease } from './released.js';

const USUAL = ['targets', 'biobank', 'traits', 'speed', 'startup'];
/** These take long, or need other programs. */
const OTHERS = ['sources', 'formats', 'threads', 'scaling', 'memory', 'combine', 'sumstats', 'related', 'report'];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    folder: { type: 'string', default: join(tmpdir(), 'cauchyflow-bench') },
    only: { type: 'string' },
    rounds: { type: 'string', default: '2' },
    release: { type: 'string' },
  },
});
const all = [...USUAL, ...OTHERS];
const names = positionals.includes('all') ? all : positionals.length > 0 ? positionals : USUAL;
const unknown = names.find((name) => !all.includes(name));
if (unknown) throw new Error(`No benchmark is named ${unknown}. Choose from ${all.join(', ')}, or all.`);
const rounds = Number(values.rounds);
if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds takes a whole number of at least 1.');

const folder = resolve(values.folder);
mkdirSync(folder, { recursive: true });
const context = {
  folder,
  rounds,
  prefix: join(folder, 'c10k'),
  only: values.only && new RegExp(values.only),
  /** The command of the release to compare with, if there is one. */
  released: async () => (values.release ? resolve(values.release) : buildRelease(folder)),
};
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}. Inputs are kept in ${folder}.`);
for (const name of names) {
  console.log(`\n## ${name}\n`);
  if (name === 'formats' && !canRun('plink2', '--version')) {
    console.log('Left out: it needs plink2.');
    continue;
  }
  if (name === 'formats') await benchmarkCohort(folder);
  await (await import(`./${name}.js`)).run(context);
}

// npm run bench -- [NAME...] [--folder DIR] [--only REGEX]. Prints the tables of docs/performance.md.
import { mkdirSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { benchmarkCohort } from './measure.js';

const BENCHMARKS = [
  'speed',
  'sources',
  'formats',
  'threads',
  'scaling',
  'memory',
  'combine',
  'sumstats',
  'report',
  'startup',
];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { folder: { type: 'string', default: join(tmpdir(), 'cauchyflow-bench') }, only: { type: 'string' } },
});
const unknown = positionals.find((name) => !BENCHMARKS.includes(name));
if (unknown) throw new Error(`No benchmark is named ${unknown}. Choose from ${BENCHMARKS.join(', ')}.`);

const folder = resolve(values.folder);
mkdirSync(folder, { recursive: true });
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}. Inputs are kept in ${folder}.`);
for (const name of positionals.length > 0 ? positionals : BENCHMARKS) {
  console.log(`\n## ${name}\n`);
  if (name === 'formats') await benchmarkCohort(folder);
  const { run } = await import(`./${name}.js`);
  await run({ folder, prefix: join(folder, 'c10k'), only: values.only && new RegExp(values.only) });
}

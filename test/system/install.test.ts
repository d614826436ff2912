import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { readTsv, scratchFolder } from '../shared-data.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const folder = scratchFolder();
const clone = join(folder, 'clone');

// Compilers that fail, ahead of the real ones, show that no install step needs one.
const noCompilers = join(folder, 'no-compilers');
mkdirSync(noCompilers);
for (const name of ['cc', 'c++', 'gcc', 'g++', 'clang', 'make'])
  writeFileSync(join(noCompilers, name), '#!/bin/sh\nexit 1\n', { mode: 0o755 });
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name),
);
const paths = process.env.PATH.split(delimiter).filter((path) => !path.includes('node_modules'));
const env = { ...Object.fromEntries(inherited), PATH: [noCompilers, ...paths].join(delimiter) };
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

const PROGRAM = `
import * as flow from 'cauchyflow';
import { logMixtureTail } from 'cauchyflow/stats';
import { lastValueFrom, type Observable, toArray } from 'rxjs';

const samples = 'node_modules/cauchyflow/data-samples';
const source: flow.GenotypeSource = await flow.openGenotypes(samples + '/cohort.parquet');
const study = await flow.loadStudy(source, { pheno: samples + '/traits.tsv', trait: ['height'] });
const results: Observable<flow.SetResult> = flow.readGenotypes(source).pipe(
  flow.accumulateScores(study),
  flow.screenSets(await flow.loadSets({ sets: { gene: ['v798'] } }), study),
  flow.materializeSelected(source),
  flow.testQuadraticForms(study),
  flow.combineCauchy(study),
);
const [{ row }] = await lastValueFrom(results.pipe(toArray()));
const p: number | null = row.p_t1;
// @ts-expect-error The types are real: scored chunks are not sets.
export const wrong = () => flow.readGenotypes(source).pipe(flow.accumulateScores(study), flow.combineCauchy(study));
console.log(row.status, p !== null && p < 1e-6, logMixtureTail(10, [1, 1]).toFixed(6));
`;

function expectScan(cwd, command, installed) {
  const sample = (name) => join(installed, 'data-samples', name);
  const inputs = [
    '--geno',
    sample('cohort.parquet'),
    '--pheno',
    sample('traits.tsv'),
    '--covar',
    sample('covariates.tsv'),
    '--genes',
    sample('genes.txt'),
  ];
  run(cwd, command, 'scan', ...inputs, '--threads', '3', '--out', 'genes.tsv', '--report', 'genes.html');
  const rows = readTsv(join(cwd, 'genes.tsv')).sort((a, b) => a.p_dc - b.p_dc);
  expect([rows.length, rows[0].set]).toEqual([600, 'GENE54']);
  const [, data] = /<script id="data"[^>]*>([^<]*)/.exec(readFileSync(join(cwd, 'genes.html'), 'utf8'));
  expect(gunzipSync(Buffer.from(data, 'base64')).toString()).toContain('"GENE54"');
}

beforeAll(() => {
  run(folder, 'git', 'clone', '--quiet', root, clone);
  run(clone, 'npm', 'ci');
});

test('a fresh clone scans the sample with npm start', () => {
  expect(run(clone, 'sh', '-c', 'npm start 2>&1')).toMatch(/Top sets:\s+set .*\s+GENE54/);
  expect(run(clone, 'git', 'status', '--porcelain')).toBe('');
});

const SOURCES = {
  tarball: () => join(clone, run(clone, 'npm', 'pack', '--silent').trim().split('\n').at(-1)),
  git: () => `git+${pathToFileURL(clone)}`,
};

describe.each(Object.keys(SOURCES))('installed from %s', (name) => {
  const project = join(folder, name);
  const installed = join(project, 'node_modules', 'cauchyflow');
  beforeAll(() => {
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{ "type": "module", "private": true }');
    run(project, 'npm', 'install', SOURCES[name]());
  });

  test('the command scans the sample on several threads', () =>
    expectScan(project, 'node_modules/.bin/cauchyflow', installed));

  test('a TypeScript program imports the operators with their types', () => {
    writeFileSync(join(project, 'program.ts'), PROGRAM);
    run(
      project,
      join(root, 'node_modules/.bin/tsc'),
      ...'--strict --module nodenext --target es2023 --types node program.ts'.split(' '),
    );
    expect(run(project, process.execPath, 'program.js')).toBe('ok true -5.000000\n');
  });

  test('it carries no development tool, and imports every package that it depends on', () => {
    const { dependencies, devDependencies } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
    // apache-arrow depends on Node's types.
    const tools = Object.keys(devDependencies).filter((tool) => tool !== '@types/node');
    expect(tools.filter((tool) => existsSync(join(project, 'node_modules', tool)))).toEqual([]);
    const code = readdirSync(join(installed, 'dist'), { recursive: true })
      .filter((file) => file.endsWith('.js'))
      .map((file) => readFileSync(join(installed, 'dist', file), 'utf8'))
      .join('\n');
    expect(Object.keys(dependencies).filter((dependency) => !new RegExp(`'${dependency}['/]`).test(code))).toEqual([]);
    expect(readdirSync(installed).filter((entry) => ['src', 'test', 'cli'].includes(entry))).toEqual([]);
  });

  test('it brings 45 packages or fewer, and the whole manual', () => {
    const { packages } = JSON.parse(readFileSync(join(project, 'package-lock.json'), 'utf8'));
    expect(Object.keys(packages).filter((path) => path !== '').length).toBeLessThanOrEqual(45);
    expect(readdirSync(join(installed, 'docs'))).toEqual(readdirSync(join(clone, 'docs')));
  });
});

test('a global install from git works with --install-links', () => {
  const prefix = join(folder, 'global');
  run(folder, 'npm', 'install', '--global', '--prefix', prefix, '--install-links', SOURCES.git());
  expectScan(prefix, join(prefix, 'bin', 'cauchyflow'), join(prefix, 'lib', 'node_modules', 'cauchyflow'));
});

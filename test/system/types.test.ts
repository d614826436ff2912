import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { scratchFolder } from '../shared-data.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const read = (path) => readFileSync(join(root, path), 'utf8');

// A user's project: the package by its name, with the built declarations.
const project = scratchFolder();
writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
mkdirSync(join(project, 'node_modules'));
symlinkSync(root, join(project, 'node_modules', 'cauchyflow'));
for (const name of readdirSync(join(root, 'node_modules')))
  symlinkSync(join(root, 'node_modules', name), join(project, 'node_modules', name));

/** What the compiler says of these files under `strict`. */
function complaints(files) {
  const cwd = mkdtempSync(join(project, 'program-'));
  for (const [name, code] of files) writeFileSync(join(cwd, name), code);
  const flags = '--strict --noEmit --allowJs --checkJs --module nodenext --target es2023 --types node'.split(' ');
  const names = files.map(([name]) => name);
  const { status, stdout, stderr } = spawnSync(join(root, 'node_modules/.bin/tsc'), [...flags, ...names], {
    cwd,
    encoding: 'utf8',
  });
  return status === 0 ? '' : `exit ${status}: ${stdout}${stderr}`;
}

test('every program in the manual compiles as TypeScript', () => {
  const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)];
  const programs = pages
    .filter((page) => page.endsWith('.md'))
    .flatMap((page) =>
      [...read(page).matchAll(/```(?:js|ts|javascript|typescript)\n(.*?)```/gs)].map(([, code], at) => [
        `${page.replaceAll('/', '-')}-${at + 1}.ts`,
        code,
      ]),
    );
  expect(programs.length).toBeGreaterThan(5);
  expect(complaints(programs)).toBe('');
});

test('every example compiles', () => {
  const names = readdirSync(join(root, 'examples')).filter((name) => /\.[jt]s$/.test(name));
  expect(complaints(names.map((name) => [name, read(`examples/${name}`)]))).toBe('');
});

test('rows are typed by the tests that were asked for', () => {
  expect(complaints([['rows.ts', read('test/system/programs/typed-rows.ts')]])).toBe('');
});

test('the types of release 0.1.0 are still exported', () => {
  const { types } = JSON.parse(read('test/released/fixtures/0.1.0/surface.json'));
  const code = Object.entries(types).map(([from, names]) => `export type { ${names.join(', ')} } from '${from}';`);
  expect(complaints([['released.ts', code.join('\n')]])).toBe('');
});

test('a program that ignores the status does not compile', () => {
  const code = "import { scan } from 'cauchyflow'; (await scan({ geno: 'c.bed', pheno: 't.tsv' })).rows[0].p_dc < 1;";
  expect(complaints([['wrong.ts', code]])).toMatch(/possibly 'null'/);
});

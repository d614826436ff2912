import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { readTsv, scratchFolder } from '../shared-data.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const folder = scratchFolder();
for (const name of ['bin', 'node_modules']) mkdirSync(join(folder, name));
symlinkSync(join(root, 'data-samples'), join(folder, 'data-samples'));
symlinkSync(root, join(folder, 'node_modules', 'cauchyflow'));
writeFileSync(join(folder, 'bin', 'cauchyflow'), `#!/bin/sh\nexec node '${join(root, 'dist/cli/main.js')}' "$@"\n`, {
  mode: 0o755,
});
const env = { ...process.env, PATH: join(folder, 'bin') + delimiter + process.env.PATH };
const INTERPRETERS = { sh: ['bash', '-e', '-c'], js: ['node', '--input-type=module', '-e'] };

/** What each code block of a page prints. The npm commands are run by the install tests. */
function runBlocks(page) {
  const blocks = [...readFileSync(join(root, page), 'utf8').matchAll(/```(sh|js)\n(.*?)```/gs)];
  return blocks
    .filter(([, , code]) => !code.startsWith('npm '))
    .map(([, language, code]) => {
      const [program, ...flags] = INTERPRETERS[language];
      return execFileSync(program, [...flags, `${language === 'sh' ? 'exec 2>&1; ' : ''}${code}`], {
        cwd: folder,
        env,
        encoding: 'utf8',
      });
    });
}

test('the README runs', () => {
  expect(runBlocks('README.md')).toEqual([expect.stringMatching(/Top sets/), expect.stringMatching(/GENE\d+/)]);
});

test('the tutorial runs', () => {
  const printed = runBlocks('docs/tutorial.md');
  expect(printed).toEqual(
    [/1,?200/, /Top sets/, /p_skato/, /set\tn_variants\tp_dc/, /Scanned 3 sets/].map((text) =>
      expect.stringMatching(text),
    ),
  );
  for (const row of readTsv(join(folder, 'sample-results-repeated.tsv')))
    expect(Number(row.p_dc_min)).toBeLessThan(Number(row.p_dc));
});

test('the exome tutorial runs', () => {
  const printed = runBlocks('docs/exome.md');
  expect(printed).toEqual(
    [
      /GENE17.*\n.*GENE25.*\n.*GENE4/,
      /lof\.0\.01 3\.0\d+ 0\.3\d+ 32 54/,
      /p_value.*\n.*common25/,
      /lead_variant\n *GENE4/,
    ].map((text) => expect.stringMatching(text)),
  );
  expect(printed[3]).not.toMatch(/GENE25.*e-/);
});

test('the library page runs', () => {
  expect(runBlocks('docs/library.md')).toEqual(
    [/^\S+e-\d+ \S+ \S+\n$/, /GENE\d+ height/, /^GENE54 height/, /^0\.00117\d+\n-1087\./].map((text) =>
      expect.stringMatching(text),
    ),
  );
});

test('every link between pages leads somewhere', () => {
  const pages = [
    'README.md',
    'CONTRIBUTING.md',
    'data-samples/README.md',
    ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`),
  ];
  const broken = pages
    .filter((page) => page.endsWith('.md'))
    .flatMap((page) =>
      [...readFileSync(join(root, page), 'utf8').matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, link]) =>
        join(dirname(page), link),
      ),
    )
    .filter((target) => !existsSync(join(root, target)));
  expect(broken).toEqual([]);
});

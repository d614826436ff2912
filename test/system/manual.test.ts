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
  expect(runBlocks('README.md')).toEqual([/Top sets/, /GENE17/, /GENE\d+/].map((text) => expect.stringMatching(text)));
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

/** The anchors that GitHub gives a page's headings. */
const anchorsOf = (path) =>
  [
    ...readFileSync(path, 'utf8')
      .replace(/```.*?```/gs, '')
      .matchAll(/^#+ (.*)/gm),
  ].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
const docs = readdirSync(join(root, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const linksOf = (page) =>
  [...readFileSync(join(root, page), 'utf8').matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(
    ([, path, anchor]) => ({
      page,
      target: path ? join(dirname(page), path) : page,
      anchor,
    }),
  );

test('every link between pages leads to a file, and to its heading', () => {
  const broken = ['README.md', 'CONTRIBUTING.md', 'data-samples/README.md', ...docs]
    .flatMap(linksOf)
    .filter(
      ({ target, anchor }) =>
        !existsSync(join(root, target)) || (anchor && !anchorsOf(join(root, target)).includes(anchor)),
    );
  expect(broken).toEqual([]);
});

test('the README links every page', () => {
  expect(linksOf('README.md').map(({ target }) => target)).toEqual(expect.arrayContaining(docs));
});

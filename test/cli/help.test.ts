import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { TESTS } from '../../src/stats/tests/registry.js';
import { run } from './command.js';

const reference = readFileSync(new URL('../../docs/commands.md', import.meta.url), 'utf8');
const sectionOf = (command) => reference.split(/^## /m).find((section) => section.startsWith(`${command}\n`)) ?? '';
const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

const overview = run('.', '--help').stdout;
const commands = matches(overview.split('Commands:')[1].split('Examples:')[0], /^ {2}(?!help)([a-z]+)/gm);

it('lists every command', () => {
  expect(commands).toEqual([
    'scan',
    'merge',
    'report',
    'enrich',
    'combine',
    'inspect',
    'convert',
    'kinship',
    'simulate',
    'calibrate',
    'workflow',
  ]);
});

describe.each(commands)('%s --help', (command) => {
  const { status, stdout } = run('.', `${command} --help`);
  const flags = matches(stdout.split('Examples:')[0], /^ {2}(--[a-z0-9-]+)/gm);

  it('has examples', () => {
    expect(status).toBe(0);
    expect(stdout.split('Examples:')[1]).toContain(`cauchyflow ${command} `);
  });

  it('has the flags of docs/commands.md', () => {
    const section = sectionOf(command);
    expect(section).not.toBe('');
    // A section takes over another's flags by linking to its heading.
    const linked = matches(section, /\]\(#([a-z-]+)\)/g).map((anchor) =>
      reference.split(/^##+ /m).find((part) => part.toLowerCase().startsWith(`${anchor.replaceAll('-', ' ')}\n`)),
    );
    const named = (text) => matches(text, /`(--[a-z0-9-]+)/g);
    expect([...new Set(named([section, ...linked].join('\n')))].sort()).toEqual(flags.sort());
  });

  if (command === 'scan') {
    it('names every test', () => {
      const listed = /any of (.*?) \(default: dc\)/s.exec(stdout.replace(/\s+/g, ' '))[1].split(', ');
      expect(listed.sort()).toEqual([...TESTS.keys()].sort());
    });
  }
});

it.each([
  ['scna', 'Did you mean scan?'],
  ['scan --geno g --pheno p --treads 2', 'Did you mean --threads?'],
  ['scan --geno g --pheno p --maf 5', 'Give a number from 0 to 0.5.'],
  ['scan --geno g --pheno p --out --quiet', '--out needs a value, but --quiet comes next'],
  ['scan --geno g --pheno p --covar a --covar b', '--covar takes one file, but is given a and b'],
])('%s is bad usage', (line, message) => {
  const { status, stderr } = run('.', line);
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});

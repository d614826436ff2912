import { afterEach, expect, it, vi } from 'vitest';
import { list, listOf, realNumber, wholeNumber } from '../../cli/flags/shared-flags.js';
import { closingSummary } from '../../cli/summary.js';
import { formatDuration, Terminal } from '../../cli/terminal.js';
import { COLUMNS, resultRow } from '../results/example-results.js';

afterEach(() => vi.unstubAllEnvs());

/** What a job of `seconds` prints when it reports every second. */
function shown(screen, seconds, quiet = false) {
  vi.stubEnv('TERM', 'xterm');
  const written = [];
  let time = 0;
  const terminal = new Terminal(quiet, { ...screen, write: (text) => written.push(text) }, () => time);
  for (; time < 1000 * seconds; time += 1000) terminal.progress(time / 1000 / seconds, 'working');
  terminal.info('done');
  terminal.warn('look \u001b[2J');
  return written;
}

it('prints ever rarer plain lines when there is no terminal', () => {
  expect(shown({}, 100)).toEqual([
    '5%, 1 min 35 s left, working\n',
    '10%, 1 min 30 s left, working\n',
    '20%, 1 min 20 s left, working\n',
    '40%, 1 min 0 s left, working\n',
    '80%, 20 s left, working\n',
    'done\n',
    'warning: look \\u001b[2J\n',
  ]);
});

it('draws a bar that fits the terminal, and clears it before a message', () => {
  const written = shown({ isTTY: true, columns: 42 }, 4);
  expect(written[2]).toBe(`\r\u001b[K${'█'.repeat(12)}${'░'.repeat(12)} 50%, 2.0 s left,`);
  expect(written.slice(4, 6)).toEqual(['\r\u001b[K', 'done\n']);
});

it('prints only warnings when quiet', () => {
  expect(shown({ isTTY: true }, 100, true)).toEqual(['warning: look \\u001b[2J\n']);
});

it('words durations', () => {
  expect([40, 9_960, 59_600, 7_380_000].map(formatDuration)).toEqual(['0.0 s', '10 s', '1 min 0 s', '2 h 3 min']);
});

it('sums up with the best sets first, and makes their names harmless', () => {
  const rows = [resultRow('plain', Math.log(0.012345)), resultRow('a\u001b]0;x\u0007\n\u202e', -1000, 'weight')];
  const record = {
    summary: { traits: [{}, {}] },
    tables: { results: { columns: COLUMNS.results, rows: 4000 } },
    statuses: { ok: 3999, 'no variants': 1 },
    inflation: [{ trait: 'height', test: 'dc', lambda: 1.034 }],
    topSets: rows.map((row) => ({ set: row.set, trait: row.trait, row })),
  };
  expect(closingSummary(record, { out: 'x.tsv' }, 'Scanned', 1500).split('\n')).toEqual([
    'Scanned 2,000 sets for 2 traits in 1.5 s.',
    '  1 row: no variants',
    '',
    'Top sets:',
    '  set                            trait   n_variants  p_dc       lead_variant',
    '  a\\u001b]0;x\\u0007\\u000a\\u202e  weight  7           5.08e-435  rs1',
    '  plain                          height  7           0.0123     rs1',
    '',
    'Inflation of height (lambda at p = 0.1): 1.03 for dc.',
    'Wrote x.tsv.',
  ]);
});

it('parses the values of flags strictly', () => {
  expect(wholeNumber(1)('1e5')).toBe(100_000);
  expect(realNumber(0, 0.5)('.5')).toBe(0.5);
  expect(list('b, c,', ['a'])).toEqual(['a', 'b', 'c']);
  expect(listOf(realNumber())('1,-2.5')).toEqual([1, -2.5]);
  for (const text of ['', '0', '1.5', '0x10', '2x', '1e99']) expect(() => wholeNumber(1)(text)).toThrow('at least 1');
  for (const text of ['0,05', '0.6', 'NaN']) expect(() => realNumber(0, 0.5)(text)).toThrow('from 0 to 0.5');
  expect(() => list(',')).toThrow('one or more');
});

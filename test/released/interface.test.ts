import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as library from '../../index.js';
import * as statistics from '../../src/stats/index.js';
import { MAIN } from '../cli/command.js';
import { flagsOf } from './surface.js';

// What release 0.1.0 offered. Names may be added, and none may go or change its form. Its types are compiled by
// test/system/types.test.ts.
const released = JSON.parse(readFileSync(new URL('fixtures/0.1.0/surface.json', import.meta.url), 'utf8'));
const camelCase = (flag) => flag.slice(2).replace(/-(.)/g, (_, letter) => letter.toUpperCase());

test.each([
  ['cauchyflow', library],
  ['cauchyflow/stats', statistics],
])('%s keeps its exports', (name, module) => {
  expect(released.exports[name].filter((each) => typeof module[each] !== 'function')).toEqual([]);
});

test.each(Object.keys(released.flags))('%s keeps its flags and their choices', (command) => {
  const now = flagsOf(MAIN, command);
  for (const [flag, { takes, choices = [] }] of Object.entries(released.flags[command])) {
    expect(now[flag]?.takes, flag).toBe(takes);
    // A flag that has come to take a list names its choices in words, and checks them itself.
    expect(now[flag].choices ?? choices, flag).toEqual(expect.arrayContaining(choices));
  }
});

test.each([
  ['scan', library.scanToFiles],
  ['merge', library.merge],
  ['report', library.writeReport],
  ['combine', library.combine],
  ['inspect', (options) => library.inspect('cohort.bed', options)],
  ['convert', library.convert],
  ['simulate', library.simulate],
  ['calibrate', library.calibrate],
])('every flag of %s is still an option of its function', async (command, call) => {
  const ofTerminal = ['--help', '--quiet', '--json', ...(command === 'calibrate' ? ['--out'] : [])];
  for (const flag of Object.keys(released.flags[command]).filter((flag) => !ofTerminal.includes(flag))) {
    // No option takes a symbol, so a known one is refused for its value and an unknown one for its name.
    await expect(call({ [camelCase(flag)]: Symbol() })).rejects.toThrow(`the option ${camelCase(flag)} must be`);
  }
});

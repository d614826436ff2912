import { linkSync, lstatSync, mkdtempSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it } from 'vitest';
import { InputError } from '../../src/errors.js';
import { checkOutputs } from '../../src/resources/check-outputs.js';
import { WholeFile, writeWholeFile } from '../../src/resources/whole-file.js';
import { scratchFolder } from '../shared-data.js';

const root = scratchFolder();
let folder;
const at = (name) => join(folder, name);

beforeEach(() => {
  folder = mkdtempSync(join(root, 'case-'));
  writeFileSync(at('old'), 'old');
});

it('replaces a file only when the new one is whole', async () => {
  const file = await WholeFile.open(at('old'));
  await file.write('new ');
  await file.write(Buffer.from('text'));
  expect(readFileSync(at('old'), 'utf8')).toBe('old');
  await file.commit();
  expect(readFileSync(at('old'), 'utf8')).toBe('new text');
  expect(readdirSync(folder)).toEqual(['old']);
});

it('leaves nothing of a failed writing, not even a listener', async () => {
  const listeners = process.listenerCount('exit');
  const failing = (file) => file.write('half').then(() => Promise.reject(new Error('stop')));
  await expect(writeWholeFile(at('old'), failing)).rejects.toThrow('stop');
  expect(readdirSync(folder)).toEqual(['old']);
  expect(readFileSync(at('old'), 'utf8')).toBe('old');
  expect(process.listenerCount('exit')).toBe(listeners);
});

it('clears what a killed process left of the same file only', async () => {
  for (const name of ['old.0123abcd.partial', 'old.mine.partial', 'old2.0123abcd.partial']) writeFileSync(at(name), '');
  await writeWholeFile(at('old'), 'new');
  expect(readdirSync(folder)).toEqual(['old', 'old.mine.partial', 'old2.0123abcd.partial']);
});

it('writes through a symbolic link', async () => {
  symlinkSync('old', at('link'));
  await writeWholeFile(at('link'), 'new');
  expect(lstatSync(at('link')).isSymbolicLink()).toBe(true);
  expect(readFileSync(at('old'), 'utf8')).toBe('new');
});

it('refuses to replace an input under any of its names', async () => {
  symlinkSync('old', at('soft'));
  linkSync(at('old'), at('hard'));
  for (const name of [`${folder}/./old`, at('soft'), at('hard')])
    await expect(checkOutputs([name], [at('old')])).rejects.toThrow(`would replace the input ${at('old')}`);
  await expect(checkOutputs([at('new'), undefined], [at('old'), undefined])).resolves.toBeUndefined();
});

it.each([
  [['absent/new'], 'its folder does not exist'],
  [['old/new'], 'part of the path is not a folder'],
  [['.'], 'it is a folder'],
  [['new', './new'], 'is named for two outputs'],
])('refuses the outputs %j', async (names, message) => {
  const error = await checkOutputs(names.map((name) => `${folder}/${name}`)).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

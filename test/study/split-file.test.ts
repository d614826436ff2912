import { expect, test } from 'vitest';
import { readSplitFile } from '../../src/study/split-file.ts';
import { fileSaver } from '../tables/saved-files.ts';

const save = fileSaver();

async function splitsOf(text, name = 'y') {
  const splits = await readSplitFile(save(text), { iid: ['d', 'c', 'b', 'a'] });
  return splits({ name, samples: Int32Array.of(3, 2, 0) }).map((split) => [...split]);
}

test("splits follow the trait's samples", async () => {
  expect(await splitsOf('FID IID one two\nd d 1 TRUE\nx x 0 0\na a 1 FALSE\nb b 0 TRUE\n')).toEqual([
    [1, 0, 1],
    [0, 1, 1],
  ]);
});

test('a trait column gives each trait its own rows', async () => {
  const text = 'trait,IID,split1\ny,a,1\ny,b,0\ny,d,0\nz,a,0\nz,b,0\nz,d,1\n';
  expect([await splitsOf(text, 'y'), await splitsOf(text, 'z')]).toEqual([[[1, 0, 0]], [[0, 0, 1]]]);
  await expect(splitsOf(text, 'w')).rejects.toThrow(/no rows for the trait w, only for y, z/);
});

test.each([
  ['IID s\na 1\nb 0\n', /1 of the samples analysed for y have no row, such as d/],
  ['IID s\na 1\nb 2\nd 0\n', /line 3: s has "2". Write 1 for training/],
  ['IID s\na 1\nb 1\nd 1\nc 0\n', /s puts every sample of y in one half/],
  ['IID s\na 1\nb 0\na 0\n', /line 4: sample a is repeated from line 2/],
  ['IID\na\nb\n', /it has no splits/],
])('%j is refused', (text, message) => expect(splitsOf(text)).rejects.toThrow(message));

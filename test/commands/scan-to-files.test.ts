import { appendFileSync, copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { merge } from '../../commands/merge.js';
import { scan } from '../../commands/scan/scan.js';
import { scanToFiles } from '../../commands/scan/scan-to-files.js';
import { writeCohort } from '../cli/command.js';
import { FORMATS, readRows } from '../results/example-results.js';
import { scratchFolder } from '../shared-data.js';

const root = scratchFolder();
const inputsIn = (folder) => ({
  geno: join(folder, 'c.bed'),
  pheno: join(folder, 'traits.tsv'),
  sets: join(folder, 'sets.txt'),
  threads: 1,
  chunkSize: 8,
});
const folder = writeCohort(root);
const inputs = inputsIn(folder);
const at = (name) => join(folder, name);
const bytes = (name) => readFileSync(at(name));
const details = (stem) => ({ splitsOut: at(`${stem}.splits.csv`), variantsOut: at(`${stem}.variants.jsonl`) });

let whole;
beforeAll(async () => {
  whole = await scanToFiles({ ...inputs, out: at('whole.tsv') });
});

it('writes what scan() gives, in the order of the definitions', async () => {
  const rows = await readRows(at('whole.tsv'));
  const sets = ['=SUM(A1)', ...Array.from({ length: 12 }, (_, gene) => `gene${gene}`)];
  expect(rows.map(({ set, trait }) => `${set} ${trait}`)).toEqual(
    sets.flatMap((set) => [`${set} height`, `${set} ill`]),
  );
  const expected = (await scan(inputs)).rows;
  for (let place = 2; place < rows.length; place++) {
    expect(rows[place].mlog10p_dc).toBeCloseTo(expected[place].mlog10p_dc, 9);
    expect(rows[place].mlog10p_t42).toBeCloseTo(expected[place].mlog10p_t42, 9);
  }
  expect(readdirSync(folder).filter((name) => name.startsWith('whole'))).toEqual(['whole.tsv', 'whole.tsv.run.json']);
});

it('records the inputs, and the details of the top sets', async () => {
  expect(JSON.parse(bytes('whole.tsv.run.json'))).toEqual(whole);
  expect(whole.inputs.map(({ path }) => path)).toEqual(['c.bed', 'c.bim', 'c.fam', 'traits.tsv', 'sets.txt'].map(at));
  const heights = (await readRows(at('whole.tsv'))).filter((row) => row.trait === 'height' && row.p_dc !== null);
  const [best] = whole.topSets;
  expect(best.row.p_dc).toBe(Math.min(...heights.map((row) => row.p_dc)));
  expect(best.splits.map(({ set }) => set)).toEqual(Array(10).fill(best.set));
  expect(best.variants[0].variant).toBe(best.row.lead_variant);
});

it('finds no inflation where no variant has an effect', async () => {
  const many = writeCohort(root, { sets: 150, perSet: 5 });
  const record = await scanToFiles({ ...inputsIn(many), chunkSize: undefined, out: join(many, 'out.tsv') });
  expect(record.inflation).toMatchObject([
    { trait: 'height', test: 'dc', sets: 150, inflated: false },
    { trait: 'ill', test: 'dc', sets: 150, inflated: false },
  ]);
  expect(record.warnings.join()).not.toContain('inflated');
});

it.each([
  [{ writeSplits: '-' }, 'Only one table can go to standard output'],
  [{ report: '-' }, '--report cannot go to standard output'],
  [{ out: at('x.tsv'), splitsOut: at('x.tsv.run.json') }, 'is named for two outputs'],
  [{ variantsOut: at('x.xlsx') }, 'Cannot tell what format'],
])('checks its outputs before it opens an input: %#', async (outputs, message) => {
  await expect(scanToFiles({ ...inputs, geno: at('absent.bed'), ...outputs })).rejects.toThrow(message);
});

describe('resume', () => {
  /** Stops a scan once its checkpoint holds a set. */
  async function interrupt(options) {
    const stop = new AbortController();
    const onProgress = () => existsSync(`${options.out}.checkpoint`) && stop.abort();
    await expect(scanToFiles({ ...options, signal: stop.signal, onProgress })).rejects.toThrow(/abort/i);
    expect([existsSync(options.out), existsSync(`${options.out}.checkpoint`)]).toEqual([false, true]);
  }

  it('gives the bytes of a whole scan, with other resources too', async () => {
    const out = at('resumed.tsv');
    await interrupt({ ...inputs, out });
    const said = [];
    const log = { info: (message) => said.push(message), warn: () => {} };
    await scanToFiles({ ...inputs, out, resume: true, memory: '700M', chunkSize: 50, log });
    expect(said.join()).toMatch(/Sets already finished: [1-9]/);
    expect(bytes('resumed.tsv')).toEqual(bytes('whole.tsv'));
    expect(JSON.parse(bytes('resumed.tsv.run.json'))).toEqual(whole);
    expect(existsSync(`${out}.checkpoint`)).toBe(false);
  });

  it('refuses other options, and a companion file that changed but kept its size', async () => {
    const own = writeCohort(root);
    const options = { ...inputsIn(own), out: join(own, 'out.tsv'), resume: true };
    await interrupt(options);
    await expect(scanToFiles({ ...options, seed: 2 })).rejects.toThrow(/--seed is .* there, and 2 here/);
    const bim = join(own, 'c.bim');
    writeFileSync(bim, readFileSync(bim, 'utf8').replace('\t1000\t', '\t1001\t'));
    await expect(scanToFiles(options)).rejects.toThrow(`the content of ${bim} differs`);
  });

  it('needs a result file, and inputs that it can check', async () => {
    await expect(scanToFiles({ ...inputs, resume: true })).rejects.toThrow('--resume needs --out');
    const inMemory = { ...inputs, remove: ['s1'], out: at('x.tsv'), resume: true };
    await expect(scanToFiles(inMemory)).rejects.toThrow('every input to be a file');
  });
});

describe('merge', () => {
  // Every part has a format of its own.
  const parts = FORMATS.map((format) => at(`part.${format}`));
  beforeAll(async () => {
    for (const [place, out] of parts.entries())
      await scanToFiles({ ...inputs, shard: `${place + 1}/5`, out, ...details(`part${place}`) });
  });

  it.each(FORMATS)('gives the bytes of a whole scan as %s', async (format) => {
    const outputs = { out: at(`all.${format}`), ...details('all') };
    const names = [`all.${format}`, 'all.splits.csv', 'all.variants.jsonl'];
    const record = await scanToFiles({ ...inputs, ...outputs });
    const expected = names.map(bytes);
    for (const name of names) writeFileSync(at(name), '');
    expect(await merge({ parts: parts.toReversed(), ...outputs })).toEqual(record);
    expect(names.map((name, place) => bytes(name).equals(expected[place]))).toEqual([true, true, true]);
  });

  it('takes shards without a set, and records that a pattern matched', async () => {
    const pair = { ...inputs, sets: undefined, by: 'chromosome' };
    const thin = ['arrow', 'jsonl', 'parquet', 'csv'].map((format) => at(`thin.${format}`));
    for (const [place, out] of thin.entries()) await scanToFiles({ ...pair, shard: `${place + 1}/4`, out });
    await scanToFiles({ ...pair, out: at('pair.tsv') });
    await merge({ parts: [...thin, `${thin[0]}.run.json`], out: at('thin.tsv') });
    expect(bytes('thin.tsv')).toEqual(bytes('pair.tsv'));
  });

  const refusal = async (given, message, out = at('refused.tsv')) => {
    await expect(merge({ parts: given, out })).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
    expect(readdirSync(folder).filter((name) => name.startsWith('refused'))).toEqual([]);
  };

  it('refuses missing, repeated and mismatched shards', async () => {
    await refusal(parts.slice(1, 4), /Only 3 of 5 shards.*missing: 1\/5, 5\/5/);
    await refusal([...parts, parts[1]], /Shard 2\/5 is given twice/);
    await refusal([...parts, at('whole.tsv')], /whole.tsv is not a shard/);
    await refusal([...parts, at('traits.tsv')], /there is no .*traits.tsv.run.json/);
    await refusal(parts, /would replace the input/, parts[0]);
    await scanToFiles({ ...inputs, shard: '5/5', seed: 2, out: at('seed.tsv') });
    await refusal([...parts.slice(0, 4), at('seed.tsv')], /not from the same scan.*--seed/);
    await scanToFiles({ ...inputs, shard: '5/6', out: at('sixth.tsv') });
    await refusal([...parts.slice(0, 4), at('sixth.tsv')], /--shard is 1\/5 there, and 5\/6 here/);
  });

  it('refuses a shard that lost a row or was edited', async () => {
    copyFileSync(at('part.tsv.run.json'), at('edited.tsv.run.json'));
    const text = bytes('part.tsv').toString();
    writeFileSync(at('edited.tsv'), text.replace(/[^\n]*\n$/, ''));
    await refusal([at('edited.tsv'), ...parts.slice(1)], /it has \d+ rows, not \d+/);
    writeFileSync(at('edited.tsv'), text.replace('gene0', 'gene9'));
    await refusal([at('edited.tsv'), ...parts.slice(1)], /its cells differ/);
    appendFileSync(at('edited.tsv.run.json'), '{');
    await refusal([at('edited.tsv'), ...parts.slice(1)], /is not the record of a scan/);
  });
});

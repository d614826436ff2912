import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { merge } from '../../commands/merge.js';
import { scan } from '../../commands/scan/scan.js';
import { scanToFiles } from '../../commands/scan/scan-to-files.js';
import { smallCohort, sourceOf } from '../engine/small-cohort.js';
import { readTsv, scratchFolder } from '../shared-data.js';

const folder = scratchFolder();
const at = (name) => join(folder, name);
const save = (name, lines) => {
  writeFileSync(at(name), `${lines.join('\n')}\n`);
  return at(name);
};

const cohort = smallCohort({ samples: 400, variants: 72, least: 0.001 });
const { IID, genotypes, random } = cohort;
const pheno = { ...cohort.pheno, gappy: cohort.pheno.gaussian.map((y, sample) => (sample % 3 ? y : Number.NaN)) };
const categoryOf = (j) => ['LoF', 'missense', 'missense', 'synonymous'][j % 4];
const geneOf = (j) => `G${Math.floor(j / 24)}`;
const annotations = save(
  'annotations',
  genotypes.map((_, j) => `v${j} ${geneOf(j)} ${categoryOf(j)}`),
);
const plain = { geno: sourceOf(cohort), pheno, covar: cohort.covar, threads: 1 };
const masked = { ...plain, annotations, maskMaf: [0.01, 0.1] };

/** The variants of a mask, from the genotypes themselves. */
function membersOf({ set, trait, mask }, inSet = (j) => geneOf(j) === set) {
  const [, name, bound] = /^(\w+)\.(.*)/.exec(mask);
  return [...genotypes.keys()].filter((j) => {
    const called = genotypes[j].filter((count, sample) => !Number.isNaN(count + pheno[trait][sample]));
    const copies = called.reduce((sum, count) => sum + count, 0);
    const minor = Math.min(copies, 2 * called.length - copies);
    const isRare = bound === 'singleton' ? minor === 1 : minor > 0 && minor / (2 * called.length) <= Number(bound);
    return inSet(j) && isRare && name.split('_').includes(categoryOf(j).toLowerCase());
  });
}

async function expectSetsOfTheirOwn(rows, options, inSet = undefined) {
  const masks = rows.filter(({ mask }) => mask !== 'combined');
  const sets = Object.fromEntries(masks.map((row, place) => [`s${place}`, membersOf(row, inSet).map((j) => `v${j}`)]));
  const apart = (await scan({ ...plain, ...options, sets, minMac: 5 })).rows;
  expect(masks.filter(({ status }) => status === 'ok').length).toBeGreaterThan(4);
  for (const [place, row] of masks.entries()) {
    const own = apart.find(({ set, trait }) => set === `s${place}` && trait === row.trait);
    for (const [name, cell] of Object.entries(own)) {
      if (/^(mlog10p|beta|se)_/.test(name) && cell !== null) expect(row[name]).toBeCloseTo(cell, 8);
      else if (/^(status|n_variants|n_collapsed|n_.*carriers|omni_var)/.test(name)) expect(row[name]).toBe(cell);
    }
  }
}

describe('masks', () => {
  it('are tested as sets of their own, with frequencies from the samples of each trait', async () => {
    const options = {
      trait: ['gaussian', 'gappy', 'binomial'],
      tests: ['dc', 'omni', 'carriers'],
      splits: 2,
      select: 3,
    };
    await expectSetsOfTheirOwn((await scan({ ...masked, ...options })).rows, options);
  });

  it('work on pathways and under --loco', async () => {
    save('y.loco', [
      ['FID_IID', ...IID.map((id) => `${id}_${id}`)].join(' '),
      [1, ...IID.map(() => 0.3 * random.normal())].join(' '),
    ]);
    const options = { trait: ['gaussian'], loco: save('pred.list', ['gaussian y.loco']), tests: ['skat', 'carriers'] };
    const { rows } = await scan({ ...masked, ...options, pathways: { P: ['G0', 'G2'] } });
    await expectSetsOfTheirOwn(rows, options, (j) => geneOf(j) !== 'G1');
  });

  it('combine once each, without the control', async () => {
    const { rows } = await scan({ ...masked, trait: ['gaussian'], maskMaf: [0.1, 0.1000001], minMac: 1 });
    const own = rows.filter(({ set }) => set === 'G1');
    const tested = own.filter(({ mask, status }) => /^lof/.test(mask) && status === 'ok');
    const distinct = [...new Map(tested.map((row) => [String(membersOf(row)), row])).values()];
    expect(distinct.length).toBeLessThan(tested.length);
    expect(own.filter(({ control }) => control).map(({ mask }) => mask.split('.')[0])).toEqual(
      Array(3).fill('synonymous'),
    );
    for (const name of ['p_omni', 'p_carriers']) {
      const mean = distinct.reduce((sum, row) => sum + 1 / Math.tan(Math.PI * row[name]), 0) / distinct.length;
      expect(Math.log(own.at(-1)[name])).toBeCloseTo(Math.log(Math.atan2(1, mean) / Math.PI), 8);
    }
  });

  it('are refused without annotations, and hinted at by a group file', async () => {
    await expect(scan({ ...plain, masks: { M: ['LoF'] } })).rejects.toThrow('--masks needs --annotations');
    const sets = save('group', ['G var v1 v2', 'G anno lof lof']);
    const { summary } = await scan({ ...plain, trait: ['gaussian'], tests: ['burden'], sets });
    expect(summary.warnings.join()).toContain('give it to --annotations');
  });
});

describe('files of a scan with masks', () => {
  const header = ['#CHROM', 'POS', 'ID', 'REF', 'ALT', 'QUAL', 'FILTER', 'INFO', 'FORMAT', ...IID].join('\t');
  const geno = save('cohort.vcf', [
    '##fileformat=VCFv4.2',
    header,
    ...genotypes.map((counts, j) =>
      [
        1,
        j + 1,
        `v${j}`,
        'A',
        'C',
        '.',
        '.',
        '.',
        'GT',
        ...counts.map((count) => ['0/0', '0/1', '1/1'][count] ?? './.'),
      ].join('\t'),
    ),
  ]);
  const traits = save('traits.tsv', [
    'IID y case',
    ...IID.map((id, s) => `${id} ${pheno.gaussian[s]} ${pheno.binomial[s]}`),
  ]);
  const inputs = { geno, pheno: traits, annotations, maskMaf: [0.1], tests: ['carriers'], followUp: 0.2, threads: 1 };
  const TABLES = ['tsv', 'variants.tsv', 'gwas.tsv'];
  const outputs = (name) => ({
    out: at(`${name}.tsv`),
    variantsOut: at(`${name}.variants.tsv`),
    gwasOut: at(`${name}.gwas.tsv`),
  });
  const texts = (name) => TABLES.map((table) => String(readFileSync(at(`${name}.${table}`))));

  it('are the same from shards, and after resuming', async () => {
    const whole = await scanToFiles({ ...inputs, ...outputs('whole') });
    expect(readTsv(at('whole.tsv'))).toHaveLength(3 * 2 * 7);
    expect(whole.topSets.map(({ row, masks }) => [row.mask, masks.length])).toEqual(Array(6).fill(['combined', 6]));
    for (const shard of [1, 2]) await scanToFiles({ ...inputs, ...outputs(`part${shard}`), shard: `${shard}/2` });
    const merged = await merge({ parts: [at('part1.tsv'), at('part2.tsv')], ...outputs('merged') });
    expect(texts('merged')).toEqual(texts('whole'));
    expect(merged.topSets).toEqual(whole.topSets);

    const stop = new AbortController();
    const onProgress = ({ setsDone }) => setsDone === 2 && stop.abort();
    await expect(scanToFiles({ ...inputs, ...outputs('resumed'), signal: stop.signal, onProgress })).rejects.toThrow();
    const messages = [];
    const log = { info: (message) => messages.push(message), warn: () => {} };
    await scanToFiles({ ...inputs, ...outputs('resumed'), resume: true, log });
    expect(messages.join()).toContain('Resuming');
    expect(texts('resumed')).toEqual(texts('whole'));
  });
});

import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { scan } from '../../commands/scan/scan.js';
import { hasShared, shared } from '../shared-data.js';

const rare = (extension) => shared(`data/rare/rare.${extension}`);
const lines = (name) =>
  String(readFileSync(shared('expected/regenie', name)))
    .trim()
    .split('\n')
    .map((line) => line.split(/\s+/));
const expected = (name, test = 'ADD') =>
  lines(`${name}.regenie`)
    .filter((cells) => cells[7] === test)
    .map((cells) => ({ id: cells[2], beta: Number(cells[8]), se: Number(cells[9]), mlog10p: Number(cells[11]) }));

/** Results by regenie's IDs, under its conventions. */
async function run(options) {
  const { results } = await scan({
    ...{ geno: rare('bed'), pheno: rare('pheno.tsv'), covar: rare('covar.tsv') },
    ...{ sets: rare('setlist'), annotations: rare('annotations'), masks: rare('masks') },
    ...{ maskAllele: 'alt', minMac: 1, law: 'asymptotic', spa: 'off', tests: ['carriers'], threads: 1 },
    ...options,
  });
  return new Map(results.map(({ row, variants }) => [`${row.set}.${row.mask}`, { ...row, variants }]));
}
const once = (make) => {
  let made;
  return () => (made ??= make());
};
const quantitative = once(() => run({ trait: ['quant'], tests: ['carriers', 'skat'] }));
const binary = once(() => run({ trait: ['binary'], tests: ['carriers', 'skat'] }));
const worst = (rows, distance) => Math.max(...rows.map((row) => Math.abs(distance(row))));

function expectBurdens(ours, rows, count) {
  expect(rows).toHaveLength(count);
  expect(worst(rows, ({ id, mlog10p }) => ours.get(id).mlog10p_carriers - mlog10p)).toBeLessThan(1e-4);
}

/** regenie's tail is off by up to 0.04, at small p and for masks of two or three columns. */
function expectSkat(ours, rows) {
  const distances = rows.map(({ id, mlog10p }) => Math.abs(ours.get(id).mlog10p_skat - mlog10p)).sort((a, b) => a - b);
  expect(rows.length).toBeGreaterThan(15);
  expect(distances.at(-1)).toBeLessThan(0.04);
  expect(distances[Math.floor(0.8 * rows.length)]).toBeLessThan(1e-3);
}

describe.skipIf(!hasShared)('against regenie 4.1.2', () => {
  it.each([
    ['q-max_quant', 251, quantitative],
    ['q-sum_quant', 251, () => run({ trait: ['quant'], maskRule: 'sum' })],
    ['q-condition_quant', 48, () => run({ trait: ['quant'], condition: rare('condition') })],
  ])('gives the burden rows of %s', async (name, count, scanned) => {
    const [ours, rows] = [await scanned(), expected(name)];
    expectBurdens(ours, rows, count);
    expect(worst(rows, ({ id, beta, se }) => (ours.get(id).beta_carriers - beta) / se)).toBeLessThan(1e-4);
    expect(worst(rows, ({ id, se }) => ours.get(id).se_carriers / se - 1)).toBeLessThan(1e-4);
  });

  it('builds the same masks, and combines the distinct ones alike', async () => {
    const ours = await quantitative();
    const sizes = [...ours].filter(([, row]) => row.mask !== 'combined' && row.n_variants > 0);
    expect(Object.fromEntries(sizes.map(([id, row]) => [id, row.n_variants]))).toEqual(
      Object.fromEntries(lines('q-max_masks.snplist').map(([id, , , list]) => [id, list.split(',').length])),
    );
    const genes = expected('q-max_quant', 'ADD-BURDEN-ACAT').map((row) => ({ ...row, id: `${row.id}.combined` }));
    // regenie counts a mask again where another has the same variants.
    const hasTwins = ({ id }) => {
      const lists = lines('q-max_masks.snplist').filter(([mask]) => mask.startsWith(id.replace('combined', '')));
      return new Set(lists.map((cells) => cells[3])).size < lists.length;
    };
    expectBurdens(
      ours,
      genes.filter((gene) => !hasTwins(gene)),
      11,
    );
  });

  it("gives the binary score test, and Firth's effects", async () => {
    const ours = await binary();
    expectBurdens(ours, expected('b-score_binary'), 251);
    expectBurdens(await run({ trait: ['binary'], condition: ['v296', 'v91'] }), expected('b-condition_binary'), 48);
    const firth = expected('b-firth_binary');
    const joint = firth.filter(({ id }) => ours.get(id).p_carriers < 1e-3);
    expect(joint.length).toBeGreaterThan(3);
    for (const [rows, tolerance] of [
      [firth, 0.02],
      [joint, 1e-3],
    ]) {
      expect(worst(rows, ({ id, beta, se }) => (ours.get(id).beta_carriers - beta) / se)).toBeLessThan(tolerance);
      expect(worst(rows, ({ id, se }) => ours.get(id).se_carriers / se - 1)).toBeLessThan(tolerance);
    }
  });

  it('gives SKAT on each mask', async () => {
    expectSkat(await quantitative(), expected('q-max_quant', 'ADD-SKAT'));
    expectSkat(await quantitative(), expected('q-vc0.001_quant', 'ADD-SKAT'));
    expectSkat(await binary(), expected('b-score_binary', 'ADD-SKAT'));
  });

  it.each([
    ['carriers', 'ADD', 1e-4],
    ['skat', 'ADD-SKAT', 0.04],
  ])('leaves each variant out of %s', async (test, name, tolerance) => {
    const sets = { set7: Array.from({ length: 40 }, (_, at) => `v${280 + at}`) };
    const masks = { M3: ['LoF', 'missense', 'synonymous'] };
    const ours = await run({ trait: ['quant'], tests: [test], sets, masks, followUp: 1 });
    const without = new Map(ours.get('set7.M3.0.01').variants.map((row) => [`set7.M3.0.01_${row.variant}`, row]));
    const rows = expected('q-lovo_quant', name).filter(({ id }) => id.includes('_'));
    expect(rows.map(({ id }) => id).sort()).toEqual([...without.keys()].sort());
    expect(worst(rows, ({ id, mlog10p }) => without.get(id).mlog10p_without - mlog10p)).toBeLessThan(tolerance);
  });
});

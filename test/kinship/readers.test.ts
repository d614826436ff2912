import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { familyMatrices, findFamilies } from '../../src/kinship/families.js';
import { readKinship } from '../../src/kinship/read/read-kinship.js';
import { saveKinship } from '../../src/kinship/saved-kinship.js';
import { SILENT } from '../../src/log.js';
import { SampleIndex } from '../../src/study/samples/sample-index.js';
import { scratchFolder } from '../shared-data.js';

const folder = scratchFolder();
const GENOTYPED = { iid: ['a', 'b', 'c', 'd'], fid: ['f', 'f', 'g', 'g'] };
/** The files have their own order, and a sample that is not genotyped. */
const IDS = ['g c', 'f a', 'h x', 'g d', 'f b'];
const K = [
  [1, 0.25, 0, 0, 0],
  [0.25, 1, 0.5, 0, 0.5],
  [0, 0.5, 1, 0, 0],
  [0, 0, 0, 1, 0],
  [0, 0.5, 0, 0, 1],
];
const RIGHT = { diagonal: [1, 1, 1, 1], pairs: { ab: 0.5, ac: 0.25 } };

const lines = (rows) => `${rows.map((row) => [row].flat().join('\t')).join('\n')}\n`;
const idList = lines(IDS.map((id) => id.split(' ')));
const lower = K.map((row, at) => row.slice(0, at + 1));
const halved = (rows) => rows.map((row) => row.map((value) => value / 2));
const strict = halved(K.map((row, at) => row.slice(0, at)).slice(1));
const entries = lower.flatMap((row, one) => row.map((value, other) => [one, other, value]));
const sparse = entries.filter((entry) => entry[2] !== 0);
const market = lines([
  '%%MatrixMarket matrix coordinate real symmetric',
  '% note',
  [5, 5, 8],
  ...sparse.map(([i, j, v]) => [j + 1, i + 1, v]),
]);
const iids = IDS.map((id) => id[2]);

let made = 0;
function write(files) {
  const prefix = join(folder, `k${made++}`);
  for (const [ending, content] of Object.entries(files)) writeFileSync(prefix + ending, content);
  return prefix + Object.keys(files)[0];
}

async function read(path, { cutoff, samples = GENOTYPED } = {}) {
  const index = new SampleIndex(samples);
  const store = await readKinship(path, { index, log: SILENT, cutoff, samples: new Uint8Array(index.count).fill(1) });
  const pairs = {};
  store.forEachPair((one, other, value) => {
    pairs[[samples.iid[one], samples.iid[other]].sort().join('')] = value;
  });
  const families = findFamilies(store, index.order);
  familyMatrices(
    store,
    families,
    families.order.map((place) => index.order[place]),
    (sample) => index.label(sample),
  );
  return { diagonal: [...store.diagonal], pairs };
}

test.each(
  Object.entries({
    'GCTA binary': { '.grm.bin': Float32Array.from(lower.flat()), '.grm.id': idList },
    'GCTA, named by its list': { '.grm.id': idList, '.grm.bin': Float32Array.from(lower.flat()) },
    'GCTA sparse': { '.grm.sp': lines(sparse), '.grm.id': idList },
    'GCTA list': { '.grm.gz': gzipSync(lines(entries.map(([i, j, v]) => [i + 1, j + 1, 99, v]))), '.grm.id': idList },
    'plink2 triangle': { '.rel': lines(lower), '.rel.id': `#FID\tIID\n${idList}` },
    'plink2 square': { '.rel': lines(K), '.rel.id': lines(['#IID', ...iids]) },
    'plink2 square0': {
      '.rel': lines(K.map((row, at) => row.map((v, column) => (column > at ? 0 : v)))),
      '.rel.id': idList,
    },
    'plink2 bin': { '.rel.bin': Float64Array.from(K.flat()), '.rel.id': idList },
    'plink2 KING triangle': { '.king': lines(strict), '.king.id': idList },
    'plink2 KING square': { '.king': lines(halved(K)), '.king.id': idList },
    'plink2 KING bin4': { '.king.bin': Float32Array.from(strict.flat()), '.king.id': idList },
    'plink2 table': { '.kin0': '#FID1 IID1 FID2 IID2 NSNP KINSHIP\nf b f a 9 0.25\ng c f a 9 0.125\nh x f a 9 0.25\n' },
    "KING's two tables": {
      '.kin0': 'FID1 ID1 FID2 ID2 Kinship PropIBD\nf a g c 0.125 0.3\n',
      '.kin': 'FID ID1 ID2 Phi Kinship Error\nf a b 0.1 0.25 0\n',
    },
    "KING's segments": { '.seg': 'FID1 ID1 FID2 ID2 PropIBD\nf a g c 0.25\nf a f b 0.5\nf b f a 0.5\n' },
    SAIGE: { '.mtx': market, '.mtx.sampleIDs.txt': lines(iids) },
    GEMMA: { '.cXX.txt': '1 0.5 0.25 0\n0.5 1 0 0\n0.25 0 1 0\n0 0 0 1\n' },
    "R's labelled matrix": { '.csv': [['""', ...iids], ...K.map((row, at) => [iids[at], ...row])].join('\r\n') },
  }),
)('reads %s', async (_, files) => {
  expect(await read(write(files))).toEqual(RIGHT);
});

test('a prefix names a matrix, a cutoff drops distant pairs, and a sample that the list lacks is marked', async () => {
  const path = write({ '.grm.sp': lines(sparse), '.grm.id': idList.replace('d', 'y') });
  expect(await read(path.replace('.grm.sp', ''), { cutoff: 0.5 })).toEqual({
    diagonal: [1, 1, 1, Number.NaN],
    pairs: { ab: 0.5 },
  });
});

test.each([
  [
    { '.grm.bin': Float32Array.from(lower.flat().slice(1)), '.grm.id': idList },
    /56 bytes are no matrix of the 5 samples/,
  ],
  [{ '.grm.bin': Float32Array.from(lower.flat()).fill(Number.NaN, 1, 2), '.grm.id': idList }, /of f a and g c is NaN/],
  [{ '.grm.bin': Float32Array.from(lower.flat()) }, /list of samples is not beside it/],
  [
    { '.grm.sp': lines(sparse.map(([i, j, v]) => [i + 1, j + 1, v])), '.grm.id': idList },
    /no sample 5 in GCTA's sparse/,
  ],
  [{ '.grm.sp': lines(sparse.slice(0, -1)), '.grm.id': idList }, /sample 5 of the 5 .* no diagonal entry/],
  [{ '.grm.sp': lines(sparse), '.grm.id': idList.replace('f\tb', 'f\ta') }, /sample f a is repeated/],
  [{ '.mtx': market.replace(/.*\n$/, ''), '.mtx.sampleIDs.txt': lines(iids) }, /declares 8 entries, and has 7/],
  [{ '.mtx': market, '.mtx.sampleIDs.txt': lines(iids.map((id) => `${id}_${id}`)) }, /no IDs match/],
  [{ '.rel': lines(lower.slice(0, 4)), '.rel.id': idList }, /ends after 4 of its 5 samples/],
  [{ '.rel': lines(lower).replace('0.25', 'nan'), '.rel.id': idList }, /line 2: column 1 has "nan"/],
  [{ '.rel': lines(K).replace('1', 'nan'), '.rel.id': idList }, /line 1: column 1 has "nan"/],
  [{ '.rel': lines(K).replace('0.25', '0.4'), '.rel.id': idList }, /not symmetric/],
  [{ '.cXX.txt': lines(K) }, /follow the 4 genotyped ones/],
  [{ '.txt': '0 1 1 1\n1 0 1 1\n1 1 0 1\n1 1 1 0\n' }, /no matrix of distances/],
  [{ '.kin0': 'ID1 ID2 Kinship\na b 1\n' }, /name the column Relationship/],
  [{ '.kin0': 'ID1 ID2 Kinship\na b 0.25\nb a 0.1\n' }, /listed twice/],
  [{ '.kin0': 'ID1 ID2 IBS0\na b 0.25\n' }, /one of Kinship/],
])('names the fault in %#', async (files, message) => {
  await expect(read(write(files))).rejects.toThrow(message);
});

describe('past the limit', () => {
  const iid = Array.from({ length: 10_001 }, (_, at) => `s${at}`);

  test('a dense matrix is refused unread', async () => {
    await expect(read(write({ '.grm.bin': '', '.grm.id': lines(iid) }), { samples: { iid } })).rejects.toThrow(
      /may hold 10000/,
    );
  });

  test('one giant family gets the cutoff that divides it', async () => {
    const chain = iid.slice(1).map((id, at) => [iid[at], id, at % 7 === 6 ? 0.03 : 0.25]);
    await expect(
      read(write({ '.kin0': lines([['ID1', 'ID2', 'Kinship'], ...chain]) }), { samples: { iid } }),
    ).rejects.toThrow(/join 10001 samples.*--kinship-cutoff 0.088 the largest family has 7/);
  });
});

test('a saved matrix is read again, unless it is damaged or from a later version', async () => {
  const path = join(folder, 'saved.kinship');
  const samples = { iid: iids, fid: IDS.map((id) => id[0]) };
  await saveKinship(path, { samples, variants: 9, triangle: Float32Array.from(lower.flat()) });
  expect(await read(path)).toEqual(RIGHT);
  const bytes = readFileSync(path);
  expect(await read(fileURLToPath(new URL('fixtures/version-1.kinship', import.meta.url)))).toEqual(RIGHT);
  await expect(read(write({ '.kinship': bytes.subarray(0, -9) }))).rejects.toThrow(/checksum is wrong/);
  await expect(read(write({ '.kinship': bytes.fill(2, 8, 9) }))).rejects.toThrow(/has version 2/);
});

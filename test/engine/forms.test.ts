import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { buildLayout, subsampleScale } from '../../src/engine/model/layout.js';
import { Arranger } from '../../src/engine/sums/arranger.js';
import { projectCarriers, projectColumn } from '../../src/engine/sums/column-scores.js';
import { formOf, LIST } from '../../src/engine/sums/descriptors.js';
import { Grams, mirrored } from '../../src/engine/sums/gram.js';
import { mergeVariants } from '../../src/engine/sums/merge-variants.js';
import { CarrierSum, carriersIn } from '../../src/engine/sums/subsample-carriers.js';
import { VariantGroup } from '../../src/engine/sums/variant-group.js';
import { VariantReader } from '../../src/engine/sums/variant-reader.js';
import { callsToBed } from '../../src/formats/bed/recode.js';
import { CarrierList, sendMatrixRow } from '../../src/genotypes/carriers.js';
import { listCalls } from '../../src/genotypes/list-carriers.js';
import { listedGenotypes } from '../../src/genotypes/listed.js';
import { createMatrix, matrixRow, rowBytes, setVariantValues, variantValues } from '../../src/genotypes/matrix.js';
import { kernelArena } from '../../src/kernels/kernels.js';
import { buildDesign } from '../../src/stats/null-models/design.js';
import { Random } from '../../src/stats/random.js';

const SAMPLES = 2503;
const folder = mkdtempSync(join(tmpdir(), 'forms-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** From no carriers to many, of either allele, some with missing calls, and some with all of their carriers together. */
function drawVariants(random, hasDosages) {
  return [0, 1, 2, 5, 20, 60, 76, 90, 400, 1500].flatMap((carriers) =>
    [0, 1, 2, 3].map((kind) => {
      const values = new Float64Array(SAMPLES);
      for (let at = 0; at < carriers; at++) {
        const sample = kind === 3 ? SAMPLES - 1 - at : Math.floor(SAMPLES * random.uniform());
        const draw = random.uniform();
        const call = kind > 1 && draw < 0.3 ? Number.NaN : draw > 0.8 ? 2 : 1;
        values[sample] = hasDosages && kind > 0 ? Math.fround(call * random.uniform()) : call;
      }
      return kind % 2 === 1 && carriers !== 20 ? values.map((value) => Math.fround(2 - value)) : values;
    }),
  );
}

/** A shuffled nine tenths of the samples, in four blocks, with two splits. */
function drawLayout(random, hasUnitWeights, traits) {
  const keys = Array.from({ length: SAMPLES }, () => random.uniform());
  const samples = Int32Array.from([...keys.keys()].filter((at) => keys[at] < 0.9).sort((a, b) => keys[a] - keys[b]));
  const draw = () => Float64Array.from(samples, () => 0.1 + random.uniform());
  const { design } = buildDesign(samples.length, 3, (_, values) => values.set(draw()));
  const weights = hasUnitWeights ? draw().fill(1) : draw();
  const fits = Array.from({ length: traits }, () => ({ mean: weights, residuals: draw(), weights }));
  const blockOf = samples.map(() => Math.floor(4 * random.uniform()));
  const training = [Uint8Array.of(1, 1, 0, 0), Uint8Array.of(0, 1, 0, 1)];
  return buildLayout({ family: 'gaussian', samples, design, fits }, { blockOf, blockCount: 4, training }, 0);
}

function listOf(values) {
  const list = new CarrierList().clear(values.filter((value) => value === 2).length > SAMPLES / 2 ? 2 : 0);
  for (const [sample, value] of values.entries()) if (value !== list.background) list.add(sample, value);
  return list;
}

/** Never makes a list. */
class WholeRows extends VariantReader {
  async stream(rows, sink) {
    for (const row of rows) sendMatrixRow(this.parts[0], row, sink);
  }
}

function bedOf(matrix) {
  const path = join(folder, 'forms.bed');
  const bytes = matrix.bytes.slice();
  callsToBed(bytes);
  writeFileSync(path, Buffer.concat([Buffer.alloc(3), bytes]));
  const addresses = new Float64Array(matrix.variantCount).map((_, row) => 3 + row * rowBytes('calls', SAMPLES));
  return { format: 'bed', location: { path, sampleCount: SAMPLES }, addresses };
}

/** The bits of every sum that a test stands on, and how many variants were lists. */
function sumsOf(reader, layout, storeBytes = 2 ** 26) {
  const arena = kernelArena();
  const rows = [...Array(reader.count).keys()];
  const bits = (values) => Array.from(values, String).join();
  return arena.scopeAsync(async () => {
    const group = await VariantGroup.load(new Arranger(reader, layout), layout, rows, [0, 2, 3], storeBytes);
    expect(await group.arranger.tallies(rows, storeBytes)).toEqual(group.tallies);
    const grams = await Grams.sum(group, [0, 2]);
    const records = [0, 2, 3].map((subsample) =>
      bits(arena.doubles(group.recordsOf(subsample).addressOf(0), rows.length * layout.shapes.record)),
    );
    const correlations = [0, 2].map((half) => bits(mirrored(grams.correlation(half, rows), rows.length)));
    const sum = new CarrierSum(layout, 2);
    const carriers = [];
    let lists = 0;
    await group.visit(rows, (descriptor, at) => {
      lists += Number(formOf(descriptor) === LIST);
      sum.add(descriptor, Math.sin(at));
      arena.scope(() => carriers.push(Object.values(carriersIn(layout, 2, descriptor)).map(bits)));
    });
    const total = Object.values(sum.carriers()).map(bits);
    return { lists, sums: { tallies: group.tallies, records, correlations, carriers, total } };
  });
}

describe.each([
  ['calls', true, 1],
  // Rows this wide are never kept in the arena.
  ['calls', false, 30],
  ['float32', false, 46],
])('%s, with unit weights %s, for %i traits', (encoding, hasUnitWeights, traits) => {
  const random = new Random('forms', encoding);
  const variants = drawVariants(random, encoding !== 'calls');
  const layout = drawLayout(random, hasUnitWeights, traits);
  const kind = { sampleCount: SAMPLES, encoding, countsAlleles: true, decodeBytes: 0 };
  const matrix = createMatrix(encoding, SAMPLES, variants.length);
  for (const [row, values] of variants.entries()) setVariantValues(matrix, row, values);
  // The same from a file that has its samples in another order, and more of them.
  const order = Int32Array.from({ length: SAMPLES }, (_, sample) => (11 * sample) % (SAMPLES + 10));
  const inFileOrder = variants.map((values) => {
    const own = new Float64Array(SAMPLES + 10).fill(1);
    for (const [sample, place] of order.entries()) own[place] = values[sample];
    return own;
  });
  const { addresses, ...file } = listedGenotypes(inFileOrder.map(listOf), SAMPLES + 10);
  const reordered = {
    format: 'reordered',
    location: { ...file, order, encoding, fileSampleCount: SAMPLES + 10 },
    addresses,
  };
  const readers = () =>
    [
      matrix,
      listedGenotypes(variants.map(listOf), SAMPLES),
      reordered,
      ...(encoding === 'calls' ? [bedOf(matrix)] : []),
    ].map((part) => new VariantReader([part], kind));

  it('lists give the bits of whole rows, read again and in little memory too', async () => {
    const whole = await sumsOf(new WholeRows([matrix], kind), layout);
    expect(whole.lists).toBe(0);
    for (const reader of readers()) {
      for (const storeBytes of [undefined, 6000]) {
        const { lists, sums } = await sumsOf(reader, layout, storeBytes);
        expect(lists).toBeGreaterThan(10);
        expect(sums).toEqual(whole.sums);
      }
    }
  });

  it('a column projected from its carriers has the score and the variance of its record', async () => {
    const arena = kernelArena();
    const rows = [...variants.keys()].slice(16);
    await arena.scopeAsync(async () => {
      const group = await VariantGroup.load(new Arranger(readers()[0], layout), layout, rows, [2], 2 ** 26);
      const records = group.recordsOf(2);
      await group.visit([...rows.keys()], (descriptor, member) => {
        const carriers = carriersIn(layout, 2, descriptor);
        const projection = projectColumn(layout, 2, traits - 1, carriers);
        const inverse = records.inverseDeviation(member);
        const z = projection.score * inverse * subsampleScale(layout, 2, traits - 1);
        expect(z).toBeCloseTo(records.score(member, traits - 1), 9);
        // V is the weighted product of a column with what the covariates leave of it.
        const left = new Float64Array(carriers.places.length);
        projectCarriers(layout, 2, carriers, projection, left);
        const terms = left.map((value, at) => value * carriers.values[at] * layout.weights[carriers.places[at]]);
        expect(terms.reduce((sum, term) => sum + term) * inverse ** 2).toBeCloseTo(1, 9);
        expect(projection.variance * inverse ** 2).toBeCloseTo(1, 9);
      });
    });
  });

  it.each(['max', 'sum'])('merging by %s agrees with a loop over the samples', async (rule) => {
    const rows = [...variants.keys()].filter((row) => row % 3 !== 0);
    const isFlipped = (row) => row % 4 === 1;
    const expected = new Float64Array(SAMPLES).map((_, sample) => {
      const counts = rows.map((row) => (isFlipped(row) ? 2 - variants[row][sample] : variants[row][sample]) || 0);
      return rule === 'max' ? Math.max(...counts) : counts.reduce((total, count) => total + count);
    });
    for (const reader of [new WholeRows([matrix], kind), ...readers()]) {
      const found = new Float64Array(SAMPLES);
      (await mergeVariants(reader, rows, isFlipped, rule)).writeValues(found);
      expect(found).toEqual(expected);
    }
  });
});

it('a row of calls is listed whole at any length and alignment, whatever its spare bits hold', () => {
  const random = new Random('rows');
  for (let count = 1; count < 200; count++) {
    const matrix = createMatrix('calls', count, 1, (size) =>
      new Uint8Array(size + 3).subarray(count % 3).subarray(0, size),
    );
    const row = matrixRow(matrix, 0).fill(count % 2 ? 0xaa : 0);
    for (let at = 0; at < 3; at++) row[Math.floor(row.length * random.uniform())] = 256 * random.uniform();
    row[row.length - 1] |= 0xff00 >> (2 * (-count & 3));
    const list = new CarrierList();
    expect(listCalls(row, count, list, 1)).toBe(true);
    const values = new Float64Array(count);
    list.writeValues(values);
    expect(values).toEqual(variantValues(matrix, 0));
    expect(list.samples.subarray(0, list.length).every((sample) => sample < count)).toBe(true);
  }
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { variantValues } from '../../src/genotypes/matrix.ts';
import { countSets, describeSet, resolveGenotypeDesign } from '../../src/simulation/genotype-design.ts';
import { simulatedSource } from '../../src/simulation/simulated-source.ts';

const rowsOf = (matrix) => Array.from({ length: matrix.variantCount }, (_, row) => variantValues(matrix, row));

async function readAll(options, chunkSize = 64) {
  const read = { rows: [], places: [] };
  for await (const { variants, genotypes } of simulatedSource(resolveGenotypeDesign(options)).chunks({ chunkSize })) {
    read.rows.push(...rowsOf(genotypes));
    read.places.push(...variants.id.map((id, row) => [id, variants.chrom[row], variants.pos[row]]));
  }
  return read;
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const covariance = (x, y) => mean(x.map((value, at) => value * y[at])) - mean(x) * mean(y);
const correlation = (x, y) => covariance(x, y) / Math.sqrt(covariance(x, x) * covariance(y, y));

const MODELS = [{ ld: 'ar1' }, { ld: 'haplotype' }, { values: 'real' }];

describe('simulated genotypes', () => {
  it('are the same at any chunk size, and when fetched', async () => {
    const small = (max) => fc.integer({ min: 2, max });
    const shape = fc.record({ samples: small(70), variants: small(40), setSize: small(12), seed: small(99) });
    const property = fc.asyncProperty(shape, fc.constantFrom(...MODELS), small(9), async (sizes, model, step) => {
      const options = { ...sizes, ...model, missingRate: 0.1 };
      const whole = await readAll(options, 1000);
      expect(await readAll(options, step - 1)).toEqual(whole);
      const address = Float64Array.from(whole.rows.keys()).filter((row) => row % step === 1);
      const [fetched] = await simulatedSource(resolveGenotypeDesign(options)).fetch({ index: address, address });
      expect(rowsOf(fetched)).toEqual(Array.from(address, (row) => whole.rows[row]));
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it.each([{ mafRange: [0.2, 0.2] }, { values: 'real' }])('have AR(1) correlation within a set: %o', async (model) => {
    const { rows } = await readAll({ ...model, ld: 'ar1', rho: 0.7, samples: 100_000, variants: 5, setSize: 4 });
    for (const lag of [1, 2, 3]) expect(Math.abs(correlation(rows[0], rows[lag]) - 0.7 ** lag)).toBeLessThan(0.012);
    expect(Math.abs(correlation(rows[3], rows[4]))).toBeLessThan(0.012);
  });

  it.each(['ar1', 'haplotype'])('keep to the frequency range and to Hardy–Weinberg under %s', async (ld) => {
    const samples = 20_000;
    const { rows } = await readAll({ ld, samples, variants: 200, mafRange: [0.005, 0.2] });
    const frequencies = rows.map((row) => mean(row) / 2);
    expect(Math.min(...frequencies)).toBeGreaterThan(0.004);
    expect(Math.max(...frequencies)).toBeLessThan(0.206);
    // Uniform on the log scale: the standard error of this mean is 0.075.
    expect(Math.abs(mean(frequencies.map(Math.log)) - Math.log(0.005 * 0.2) / 2)).toBeLessThan(0.25);
    const homozygotes = mean(rows.map((row) => row.filter((call) => call === 2).length));
    expect(homozygotes / mean(frequencies.map((frequency) => samples * frequency ** 2))).toBeCloseTo(1, 1);
  });

  it('share haplotypes as strongly as rho says', async () => {
    const strongest = async (rho) => {
      const { rows } = await readAll({ rho, samples: 2000, variants: 20, mafRange: [0.1, 0.5] });
      return Math.max(...rows.flatMap((row, at) => rows.slice(0, at).map((other) => correlation(row, other))));
    };
    expect(await strongest(1)).toBeCloseTo(1, 10);
    expect(await strongest(0)).toBeLessThan(0.1);
  });

  it.each(MODELS)('lose the given share of values and keep the others: %o', async (model) => {
    const options = { ...model, samples: 1001, variants: 100 };
    const flat = async (missingRate) => (await readAll({ ...options, missingRate })).rows.flatMap((row) => [...row]);
    const [whole, gapped] = [await flat(0), await flat(0.05)];
    expect(Math.abs(mean(gapped.map(Number.isNaN)) - 0.05)).toBeLessThan(0.003);
    expect(gapped.every((value, at) => Number.isNaN(value) || value === whole[at])).toBe(true);
  });

  it('lie in rising positions on every chromosome asked for, within 31 bits', () => {
    const sizes = fc.record({ sets: fc.integer({ min: 22, max: 90 }), setSize: fc.constantFrom(1, 7, 10_000_000) });
    const property = fc.property(sizes, fc.integer({ min: 1, max: 22 }), ({ sets, setSize }, chromosomes) => {
      const design = resolveGenotypeDesign({ variants: sets * setSize, setSize, chromosomes });
      const ends = new Map();
      for (let index = 0; index < countSets(design); index++) {
        const { chrom, start, size, spacing } = describeSet(design, index);
        expect(start).toBeGreaterThan(ends.get(chrom) ?? 0);
        ends.set(chrom, start + (size - 1) * spacing);
      }
      expect(ends.size).toBe(chromosomes);
      expect(Math.max(...ends.values())).toBeLessThan(2 ** 31);
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });

  it.each([
    [{ samples: 1e9 }, /--samples takes a whole number from 2 to 10000000/],
    [{ mafRange: [0.3, 0.1] }, /--maf-range/],
    [{ values: 'real', ld: 'haplotype' }, /Real values have no haplotypes/],
    [{ variants: 40, chromosomes: 3 }, /--chromosomes takes a whole number from 1 to 2,/],
    [{ rho: Number.NaN }, /--rho takes .* not NaN/],
  ])('refuse %o', (options, message) => {
    expect(() => resolveGenotypeDesign(options)).toThrow(message);
  });
});

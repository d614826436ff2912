import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { calibrate } from '../../commands/calibrate/calibrate.ts';
import { simulate } from '../../commands/simulate.ts';
import { decodeGenotypes } from '../../src/formats/decode-genotypes.ts';
import { variantValues } from '../../src/genotypes/matrix.ts';
import { SILENT } from '../../src/log.ts';
import { loadSets } from '../../src/sets/load-sets.ts';
import { simulateCohort } from '../../src/simulation/cohort.ts';
import { loadSet, sampleSets } from '../../src/simulation/set-sample.ts';
import { scratchFolder } from '../shared-data.ts';

const folder = scratchFolder();
const ONE_VARIANT = { samples: 400, setSize: 1, mafRange: [0.3, 0.3] };
const BURDEN = { tests: ['burden'], covariates: 0, levels: [0.05], threads: 1 };
/** In R: pbeta(qchisq(0.95, 1) / 399, 0.5, 199, ncp = 400 * 0.015, lower.tail = FALSE). */
const POWER = 0.6853;

let files;
beforeAll(async () => {
  files = await simulate({ ...ONE_VARIANT, variants: 60, out: join(folder, 'own.bed') });
});

describe('calibrate', () => {
  it.each(['simulated', 'own'])("finds a single variant's known size and power on %s genotypes", async (kind) => {
    const genotypes = kind === 'own' ? { geno: files.geno, genes: files.genes } : ONE_VARIANT;
    const [size, power] = await calibrate({ ...genotypes, ...BURDEN, draws: 3000, strength: [0.015], powerDraws: 200 });
    expect(size).toMatchObject({ measure: 'size', strength: 0, statistic: 'burden', level: 0.05, draws: 3000 });
    expect(power).toMatchObject({ measure: 'power', strength: 0.015, draws: 200 });
    // Within three standard errors.
    expect(Math.abs(size.rate - 0.05)).toBeLessThan(0.012);
    expect(Math.abs(power.rate - POWER)).toBeLessThan(0.1);
  });

  it('repeats under its seed, and changes with it', async () => {
    const run = (seed) => calibrate({ samples: 100, setSize: 3, draws: 50, levels: [0.2, 0.5], seed });
    const first = await run(1);
    expect(await run(1)).toEqual(first);
    expect(await run(2)).not.toEqual(first);
  });

  it('says how many draws have no p-value, and leaves them out', async () => {
    const warnings = [];
    const log = { ...SILENT, warn: (message) => warnings.push(message) };
    const sets = { here: ['v1', 'v2'], absent: ['rs1'] };
    const [size] = await calibrate({ geno: files.geno, sets, ...BURDEN, draws: 20, log });
    expect(size.draws).toBe(10);
    expect(warnings.at(-1)).toMatch(/^10 of 20 draws for size lack a p-value/);
  });

  it.each([
    [{ genes: 'genes.txt' }, /--genes applies to your own genotypes/],
    [{ geno: 'own.bed', setSize: 5 }, /--set-size describes simulated genotypes/],
    [{ geno: ['-'] }, /cannot come from a pipe/],
    [{ causalFraction: 0.5 }, /Add --strength/],
    [{ draws: 0 }, /--draws/],
    [{ levels: [0] }, /--levels/],
    [{ ...ONE_VARIANT, draws: 10, maxMaf: 0.01 }, /50 of 50 draws for size lack a p-value/],
  ])('refuses %o', async (options, message) => {
    await expect(calibrate(options)).rejects.toThrow(message);
  });
});

it('samples whole sets, however the source cuts them into chunks', async () => {
  const { geno } = simulateCohort({ samples: 9, variants: 60, missingRate: 0.1 });
  const cut = { ...geno, fetch: undefined, chunks: () => geno.chunks({ chunkSize: 7 }) };
  // Each set has every twelfth variant, so all are open until the end.
  const members = (set) => [0, 1, 2, 3, 4].map((step) => `v${1 + set + 12 * step}`);
  const sets = Object.fromEntries(Array.from({ length: 12 }, (_, set) => [`s${set}`, members(set)]));
  const sampled = await sampleSets(cut, await loadSets({ sets }, SILENT), 4, 1);
  expect(sampled).toHaveLength(4);
  for (const parts of sampled) {
    const { matrix, variants } = await loadSet(parts, 9);
    expect(Object.values(sets)).toContainEqual(variants.id);
    const address = Float64Array.from(variants.id, (id) => id.slice(1) - 1);
    const expected = await decodeGenotypes((await geno.fetch({ index: address, address }))[0]);
    for (let row = 0; row < 5; row++) expect(variantValues(matrix, row)).toEqual(variantValues(expected, row));
  }
});

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { simulate } from '../../commands/simulate.ts';
import { decodeGenotypes } from '../../src/formats/decode-genotypes.ts';
import { openGenotypes } from '../../src/formats/open-genotypes.ts';
import { variantValues } from '../../src/genotypes/matrix.ts';
import { SILENT } from '../../src/log.ts';
import { loadSets } from '../../src/sets/load-sets.ts';
import { simulateCohort } from '../../src/simulation/cohort.ts';
import { readTsv, scratchFolder } from '../shared-data.ts';

const folder = scratchFolder();
const untouched = scratchFolder();
const OPTIONS = { samples: 37, variants: 53, setSize: 5, chromosomes: 3, missingRate: 0.05, causalSets: 2, seed: 4 };

async function contents(source) {
  const variants = [];
  for await (const chunk of source.chunks({ chunkSize: 16 })) {
    const matrix = await decodeGenotypes(chunk.genotypes);
    const { id, chrom, pos, ref, alt } = chunk.variants;
    variants.push(
      ...id.map((name, row) => [name, chrom[row], pos[row], ref[row], alt[row], variantValues(matrix, row)]),
    );
  }
  await source.close?.();
  return { samples: source.samples.iid, variants };
}

describe('simulate', () => {
  it.each([
    ['a.parquet', 'calls'],
    ['b.arrow', 'calls'],
    ['c.bed', 'calls'],
    ['d.parquet', 'real'],
  ])('writes %s with the %s and traits of the cohort in memory', async (name, values) => {
    const files = await simulate({ ...OPTIONS, values, out: join(folder, name) });
    const cohort = simulateCohort({ ...OPTIONS, values });
    expect(await contents(await openGenotypes(files.geno))).toEqual(await contents(cohort.geno));
    expect(readTsv(files.pheno).map((row) => Number(row.gaussian))).toEqual(
      Array.from(cohort.traits.gaussian, (value) => expect.closeTo(value, 4)),
    );
    expect(readTsv(files.covar).map((row) => Number(row.c1))).toEqual([...cohort.covariates.c1]);
    expect(readTsv(files.truth).map((row) => row.variant)).toEqual(cohort.truth.map((row) => row.variant));
  });

  it('defines the same sets by position and by ID, and pathways of them', async () => {
    const files = await simulate({ ...OPTIONS, pathways: 2, out: join(folder, 'sets.parquet') });
    const expected = Array.from({ length: 53 }, (_, at) => [`GENE${Math.floor(at / 5) + 1}`]);
    for (const option of ['genes', 'sets']) {
      const sets = await loadSets({ [option]: files[option] }, SILENT);
      for await (const variants of simulateCohort(OPTIONS).geno.variants({ chunkSize: 53 })) {
        const names = variants.id.map((_, row) => sets.setsOf(variants, row).map((set) => sets.definitions[set].name));
        expect(names).toEqual(expected);
      }
    }
    expect(readFileSync(files.pathways, 'utf8')).toMatch(/^(PATHWAY[12]\tsimulated(\tGENE\d+){5,11}\n){2}$/);
  });

  it.each([
    [{ out: 'x.vcf' }, /end its name with .parquet, .arrow or .bed/],
    [{ out: 'x.bed', values: 'real' }, /a bed file holds only calls/],
    [{ out: 'absent/x.bed' }, /absent/],
    [{ out: 'x.parquet', signal: AbortSignal.abort() }, /abort/],
  ])('leaves no file after %o', async (options, message) => {
    await expect(simulate({ ...OPTIONS, ...options, out: join(untouched, options.out) })).rejects.toThrow(message);
    expect(readdirSync(untouched)).toEqual([]);
  });
});

// A DuckDB query as the source of genotypes: any SQL that gives a row per variant will do.
import { DuckDBInstance } from '@duckdb/node-api';
import { openGenotypes, scan, streamSource } from 'cauchyflow';

const file = 'data-samples/cohort.parquet';
const { samples } = await openGenotypes(file);
const connection = await (await DuckDBInstance.create()).connect();
const query = await connection.stream("SELECT chrom, pos, id, genotypes FROM read_parquet($1) WHERE chrom = '2'", [
  file,
]);

// The native layout packs calls as a chunk does, so the bytes pass through. For lists of numbers, yield { byVariant, variants }.
/** @returns {AsyncGenerator<import('cauchyflow').GenotypeChunk>} */
async function* chunks() {
  for await (const rows of query.yieldRowObjectJs()) {
    /** @type {(name: string) => any[]} */
    const column = (name) => rows.map((row) => row[name]);
    const places = Float64Array.from(rows.keys());
    const alleles = rows.map(() => '.');
    const pos = Float64Array.from(column('pos'), Number);
    yield {
      variants: {
        index: places,
        address: places,
        chrom: column('chrom'),
        pos,
        id: column('id'),
        ref: alleles,
        alt: alleles,
      },
      genotypes: {
        encoding: 'calls',
        sampleCount: samples.iid.length,
        variantCount: rows.length,
        bytes: Buffer.concat(column('genotypes')),
      },
    };
  }
}

const { rows } = await scan({
  geno: await streamSource(chunks(), { samples }),
  pheno: 'data-samples/traits.tsv',
  trait: ['height'],
  covar: 'data-samples/covariates.tsv',
  genes: 'data-samples/genes.txt',
});
for (const row of rows) if (row.status === 'ok' && row.p_dc < 1e-6) console.log(row.set, row.p_dc.toPrecision(3));

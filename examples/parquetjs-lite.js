// Genotypes written with parquetjs-lite are scanned, and the results are read back with it.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { decodeGenotypes, openGenotypes, scanToFiles, variantValues } from 'cauchyflow';

// The package has no type declarations.
const { ParquetReader, ParquetSchema, ParquetWriter } = createRequire(import.meta.url)('parquetjs-lite');
const [geno, out] = ['genotypes', 'results'].map((name) => join(process.argv[2] ?? '.', `sample-${name}.parquet`));

const source = await openGenotypes('data-samples/cohort.parquet');
const schema = new ParquetSchema({
  chrom: { type: 'UTF8' },
  pos: { type: 'INT32' },
  genotypes: { type: 'INT32', repeated: true, compression: 'GZIP' },
});
const writer = await ParquetWriter.openFile(schema, geno);
writer.setMetadata('samples', JSON.stringify(source.samples.iid));
writer.setRowGroupSize(256);
for await (const { variants, genotypes } of source.chunks({ chunkSize: 256 })) {
  const matrix = await decodeGenotypes(genotypes);
  for (const [row, chrom] of variants.chrom.entries()) {
    if (chrom !== '2') continue;
    // A repeated column takes neither null nor NaN. Among calls, -9 is read as missing.
    const calls = Array.from(variantValues(matrix, row), (call) => (Number.isNaN(call) ? -9 : call));
    await writer.appendRow({ chrom, pos: variants.pos[row], genotypes: calls });
  }
}
await writer.close();

await scanToFiles({
  geno,
  pheno: 'data-samples/traits.tsv',
  covar: 'data-samples/covariates.tsv',
  genes: 'data-samples/genes.txt',
  out,
});

const reader = await ParquetReader.openFile(out);
const cursor = reader.getCursor();
for (let row = await cursor.next(); row; row = await cursor.next()) {
  if (row.trait === 'height' && row.p_dc < 1e-6) console.log(row.set, row.p_dc.toPrecision(3));
}
await reader.close();

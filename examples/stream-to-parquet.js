// Results streamed through pipeline() to Parquet. The scan goes only as fast as the file is written.
import { pipeline } from 'node:stream/promises';
import { createTableWriteStream, prepareScan, toAsyncIterable } from 'cauchyflow';

const out = process.argv[2] ?? 'sample-results.parquet';
const prepared = await prepareScan({
  geno: 'data-samples/cohort.parquet',
  pheno: 'data-samples/traits.tsv',
  covar: 'data-samples/covariates.tsv',
  genes: 'data-samples/genes.txt',
});
try {
  await pipeline(
    toAsyncIterable(prepared.results(), { runtime: prepared.runtime }),
    async function* (results) {
      for await (const { row } of results) yield row;
    },
    createTableWriteStream(out, prepared.columns.results),
  );
} finally {
  await prepared.close();
}
console.log(`Wrote ${out}.`);

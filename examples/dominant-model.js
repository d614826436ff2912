// A dominant model on part of each chromosome. Scoring and testing both see the recoded genotypes.
import {
  accumulateScores,
  combineCauchy,
  keepVariants,
  mapGenotypes,
  materializeSelected,
  openScan,
  screenSets,
  testQuadraticForms,
} from 'cauchyflow';

const run = await openScan({
  geno: 'data-samples/cohort.parquet',
  pheno: 'data-samples/traits.tsv',
  covar: 'data-samples/covariates.tsv',
  genes: 'data-samples/genes.txt',
  threads: 2,
});
await run.chunks
  .pipe(
    keepVariants((variant) => variant.pos > 1e5),
    mapGenotypes((dosage) => Math.min(dosage, 1)),
    accumulateScores(run),
    screenSets(run),
    materializeSelected(run),
    testQuadraticForms(run),
    combineCauchy(run),
  )
  .forEach(({ row }) => {
    if (row.status === 'ok' && row.p_dc < 1e-6) console.log(row.set, row.trait, row.p_dc.toPrecision(3));
  });
await run.close();

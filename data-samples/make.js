// Makes the files of this folder: npm run build && node data-samples/make.js
import { renameSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { simulate } from '../dist/commands/simulate.js';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

const files = await simulate({
  out: here('cohort.parquet'),
  samples: 1200,
  variants: 4500,
  setSize: 15,
  chromosomes: 6,
  pathways: 20,
  mafRange: [0.005, 0.5],
  missingRate: 0.002,
  covariates: 3,
  family: ['height=gaussian', 'disease=binomial'],
  caseFraction: 0.35,
  causalSets: 4,
  causalFraction: [0.1, 0.5],
  strength: 0.36,
  seed: 2,
});

renameSync(files.pheno, here('traits.tsv'));
renameSync(files.covar, here('covariates.tsv'));
renameSync(files.genes, here('genes.txt'));
renameSync(files.pathways, here('pathways.gmt'));
renameSync(files.truth, here('truth.tsv'));
rmSync(files.sets);

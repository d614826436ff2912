import type { Command } from 'commander';
import { addExomeFlags } from './exome-flags.js';
import { addSetFlags, addTestFlags, list, realNumber, wholeNumber } from './shared-flags.js';

const addDataFlags = (command: Command): Command =>
  command
    .optionsGroup('Data:')
    .requiredOption('--geno <file...>', 'genotypes: bed, pgen, BGEN, VCF (- is standard input), Parquet, Arrow or text')
    .option('--pheno <file>', 'a table of traits, or a .fam or .psam file')
    .option('--trait <a,b>', 'the traits to test (default: every column that is no ID or covariate)', list)
    .option('--covar <file>', 'a table of covariates')
    .option(
      '--covar-names <a,b>',
      'covariates from --covar, else from --pheno, such as age,PC1-PC20 (default: all of --covar)',
      list,
    )
    .option('--categorical <a,b>', 'covariates whose numbers are categories', list)
    .option('--sample <file>', "a BGEN file's .sample file")
    .option('--half-calls <rule>', "a VCF's calls such as ./1: missing (default), reference, or haploid on X, Y and MT")
    .option('--pass-only', 'leave out the records of a VCF or .pvar whose FILTER is not PASS')
    .option('--keep-star-alleles', 'test the allele * of a spanning deletion too')
    .option('--missing <a,b>', 'the texts that mean a missing value (default: NA, -9, . and their like)', list);

const addSumstatsFlags = (command: Command): Command =>
  command
    .optionsGroup('Summary statistics (--geno is then a reference panel for LD):')
    .option('--sumstats <file...>', 'single-variant results, in place of --pheno: a file for each trait or chromosome')
    .option(
      '--sumstats-columns <role=name>',
      'columns whose names are not usual ones, such as beta=EFFECT,p=P_GC',
      list,
    )
    .option('--panel-mac <n>', 'the fewest minor alleles that a variant has in the panel (default: 10)', wholeNumber(1))
    .option('--min-n-share <f>', "a variant's least sample size, over the usual one (default: 0.67)", realNumber(0, 1))
    .option('--dropped-out <file>', 'a table of the variants that a guard left out, and why');

const addFilterFlags = (command: Command): Command =>
  command
    .optionsGroup('Filters (all off by default):')
    .option('--maf <f>', 'the least minor allele frequency', realNumber(0, 0.5))
    .option('--max-maf <f>', 'the greatest minor allele frequency', realNumber(0, 0.5))
    .option('--max-missing <f>', 'the greatest share of missing genotypes', realNumber(0, 1))
    .option('--hwe <p>', 'the least p of the exact Hardy-Weinberg test', realNumber(0, 1))
    .option('--prune <r2>', 'the greatest r² between two variants in a window', realNumber(0, 1))
    .option('--prune-window <n>', 'that window, in variants (default: 50)', wholeNumber(2))
    .option('--keep <file>', 'samples to keep')
    .option('--remove <file>', 'samples to leave out')
    .option('--extract <file>', 'variants to keep')
    .option('--exclude <file>', 'variants to leave out')
    .option('--chr <a,b>', 'chromosomes to keep, such as 1-22,X', list);

const addModelFlags = (command: Command): Command =>
  command
    .optionsGroup('Model:')
    .option(
      '--family <a,b>',
      'gaussian, binomial, poisson, quasipoisson or gamma, for all or as TRAIT=FAMILY (default: auto, which is binomial for two values, else gaussian)',
    )
    .option('--offset <name>', 'a column that is added to the linear predictor')
    .option('--kinship <file>', 'a kinship matrix for a mixed model, or genotypes to compute one')
    .option('--kinship-cutoff <r>', 'pairs below this relationship count as unrelated', realNumber(0, 1))
    .option('--write-kinship <file>', 'saves the matrix of --kinship genotypes, for other scans')
    .option('--loco <file>', "regenie's step-1 predictions (_pred.list), for large, mostly unrelated samples")
    .option('--rint', 'rank-based inverse normal transform of a quantitative trait');

/** The flags that say what a scan computes, as against where it runs and what it writes. */
export const addScanFlags = (command: Command): Command =>
  addTestFlags(addExomeFlags(addModelFlags(addFilterFlags(addSetFlags(addSumstatsFlags(addDataFlags(command)))))));

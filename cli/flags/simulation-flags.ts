import type { Command } from 'commander';
import { choice, listOf, realNumber, wholeNumber } from './shared-flags.js';

export const TRAIT_FAMILIES = ['gaussian', 'binomial', 'poisson', 'quasipoisson', 'gamma', 'skewed', 'zeros'];

/** The flags of `GenotypeModel`. */
export const addGenotypeModelFlags = (command: Command): Command =>
  command
    .optionsGroup('Simulated genotypes:')
    .option('--samples <n>', 'how many samples (default: 1000)', wholeNumber(2))
    .option('--set-size <n>', 'variants per set; linkage runs within a set (default: 20)', wholeNumber(1))
    .addOption(choice('--values <kind>', 'allele counts, the default, or standard normal values', ['calls', 'real']))
    .addOption(choice('--ld <model>', 'haplotype by default, and ar1 for real values', ['haplotype', 'ar1']))
    .option('--rho <r>', 'linkage between neighbours (default: 0.98 for haplotype, 0.5 for ar1)', realNumber(0, 1))
    .option('--maf-range <low,high>', 'minor allele frequencies (default: 0.01,0.5)', listOf(realNumber(0, 0.5)))
    .option('--missing-rate <f>', 'the share of genotypes that are missing (default: 0)', realNumber(0, 0.99))
    .option(
      '--missing-tie <b>',
      'put them all in a hidden batch whose traits are higher by this much',
      realNumber(-10, 10),
    );

/** The flags of `TraitModel`. */
export const addTraitModelFlags = (command: Command): Command =>
  command
    .optionsGroup('Simulated traits:')
    .option('--covariates <n>', 'how many covariates (default: 2)', wholeNumber(0))
    .option('--case-fraction <f>', 'the share of cases in a binomial trait (default: 0.5)', realNumber(0, 1))
    .option('--mean <m>', 'the mean of a poisson, quasipoisson or gamma trait (default: 1)', realNumber(0));

import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { choice, list, listOf, realNumber } from './shared-flags.js';

/** A file if there is one of that name, and otherwise a list of variants. */
const fileOrList = (text: string, earlier?: string | string[]): string | string[] =>
  earlier === undefined && existsSync(text) ? text : list(text, earlier === undefined ? [] : [earlier].flat());

export const addExomeFlags = (command: Command): Command =>
  command
    .optionsGroup('Masks, effects and conditioning:')
    .option('--annotations <file...>', "variants' genes and categories: a VCF or .pvar, VEP's table, regenie or SAIGE")
    .option('--annotation-field <key>', 'the INFO field to read, where several hold consequences')
    .option('--masks <file>', "regenie's masks (default: lof, lof_missense, and synonymous as a control)")
    .option(
      '--mask-maf <a,b>',
      'the frequency bounds, beside singletons (default: 0.01,0.001)',
      listOf(realNumber(0, 1)),
    )
    .addOption(choice('--mask-allele <allele>', 'whose frequency and count (default: minor)', ['minor', 'alt']))
    .addOption(choice('--mask-rule <rule>', "what carriers takes of a sample's counts (default: max)", ['max', 'sum']))
    .option('--min-mac <n>', 'the fewest alleles that get a p (default: 5 with masks, else 1)', realNumber(0))
    .option('--condition <file|ids>', 'variants that become covariates, and leave every set', fileOrList)
    .option('--follow-up <p>', 'below this p, test again given the lead variant, and without each', realNumber(0, 1));

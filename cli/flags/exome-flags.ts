import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { list } from './shared-flags.js';

/** A file if there is one of that name, and otherwise a list of variants. */
const fileOrList = (text: string, earlier?: string | string[]): string | string[] =>
  earlier === undefined && existsSync(text) ? text : list(text, earlier === undefined ? [] : [earlier].flat());

export const addExomeFlags = (command: Command): Command =>
  command
    .optionsGroup('Masks, effects and conditioning:')
    .option('--condition <file|ids>', 'variants that become covariates, and leave every set', fileOrList);

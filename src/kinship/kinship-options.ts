import type { OptionTable } from '../arguments/option-table.js';
import { InputError } from '../errors.js';
import { checkRange } from '../option-checks.js';

export const FROM_GENOTYPES = 'genotypes';

export interface KinshipOptions {
  /** A kinship file, or `genotypes` to compute one. Each trait then gets a mixed model. */
  readonly kinship?: string;
  /** Pairs with a relationship below this count as unrelated. A parent and a child have 0.5. */
  readonly kinshipCutoff?: number;
  /** Saves the matrix of `kinship: 'genotypes'`, as a file that `kinship` reads. */
  readonly writeKinship?: string;
}

export const KINSHIP_OPTIONS: OptionTable<KinshipOptions> = {
  kinship: 'text',
  kinshipCutoff: 'number',
  writeKinship: 'text',
};

/** The other options that a mixed model has a say in. */
interface Neighbours {
  readonly geno?: unknown;
  readonly sumstats?: unknown;
  readonly family?: unknown;
  readonly loco?: string;
  readonly splitFile?: string;
  readonly screen?: unknown;
  readonly correlation?: string;
}

export const unfitFamily = (family: string): InputError =>
  new InputError(
    `--kinship fits Gaussian and binary traits, and not the family ${family}. Analyse the trait with --rint, or use unrelated samples.`,
  );

export function checkKinshipOptions(options: KinshipOptions & Neighbours): void {
  const { kinship, kinshipCutoff, writeKinship, family, screen } = options;
  if (writeKinship !== undefined && kinship !== FROM_GENOTYPES)
    throw new InputError('--write-kinship saves the matrix of --kinship genotypes. Add that, or drop it.');
  if (kinship === undefined) {
    if (kinshipCutoff !== undefined) throw new InputError('--kinship-cutoff needs a matrix. Give one with --kinship.');
    return;
  }
  if (kinshipCutoff !== undefined) checkRange('--kinship-cutoff', kinshipCutoff, 0, 1);
  if (family === 'poisson' || family === 'quasipoisson' || family === 'gamma') throw unfitFamily(family);
  if (options.sumstats !== undefined)
    throw new InputError('--kinship needs the traits themselves, so it does not go with --sumstats. Drop it.');
  if (kinship === FROM_GENOTYPES && [options.geno].flat().includes('-'))
    throw new InputError(
      '--kinship genotypes reads them twice, which standard input does not allow. Convert them first.',
    );
  if (options.loco !== undefined)
    throw new InputError('--kinship and --loco each stand for the polygenic part of a trait. Drop one of them.');
  const halves = [
    options.splitFile !== undefined && '--split-file',
    (screen === 'dcsis' || screen === 'enet') && `--screen ${screen}`,
    options.correlation === 'pdsoft-cv' && '--correlation pdsoft-cv',
  ].find(Boolean);
  if (halves) {
    throw new InputError(
      `${halves} needs independent halves of the samples, which relatives are not. With --kinship, dc splits the scores instead. Drop one of them.`,
    );
  }
}

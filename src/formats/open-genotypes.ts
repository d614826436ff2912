import { InputError } from '../errors.js';
import type { GenotypeSource } from '../genotypes/source.js';
import type { Open, OpenOptions } from './format.js';
import { type FileKind, findGenotypeFile, recognise } from './recognise.js';

/** Loaded on first use, so that a scan pays for the libraries of its own format only. */
const OPENERS: Readonly<Partial<Record<FileKind, () => Promise<{ open: Open }>>>> = {
  bed: () => import('./bed/open.js'),
  pgen: () => import('./pgen/open.js'),
  bgen: () => import('./bgen/open.js'),
  vcf: () => import('./vcf/open.js'),
};

async function openFile(name: string, options: OpenOptions): Promise<GenotypeSource> {
  const path = findGenotypeFile(name, options.log);
  const { open } = await OPENERS[await recognise(path)]!();
  return open(path, options);
}

export async function openGenotypes(
  paths: string | readonly string[],
  options: OpenOptions = {},
): Promise<GenotypeSource> {
  const names = typeof paths === 'string' ? [paths] : paths;
  if (names.length !== 1) throw new InputError('Give one genotype file.');
  return openFile(names[0], options);
}

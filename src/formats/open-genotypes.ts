import { realpathSync } from 'node:fs';
import { InputError } from '../errors.js';
import type { GenotypeSource } from '../genotypes/source.js';
import type { Open, OpenOptions } from './format.js';
import { type FileKind, findGenotypeFile, recognise } from './recognise.js';

/** Loaded on first use, so that a scan pays for the libraries of its own format only. */
const OPENERS: Readonly<Record<FileKind, () => Promise<{ open: Open }>>> = {
  bed: () => import('./bed/open.js'),
  pgen: () => import('./pgen/open.js'),
  bgen: () => import('./bgen/open.js'),
  vcf: () => import('./vcf/open.js'),
  parquet: () => import('./columns/open.js'),
  arrow: () => import('./columns/open.js'),
  folder: async () => ({ open: (await import('./columns/open.js')).openFolder }),
  text: () => import('./text/open.js'),
};

async function openFile(path: string, options: OpenOptions): Promise<GenotypeSource> {
  const { open } = await OPENERS[await recognise(path)]();
  return open(path, options);
}

function identify(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

/** A pattern such as `chr1.*` names each companion too. Reading the genotypes again would count every variant twice. */
function findDistinctFiles(names: readonly string[], { log }: OpenOptions): string[] {
  const files = new Map<string, string>();
  for (const name of names) {
    const path = findGenotypeFile(name, log);
    const identity = identify(path);
    if (files.has(identity)) log?.warn(`${name} names ${files.get(identity)} again. It is read once.`);
    else files.set(identity, path);
  }
  return [...files.values()];
}

/**
 * Opens genotypes of any format, recognised by content. A name may also be a PLINK prefix, a folder of Parquet or Arrow
 * parts, or `-` for a VCF on standard input. Several files become one source, of the samples that are in all of them.
 * Call the source's `close`, where it has one, to remove its temporary files early.
 */
export async function openGenotypes(
  paths: string | readonly string[],
  options: OpenOptions = {},
): Promise<GenotypeSource> {
  const files = findDistinctFiles(typeof paths === 'string' ? [paths] : paths, options);
  if (files.length === 0) throw new InputError('No genotype file is given. Name one with --geno.');
  if (files.length === 1) return openFile(files[0], options);
  const { joinSources } = await import('./several/join.js');
  const name = files.length === 2 ? files.join(' and ') : `${files[0]} and ${files.length - 1} more files`;
  const openers = files.map((path) => (share: OpenOptions) => openFile(path, share));
  return joinSources(name, openers, options);
}

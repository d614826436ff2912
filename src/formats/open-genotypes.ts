import { realpathSync } from 'node:fs';
import { InputError } from '../errors.js';
import type { GenotypeSource } from '../genotypes/source.js';
import type { OpenOptions } from './format.js';
import { findGenotypeFile, recognise } from './recognise.js';
import { FORMATS } from './registry.js';
import { withoutStarAlleles } from './star-alleles.js';
import { HALF_CALL_RULES } from './vcf/half-calls.js';

async function openFile(path: string, options: OpenOptions): Promise<GenotypeSource> {
  const kind = await recognise(path);
  if (kind === 'folder') return (await import('./columns/open.js')).openFolder(path, options);
  const load = (await FORMATS[kind]()).format.open;
  if (!load) throw new Error(`The format ${kind} recognises files, but has no open.`);
  return (await load()).open(path, options);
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
  const { halfCalls = 'missing', keepStarAlleles, log } = options;
  if (!HALF_CALL_RULES.includes(halfCalls)) {
    throw new InputError(`--half-calls is "${halfCalls}". Choose among ${HALF_CALL_RULES.join(', ')}.`);
  }
  const source = await openFiles(findDistinctFiles(typeof paths === 'string' ? [paths] : paths, options), options);
  if (options.passOnly && !/vcf|pgen/.test(source.format)) {
    log?.warn(`--pass-only leaves nothing out of ${source.name}: only a VCF or .pvar has a FILTER that is read.`);
  }
  return keepStarAlleles ? source : withoutStarAlleles(source, log);
}

async function openFiles(files: readonly string[], options: OpenOptions): Promise<GenotypeSource> {
  if (files.length === 0) throw new InputError('No genotype file is given. Name one with --geno.');
  if (files.length === 1) return openFile(files[0], options);
  const { joinSources } = await import('./several/join.js');
  const name = files.length === 2 ? files.join(' and ') : `${files[0]} and ${files.length - 1} more files`;
  const openers = files.map((path) => (share: OpenOptions) => openFile(path, share));
  return joinSources(name, openers, options);
}

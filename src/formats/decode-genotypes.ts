import { type Genotypes, isDeferred } from '../genotypes/chunk.js';
import { type Allocate, allocateFresh, type GenotypeMatrix } from '../genotypes/matrix.js';
import type { Decoder } from './format.js';
import { FORMATS } from './registry.js';
import { decodeReordered, REORDERED, type ReorderedLocation } from './several/decode.js';

const loaded = new Map<string, Decoder>();

async function decoderOf(name: string): Promise<Decoder> {
  const known = loaded.get(name);
  if (known) return known;
  const load = Object.hasOwn(FORMATS, name) ? (await FORMATS[name]()).format.decode : undefined;
  if (!load) throw new Error(`No decoder is named ${name}.`);
  const decoder = await load();
  loaded.set(name, decoder);
  return decoder;
}

/** A format's `decodeRows`, if it has one. */
export async function rowDecoderOf(format: string): Promise<Decoder['decodeRows']> {
  return format === REORDERED ? undefined : (await decoderOf(format)).decodeRows;
}

/**
 * Reads and decodes genotypes, in any thread. A matrix that is already decoded comes back as it is, and `allocate` is
 * then not called.
 */
export async function decodeGenotypes(
  genotypes: Genotypes,
  allocate: Allocate = allocateFresh,
): Promise<GenotypeMatrix> {
  if (!isDeferred(genotypes)) return genotypes;
  const { format, location, addresses } = genotypes;
  if (format === REORDERED) return decodeReordered(location as ReorderedLocation, addresses, allocate, decodeGenotypes);
  return (await decoderOf(format)).decode(location as never, addresses, allocate);
}

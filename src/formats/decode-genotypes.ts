import { type Genotypes, isDeferred } from '../genotypes/chunk.js';
import { type Allocate, allocateFresh, type GenotypeMatrix } from '../genotypes/matrix.js';
import type { Decode } from './format.js';
import { FORMATS } from './registry.js';
import { decodeReordered, REORDERED, type ReorderedLocation } from './several/decode.js';

const loaded = new Map<string, Decode<never>>();

async function decoderOf(name: string): Promise<Decode<never>> {
  const known = loaded.get(name);
  if (known) return known;
  const load = Object.hasOwn(FORMATS, name) ? (await FORMATS[name]()).format.decode : undefined;
  if (!load) throw new Error(`No decoder is named ${name}.`);
  const { decode } = await load();
  loaded.set(name, decode);
  return decode;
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
  return (await decoderOf(format))(location as never, addresses, allocate);
}

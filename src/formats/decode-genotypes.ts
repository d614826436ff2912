import { type Genotypes, isDeferred } from '../genotypes/chunk.js';
import { type Allocate, allocateFresh, type GenotypeMatrix } from '../genotypes/matrix.js';
import type { Decode } from './format.js';

/** Loaded on first use, so that a worker holds the code of one format only. */
const DECODERS: Readonly<Record<string, () => Promise<{ decode: Decode<never> }>>> = {
  bed: () => import('./bed/decode.js'),
  native: () => import('./native/decode.js'),
  reordered: () => import('./several/decode.js'),
  pgen: () => import('./pgen/decode.js'),
  bgen: () => import('./bgen/decode.js'),
  vcf: () => import('./vcf/decode.js'),
};

const loaded = new Map<string, Decode<never>>();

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
  let decode = loaded.get(format);
  if (!decode) {
    if (!Object.hasOwn(DECODERS, format)) throw new Error(`No decoder is named ${format}.`);
    ({ decode } = await DECODERS[format]());
    loaded.set(format, decode);
  }
  return decode(location as never, addresses, allocate);
}

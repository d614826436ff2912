import type { Genotypes, VariantTable } from '../../genotypes/chunk.js';
import type { GenotypeSource, ReadRequest } from '../../genotypes/source.js';

export type Access = Required<Pick<GenotypeSource, 'chunks' | 'variants' | 'fetch'>>;

type ReadVariants = (request: ReadRequest) => AsyncIterable<VariantTable>;

/** `chunks`, `variants` and `fetch` for a source that finds any variant from its address. */
export function randomAccess(variants: ReadVariants, genotypesAt: (addresses: Float64Array) => Genotypes): Access {
  return {
    variants,
    async *chunks(request) {
      for await (const table of variants(request)) yield { variants: table, genotypes: genotypesAt(table.address) };
    },
    fetch: async (keys) => [genotypesAt(keys.address)],
  };
}

/** The same for a file, whose reading is left to the decoder named `format`. */
export function deferredAccess(format: string, location: unknown, variants: ReadVariants): Access {
  return randomAccess(variants, (addresses) => ({ format, location, addresses }));
}

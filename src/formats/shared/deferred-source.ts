import type { DeferredGenotypes, VariantTable } from '../../genotypes/chunk.js';
import type { GenotypeSource, ReadRequest } from '../../genotypes/source.js';

type Access = Required<Pick<GenotypeSource, 'chunks' | 'variants' | 'fetch'>>;

/** `chunks`, `variants` and `fetch` for a file in which the decoder finds any variant from its address. */
export function deferredAccess(
  format: string,
  location: unknown,
  variants: (request: ReadRequest) => AsyncIterable<VariantTable>,
): Access {
  const defer = (addresses: Float64Array): DeferredGenotypes => ({ format, location, addresses });
  return {
    variants,
    async *chunks(request) {
      for await (const table of variants(request)) yield { variants: table, genotypes: defer(table.address) };
    },
    fetch: async (keys) => [defer(keys.address)],
  };
}

import { InputError } from '../errors.js';
import { placeKey } from '../genotypes/chromosome.js';
import type { GenotypeSource } from '../genotypes/source.js';
import type { SetCollection } from '../sets/set-collection.js';

/** Genes that lie further apart are taken as independent. */
export const REACH = 5_000_000;

/** Each holds a quarter of a megabyte while it is within reach. */
const MOST_NEIGHBOURS = 3000;

export const PANEL_CHUNK = 4096;

/** Where a gene's variants lie in the panel. Of a gene on two chromosomes, only those on the first count. */
export interface GenePlace {
  readonly gene: number;
  readonly chromosome: string;
  start: number;
  end: number;
  lastIndex: number;
  /** The genes within reach. */
  readonly neighbours: number[];
}

/** The wanted genes that have variants, along the genome. */
export async function placeGenes(
  source: GenotypeSource,
  genes: SetCollection,
  isWanted: (gene: number) => boolean,
  signal: AbortSignal | undefined,
): Promise<GenePlace[]> {
  const byGene: GenePlace[] = [];
  const request = { chunkSize: PANEL_CHUNK };
  for await (const part of source.variants?.(request) ?? source.chunks(request)) {
    signal?.throwIfAborted();
    const variants = 'variants' in part ? part.variants : part;
    for (let row = 0; row < variants.index.length; row++) {
      for (const gene of genes.setsOf(variants, row)) {
        if (!isWanted(gene)) continue;
        const [chromosome, pos] = [placeKey(variants.chrom[row], variants.pos[row]), variants.pos[row]];
        byGene[gene] ??= { gene, chromosome, start: pos, end: pos, lastIndex: 0, neighbours: [] };
        const place = byGene[gene];
        if (place.chromosome !== chromosome) continue;
        place.start = Math.min(place.start, pos);
        place.end = Math.max(place.end, pos);
        place.lastIndex = variants.index[row];
      }
    }
  }
  const places = byGene
    .filter(Boolean)
    .sort((a, b) => (a.chromosome === b.chromosome ? a.start - b.start : a.chromosome < b.chromosome ? -1 : 1));
  places.forEach((place, at) => {
    for (let later = at + 1; later < places.length; later++) {
      const other = places[later];
      if (other.chromosome !== place.chromosome || other.start > place.end + REACH) break;
      place.neighbours.push(other.gene);
      other.neighbours.push(place.gene);
    }
    if (place.neighbours.length > MOST_NEIGHBOURS) {
      throw new InputError(
        `${source.name}: over ${MOST_NEIGHBOURS} genes lie within 5 Mb of ${genes.definitions[place.gene].name}, which is ` +
          "more than enrich can correlate. Check the variants' positions, and give genes and not transcripts or exons.",
      );
    }
  });
  return places;
}

import { decodeGenotypes } from '../formats/decode-genotypes.js';
import type { VariantColumns } from '../formats/memory/memory-source.js';
import { packRows } from '../formats/shared/narrow.js';
import { type GenotypeChunk, takeGenotypes, takeVariants } from '../genotypes/chunk.js';
import { type GenotypeMatrix, rowBytes, variantValues } from '../genotypes/matrix.js';
import type { GenotypeSource } from '../genotypes/source.js';
import { enrol, type SetCollection } from '../sets/set-collection.js';
import { mixSeed } from '../stats/random.js';

const CHUNK_BYTES = 16 * 2 ** 20;
const MOST_CHUNK_VARIANTS = 4096;

/** One set's genotypes, in memory. */
export interface LoadedSet {
  readonly matrix: GenotypeMatrix;
  readonly variants?: VariantColumns;
}

/** Keeps the `most` sets of lowest priority so far. A set that has left never returns, so each kept set is whole. */
class Reservoir {
  readonly kept = new Map<number, GenotypeChunk[]>();
  private bar = Number.POSITIVE_INFINITY;

  constructor(
    private readonly most: number,
    private readonly seed: number,
  ) {}

  admits(set: number): boolean {
    if (this.kept.has(set)) return true;
    if (this.priority(set) >= this.bar) return false;
    this.kept.set(set, []);
    if (this.kept.size > this.most) {
      const last = [...this.kept.keys()].reduce((one, other) =>
        this.priority(one) > this.priority(other) ? one : other,
      );
      this.bar = this.priority(last);
      this.kept.delete(last);
    }
    return this.kept.has(set);
  }

  private priority(set: number): number {
    return mixSeed(this.seed, set);
  }
}

/**
 * Picks up to `most` of the sets that have variants, at random, in one reading. Genotypes stay in their file where the
 * source can fetch them.
 */
export async function sampleSets(
  source: GenotypeSource,
  sets: SetCollection,
  most: number,
  seed: number,
): Promise<GenotypeChunk[][]> {
  const reservoir = new Reservoir(most, seed);
  const fitting = Math.ceil(CHUNK_BYTES / rowBytes(source.encoding, source.samples.iid.length));
  for await (const { variants, genotypes } of source.chunks({ chunkSize: Math.min(fitting, MOST_CHUNK_VARIANTS) })) {
    const rowsBySet = new Map<number, number[]>();
    for (let row = 0; row < variants.id.length; row++) {
      for (const set of enrol(sets, variants, row)) {
        if (!rowsBySet.has(set)) rowsBySet.set(set, []);
        rowsBySet.get(set)?.push(row);
      }
    }
    for (const [set, rows] of rowsBySet) {
      if (!reservoir.admits(set)) continue;
      const taken = takeGenotypes(genotypes, rows);
      const part = {
        variants: takeVariants(variants, rows),
        genotypes: source.fetch ? taken : await decodeGenotypes(taken),
      };
      reservoir.kept.get(set)?.push(part);
    }
  }
  return [...reservoir.kept].sort(([one], [other]) => one - other).map(([, parts]) => parts);
}

export async function loadSet(parts: readonly GenotypeChunk[], sampleCount: number): Promise<LoadedSet> {
  const rows: (readonly [GenotypeMatrix, number])[] = [];
  for (const part of parts) {
    const matrix = await decodeGenotypes(part.genotypes);
    for (let row = 0; row < matrix.variantCount; row++) rows.push([matrix, row]);
  }
  const texts = (name: 'chrom' | 'id' | 'ref' | 'alt'): string[] => parts.flatMap((part) => part.variants[name]);
  const pos = parts.flatMap((part) => [...part.variants.pos]);
  return {
    matrix: packRows(sampleCount, rows.length, (variant, values) => void variantValues(...rows[variant], values)),
    variants: { chrom: texts('chrom'), pos, id: texts('id'), ref: texts('ref'), alt: texts('alt') },
  };
}

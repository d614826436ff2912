import { decodeGenotypes } from '../formats/decode-genotypes.js';
import { placeKey } from '../genotypes/chromosome.js';
import { takeGenotypes } from '../genotypes/chunk.js';
import { rowBytes } from '../genotypes/matrix.js';
import type { GenotypeSource } from '../genotypes/source.js';
import { inIdOrder, spreadSamples, UnitRow } from '../genotypes/unit-row.js';
import type { SetCollection } from '../sets/set-collection.js';
import { GeneKernels, type Kernel, type OpenKernel } from './gene-kernels.js';
import { type GenePlace, PANEL_CHUNK } from './gene-places.js';

/** The work grows with the square of the samples, and these give a correlation of genes to about 0.003. */
export const MOST_SAMPLES = 512;
const CHUNK_BYTES = 2 ** 24;

/** A gene's LD, within itself and with its neighbours. */
export interface LinkedGene {
  readonly gene: number;
  readonly variants: number;
  /** (Σ λ)² / Σ λ² of its variants' correlation: as many independent variants give a sum of squares that varies as much. */
  readonly effectiveVariants: number;
  readonly meanInverseCount: number;
  /** The correlation of its sum of squares with that of each gene within reach. */
  readonly correlations: Map<number, number>;
}

export interface LinkageRequest {
  readonly source: GenotypeSource;
  readonly genes: SetCollection;
  readonly places: readonly GenePlace[];
  /** Whether the genes' tests used a variant with this minor allele count and frequency. */
  readonly isUsed: (count: number, frequency: number) => boolean;
  readonly signal?: AbortSignal;
}

interface GeneWork {
  readonly place: GenePlace;
  open?: OpenKernel;
  kernel?: Kernel;
  isClosed: boolean;
  /** The neighbours that have yet to close. */
  awaited: number;
  variants: number;
  inverseCounts: number;
  /** The variants in its kernel. The others are too rare to vary among the kernel's samples, and count as independent. */
  summed: number;
  /** By neighbour: how many of those others it shares. */
  readonly sharedRare: Map<number, number>;
  /** Σ r² within the gene, without the bias. */
  squares: number;
  readonly correlations: Map<number, number>;
}

class Linker {
  readonly works: (GeneWork | undefined)[] = [];
  private readonly kernels: GeneKernels;

  constructor(
    places: readonly GenePlace[],
    private readonly sampleCount: number,
  ) {
    this.kernels = new GeneKernels(sampleCount);
    for (const place of places) {
      const counts = { variants: 0, inverseCounts: 0, summed: 0, squares: 0, awaited: place.neighbours.length };
      this.works[place.gene] = { place, isClosed: false, sharedRare: new Map(), correlations: new Map(), ...counts };
    }
  }

  add(holders: readonly GeneWork[], minorCount: number, variant: UnitRow): void {
    for (const work of holders) {
      work.variants++;
      work.inverseCounts += 1 / Math.max(1, minorCount);
      if (variant.varies) {
        work.open ??= this.kernels.open();
        this.kernels.add(work.open, variant);
        work.summed++;
      } else
        for (const { place } of holders) work.sharedRare.set(place.gene, 1 + (work.sharedRare.get(place.gene) ?? 0));
    }
  }

  close(work: GeneWork): void {
    work.isClosed = true;
    work.kernel = work.open && this.kernels.close(work.open);
    work.squares = Math.max(work.variants, this.squaresBetween(work, work));
    for (const gene of work.place.neighbours) {
      const other = this.works[gene] as GeneWork;
      other.awaited--;
      if (!other.isClosed) continue;
      if (work.variants > 0 && other.variants > 0) {
        const correlation = Math.min(1, this.squaresBetween(work, other) / Math.sqrt(work.squares * other.squares));
        work.correlations.set(gene, correlation);
        other.correlations.set(work.place.gene, correlation);
      }
      this.releaseIfDone(other);
    }
    this.releaseIfDone(work);
  }

  /** Each r² from n samples is too large by about (1 − r²)/(n − 2). */
  private squaresBetween(first: GeneWork, second: GeneWork): number {
    const rare = first.sharedRare.get(second.place.gene) ?? 0;
    if (!first.kernel || !second.kernel) return rare;
    const squares = first === second ? first.kernel.squares : this.kernels.sharedSquares(first.kernel, second.kernel);
    return rare + squares - (first.summed * second.summed - squares) / (this.sampleCount - 2);
  }

  private releaseIfDone(work: GeneWork): void {
    if (work.awaited > 0 || !work.kernel) return;
    this.kernels.release(work.kernel);
    work.kernel = undefined;
  }
}

/** Reads the panel once. Gives the genes that have a variant to use, in the order of `places`. */
export async function linkGenes({ source, genes, places, isUsed, signal }: LinkageRequest): Promise<LinkedGene[]> {
  const sampleCount = source.samples.iid.length;
  const everyone = new UnitRow(inIdOrder(source.samples), sampleCount);
  const some =
    sampleCount > MOST_SAMPLES ? new UnitRow(spreadSamples(everyone.samples, MOST_SAMPLES), sampleCount) : everyone;
  const linker = new Linker(places, some.samples.length);
  const chunkSize = Math.min(PANEL_CHUNK, Math.ceil(CHUNK_BYTES / rowBytes(source.encoding, sampleCount)));
  for await (const { variants, genotypes } of source.chunks({ chunkSize })) {
    signal?.throwIfAborted();
    const holders = variants.chrom.map((chrom, row) =>
      genes
        .setsOf(variants, row)
        .map((gene) => linker.works[gene])
        .filter((work): work is GeneWork => work?.place.chromosome === placeKey(chrom, variants.pos[row])),
    );
    const rows = [...holders.keys()].filter((row) => holders[row].length > 0);
    if (rows.length === 0) continue;
    const matrix = await decodeGenotypes(takeGenotypes(genotypes, rows));
    rows.forEach((row, at) => {
      const { varies, minorCount, observed } = everyone.load(matrix, at);
      if (varies && isUsed(minorCount, minorCount / (2 * observed)))
        linker.add(holders[row], minorCount, some === everyone ? some : some.load(matrix, at));
      for (const work of holders[row]) if (work.place.lastIndex === variants.index[row]) linker.close(work);
    });
  }
  return places.flatMap(({ gene }) => {
    const { variants, squares, inverseCounts, correlations } = linker.works[gene] as GeneWork;
    if (variants === 0) return [];
    const [effectiveVariants, meanInverseCount] = [variants ** 2 / squares, inverseCounts / variants];
    return [{ gene, variants, effectiveVariants, meanInverseCount, correlations }];
  });
}

import type { VariantTable } from '../genotypes/chunk.js';
import { createMatrix, floatRow, type GenotypeMatrix, MISSING_CALL, matrixRow } from '../genotypes/matrix.js';
import type { GenotypeSource } from '../genotypes/source.js';
import { Random } from '../stats/random.js';
import { batchSize, describeSet, type GenotypeDesign, variantId } from './genotype-design.js';
import { autoregressiveCalls, autoregressiveValues, haplotypeCalls } from './linkage.js';

/** Draws a set's next variant into a row, or passes over it if there is no matrix. */
type DrawVariant = (matrix?: GenotypeMatrix, row?: number) => void;

/** Visits each sample at its missing rate, by jumping over the others. */
function forEachMissing(design: GenotypeDesign, random: Random, visit: (sample: number) => void): void {
  if (design.missingRate === 0) return;
  const [end, rate] =
    design.missingTie === 0
      ? [design.samples, design.missingRate]
      : [batchSize(design.samples), 2 * design.missingRate];
  const gap = (): number => Math.floor(Math.log(random.uniform()) / Math.log1p(-rate));
  for (let sample = gap(); sample < end; sample += 1 + gap()) visit(sample);
}

/** Each set has its own random streams, so that any set can be drawn again without those before it. */
function startSet(design: GenotypeDesign, set: number): DrawVariant {
  const random = new Random('genotypes', design.seed, set);
  const gaps = design.missingRate > 0 ? new Random('missing', design.seed, set) : random;
  if (design.values === 'real') {
    const nextValues = autoregressiveValues(design.samples, design.rho, random);
    return (matrix, row = 0) => {
      const values = nextValues();
      const target = matrix && floatRow(matrix, row);
      target?.set(values);
      forEachMissing(design, gaps, (sample) => target?.fill(Number.NaN, sample, sample + 1));
    };
  }
  const [minMaf, maxMaf] = design.mafRange;
  const model = { samples: design.samples, rho: design.rho, minMaf, maxMaf };
  const drawCalls = (design.ld === 'ar1' ? autoregressiveCalls : haplotypeCalls)(model, random);
  const words = new Uint32Array(Math.ceil(design.samples / 16));
  const packed = new Uint8Array(words.buffer, 0, Math.ceil(design.samples / 4));
  return (matrix, row = 0) => {
    drawCalls(words);
    forEachMissing(design, gaps, (sample) => {
      packed[sample >> 2] |= MISSING_CALL << (2 * (sample & 3));
    });
    if (matrix) matrixRow(matrix, row).set(packed);
  };
}

const encodingOf = (design: GenotypeDesign): 'calls' | 'float32' => (design.values === 'real' ? 'float32' : 'calls');

/** Draws variants by their indexes. Rising indexes carry on from the last call, and others replay their set. */
export function variantDrawer(design: GenotypeDesign): (indexes: ArrayLike<number>) => GenotypeMatrix {
  let current: { set: number; next: number; draw: DrawVariant } | undefined;
  return (indexes) => {
    const matrix = createMatrix(encodingOf(design), design.samples, indexes.length);
    for (let row = 0; row < indexes.length; row++) {
      const set = Math.floor(indexes[row] / design.setSize);
      if (current?.set !== set || current.next > indexes[row]) {
        current = { set, next: set * design.setSize, draw: startSet(design, set) };
      }
      for (; current.next < indexes[row]; current.next++) current.draw();
      current.draw(matrix, row);
      current.next++;
    }
    return matrix;
  };
}

function* variantTables(design: GenotypeDesign, chunkSize: number): Generator<VariantTable> {
  let set = describeSet(design, 0);
  for (let first = 0; first < design.variants; first += chunkSize) {
    const count = Math.min(chunkSize, design.variants - first);
    const index = new Float64Array(count).map((_, row) => first + row);
    const pos = new Float64Array(count);
    const chrom: string[] = [];
    for (let row = 0; row < count; row++) {
      if (index[row] === set.first + set.size) set = describeSet(design, index[row] / design.setSize);
      chrom.push(set.chrom);
      pos[row] = set.start + (index[row] - set.first) * set.spacing;
    }
    const allele = (base: string): string[] => new Array(count).fill(design.values === 'real' ? '.' : base);
    yield { index, address: index, chrom, pos, id: Array.from(index, variantId), ref: allele('A'), alt: allele('G') };
  }
}

/** Padded, so that the IDs sort in the order of the samples. */
function sampleIds(count: number): string[] {
  const width = String(count).length;
  return Array.from({ length: count }, (_, sample) => `S${String(sample + 1).padStart(width, '0')}`);
}

/** A cohort that is drawn as it is read. It holds one chunk, and is the same at any chunk size. */
export function simulatedSource(design: GenotypeDesign): GenotypeSource {
  return {
    name: 'the simulated cohort',
    format: 'simulated',
    samples: { iid: sampleIds(design.samples) },
    encoding: encodingOf(design),
    countsAlleles: design.values === 'calls',
    variantCount: design.variants,
    async *chunks({ chunkSize }) {
      const draw = variantDrawer(design);
      for (const variants of variantTables(design, chunkSize)) yield { variants, genotypes: draw(variants.address) };
    },
    async *variants({ chunkSize }) {
      yield* variantTables(design, chunkSize);
    },
    fetch: async ({ address }) => [variantDrawer(design)(address)],
  };
}

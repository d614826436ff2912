import type { Random } from '../stats/random.js';

/** Fills the next variant of a run in linkage disequilibrium. Every run starts afresh. */
export type DrawCalls = (words: Uint32Array) => void;

export interface CallModel {
  readonly samples: number;
  readonly rho: number;
  readonly minMaf: number;
  readonly maxMaf: number;
}

/** Uniform on the log scale, so that rare variants outnumber common ones, as they do in people. */
function drawFrequency({ minMaf, maxMaf }: CallModel, random: Random): number {
  return minMaf * (maxMaf / minMaf) ** random.uniform();
}

const toThreshold = (chance: number): number => Math.min(2 ** 32 - 1, Math.floor(chance * 2 ** 32));

/**
 * 32 Bernoulli draws at once, whose threshold depends on the bit in `previous`. Each compares a uniform number with its
 * threshold from the top digit down, and half are settled at each digit, so a word takes about six random numbers.
 */
function drawBits(previous: number, ifSet: number, ifClear: number, random: Random): number {
  let drawn = 0;
  let unsettled = -1;
  for (let digit = 0; digit < 32 && unsettled !== 0; digit++) {
    const threshold = (previous & ((ifSet << digit) >> 31)) | (~previous & ((ifClear << digit) >> 31));
    const settled = unsettled & random.uint32();
    drawn |= settled & threshold;
    unsettled &= ~settled;
  }
  return drawn;
}

/**
 * A Markov chain along each haplotype. Neighbours have `rho` times the greatest correlation that their frequencies
 * allow, so at equal frequencies, variants k apart have correlation rho^k.
 */
export function autoregressiveCalls(model: CallModel, random: Random): DrawCalls {
  // A sample's two alleles are neighbouring bits, and their sum is its packed call.
  const alleles = new Int32Array(Math.ceil(model.samples / 16));
  let before = 0;
  return (words) => {
    const frequency = drawFrequency(model, random);
    const rho = before === 0 ? 0 : model.rho;
    const fresh = (1 - rho) * frequency;
    const ifCarried = toThreshold(fresh + rho * Math.min(1, frequency / before)) | 0;
    const ifNot = toThreshold(fresh + (rho * Math.max(0, frequency - before)) / (1 - before)) | 0;
    for (let at = 0; at < alleles.length; at++) {
      const bits = drawBits(alleles[at], ifCarried, ifNot, random);
      alleles[at] = bits;
      words[at] = (bits & 0x55555555) + ((bits >>> 1) & 0x55555555);
    }
    before = frequency;
  };
}

/** The leaves from `first` up to `end`. Its two branches are drawn when first visited. */
interface Clade {
  readonly first: number;
  readonly end: number;
  branches?: readonly [Clade, Clade];
}

const leafCount = (clade: Clade): number => clade.end - clade.first;

/** A branch of the tree with about `wanted` leaves, and from `least` to `most`. */
function findClade(root: Clade, wanted: number, least: number, most: number, random: Random): Clade {
  const leaf = random.below(root.end);
  for (let parent = root; ; ) {
    if (leafCount(parent) === wanted) return parent;
    if (!parent.branches) {
      const cut = parent.first + 1 + random.below(leafCount(parent) - 1);
      parent.branches = [
        { first: parent.first, end: cut },
        { first: cut, end: parent.end },
      ];
    }
    const child = parent.branches[leaf < parent.branches[0].end ? 0 : 1];
    if (leafCount(child) < wanted) {
      const nearest = leafCount(child) * leafCount(parent) > wanted ** 2 ? child : parent;
      const fits = leafCount(nearest) >= least && leafCount(nearest) <= most;
      return fits ? nearest : { first: parent.first, end: parent.first + wanted };
    }
    parent = child;
  }
}

/**
 * Haplotypes are the leaves of a random tree, and each variant marks one branch, which gives nested alleles and near
 * duplicates. Between neighbours, a share `1 − rho` of the haplotypes recombine: they move to another leaf.
 */
export function haplotypeCalls(model: CallModel, random: Random): DrawCalls {
  const haplotypes = 2 * model.samples;
  const ownerOfLeaf = random.shuffle(new Int32Array(haplotypes).map((_, leaf) => leaf >> 1));
  const root: Clade = { first: 0, end: haplotypes };
  const toCount = (frequency: number): number => Math.max(1, Math.round(frequency * haplotypes));
  return (words) => {
    const wanted = toCount(drawFrequency(model, random));
    const { first, end } = findClade(root, wanted, toCount(model.minMaf), toCount(model.maxMaf), random);
    words.fill(0);
    for (let leaf = first; leaf < end; leaf++) words[ownerOfLeaf[leaf] >> 4] += 1 << (2 * (ownerOfLeaf[leaf] & 15));
    if (model.rho === 0) random.shuffle(ownerOfLeaf);
    else {
      for (let swaps = random.poisson(-Math.log(model.rho) * model.samples); swaps > 0; swaps--) {
        const one = random.below(haplotypes);
        const other = random.below(haplotypes);
        const held = ownerOfLeaf[one];
        ownerOfLeaf[one] = ownerOfLeaf[other];
        ownerOfLeaf[other] = held;
      }
    }
  };
}

/** Standard normal values, with correlation rho^k between variants k apart. Each call overwrites the last one's array. */
export function autoregressiveValues(samples: number, rho: number, random: Random): () => Float64Array {
  const values = new Float64Array(samples);
  let kept = 0;
  return () => {
    const fresh = Math.sqrt(1 - kept * kept);
    for (let sample = 0; sample < samples; sample++) values[sample] = kept * values[sample] + fresh * random.normal();
    kept = rho;
    return values;
  };
}

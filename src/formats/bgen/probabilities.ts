/** Words a fault in one record's genotypes. */
export type Fault = (cause: string) => Error;

const IS_MISSING = 0x80;
const PLOIDY_BITS = 0x3f;
const PLOIDIES_AT = 8;
/** The counts, the range of ploidies, the phased flag and the bit depth. */
const FIXED_BYTES = 10;
const MOST_BITS = 32;

/** How many probabilities a sample stores. The last of each distribution is left out, being one less the others. */
function storedCount(ploidy: number, alleleCount: number, isPhased: boolean): number {
  return ploidy === 2 && !isPhased ? (alleleCount * (alleleCount + 1)) / 2 - 1 : ploidy * (alleleCount - 1);
}

/** The longest layout-2 block that diploid samples can need. */
export function mostBlockBytes(sampleCount: number, alleleCount: number): number {
  return FIXED_BYTES + sampleCount * (1 + (MOST_BITS / 8) * storedCount(2, alleleCount, false));
}

/** Each stored probability as a whole number, in one typed array. */
type Stored = Uint8Array | Uint16Array | Uint32Array;

function unpack(packed: Buffer, count: number, bits: number): Stored {
  if (bits === 8) return new Uint8Array(packed.buffer, packed.byteOffset, count);
  if (bits === 16 || bits === 32) {
    const aligned = packed.byteOffset % (bits / 8) === 0 ? packed : new Uint8Array(packed);
    return new (bits === 16 ? Uint16Array : Uint32Array)(aligned.buffer as ArrayBuffer, aligned.byteOffset, count);
  }
  const values = bits < 8 ? new Uint8Array(count) : new Uint32Array(count);
  const mask = 2 ** bits - 1;
  let at = 0;
  let used = 0;
  for (let entry = 0; entry < count; entry++) {
    let value = packed[at] >> used;
    for (let have = 8 - used, next = at + 1; have < bits; have += 8) value |= packed[next++] << have;
    values[entry] = value & mask;
    at += (used + bits) >> 3;
    used = (used + bits) & 7;
  }
  return values;
}

/** One record's probabilities in layout 2, checked against the length of their block. */
export class Probabilities {
  private readonly ploidies: Uint8Array;
  private readonly stored: Stored;
  private readonly isPhased: boolean;
  private readonly isDiploid: boolean;
  /** The stored value of a probability of one. */
  private readonly one: number;

  constructor(
    block: Buffer,
    sampleCount: number,
    private readonly alleleCount: number,
    private readonly fault: Fault,
  ) {
    if (block.length < FIXED_BYTES + sampleCount) throw fault('is too short for its samples');
    if (block.readUInt32LE(0) !== sampleCount) throw fault('has another number of samples than the file');
    if (block.readUInt16LE(4) !== alleleCount) throw fault('gives two different numbers of alleles');
    const ploidies = new Uint8Array(block.buffer, block.byteOffset + PLOIDIES_AT, sampleCount);
    const phased = block[PLOIDIES_AT + sampleCount];
    const bits = block[PLOIDIES_AT + sampleCount + 1];
    if (phased > 1 || bits < 1 || bits > MOST_BITS) throw fault(`has the phased flag ${phased} and ${bits} bits`);
    this.ploidies = ploidies;
    this.isPhased = phased === 1;
    this.one = 2 ** bits - 1;

    let otherPloidies = 0;
    for (let sample = 0; sample < sampleCount; sample++) otherPloidies |= ploidies[sample] ^ 2;
    this.isDiploid = (otherPloidies & PLOIDY_BITS) === 0;
    let count = sampleCount * storedCount(2, alleleCount, this.isPhased);
    if (!this.isDiploid) {
      count = 0;
      for (const byte of ploidies) {
        if ((byte & PLOIDY_BITS) > 2) throw fault(`has a ploidy of ${byte & PLOIDY_BITS}, and at most 2 is read`);
        count += storedCount(byte & PLOIDY_BITS, alleleCount, this.isPhased);
      }
    }
    const packed = block.subarray(FIXED_BYTES + sampleCount);
    if (packed.length !== Math.ceil((count * bits) / 8)) throw fault('is not as long as its probabilities need');
    this.stored = unpack(packed, count, bits);
  }

  /** Writes each sample's expected copies of an allele (0 is the first), doubled for a haploid sample. */
  dosages(allele: number, values: Float32Array): void {
    if (!this.isDiploid || this.alleleCount !== 2) this.anyDosages(allele, values);
    else if (this.isPhased) this.phasedDosages(values);
    else this.unphasedDosages(values);
  }

  private phasedDosages(values: Float32Array): void {
    const { ploidies, stored, one } = this;
    for (let sample = 0; sample < values.length; sample++) {
      const copies = 2 * one - stored[2 * sample] - stored[2 * sample + 1];
      values[sample] = ploidies[sample] & IS_MISSING ? Number.NaN : copies / one;
    }
  }

  private unphasedDosages(values: Float32Array): void {
    const { ploidies, stored, one } = this;
    for (let sample = 0; sample < values.length; sample++) {
      if (ploidies[sample] & IS_MISSING) {
        values[sample] = Number.NaN;
        continue;
      }
      const heterozygous = stored[2 * sample + 1];
      values[sample] = (heterozygous + 2 * this.remainder(stored[2 * sample] + heterozygous, 2)) / one;
    }
  }

  private anyDosages(allele: number, values: Float32Array): void {
    const { ploidies, alleleCount, isPhased, one } = this;
    for (let sample = 0, at = 0; sample < values.length; sample++) {
      const ploidy = ploidies[sample] & PLOIDY_BITS;
      let copies: number;
      if (ploidy === 0 || ploidies[sample] & IS_MISSING) copies = Number.NaN;
      else if (ploidy === 1) copies = 2 * this.haplotype(at, allele);
      else if (isPhased) copies = this.haplotype(at, allele) + this.haplotype(at + alleleCount - 1, allele);
      else copies = this.genotype(at, allele);
      values[sample] = Math.min(2, copies / one);
      at += storedCount(ploidy, alleleCount, isPhased);
    }
  }

  private haplotype(at: number, allele: number): number {
    const last = this.alleleCount - 1;
    if (allele !== last) return allele < last ? this.stored[at + allele] : 0;
    let sum = 0;
    for (let other = 0; other < last; other++) sum += this.stored[at + other];
    return this.remainder(sum, last);
  }

  /** Genotypes come in the order 00, 01, 11, 02, 12, 22 and so on. */
  private genotype(start: number, allele: number): number {
    const last = this.alleleCount - 1;
    let at = start;
    let sum = 0;
    let copies = 0;
    for (let second = 0; second <= last; second++) {
      for (let first = 0; first <= second; first++) {
        const probability = first === last ? this.remainder(sum, at - start) : this.stored[at++];
        sum += probability;
        if (first === allele) copies += probability;
        if (second === allele) copies += probability;
      }
    }
    return copies;
  }

  /** A writer that rounds each of the `terms` by itself may overshoot one by half a step for each. */
  private remainder(sum: number, terms: number): number {
    if (sum <= this.one) return this.one - sum;
    if (2 * (sum - this.one) > terms) throw this.fault('has probabilities that add up to more than 1');
    return 0;
  }
}

/** Layout 1 stores three 16-bit probabilities per sample, all zero for a missing one. */
export function layoutOneDosages(block: Buffer, values: Float32Array): void {
  const stored = unpack(block, 3 * values.length, 16);
  for (let sample = 0, at = 0; sample < values.length; sample++, at += 3) {
    values[sample] = (stored[at + 1] + 2 * stored[at + 2]) / (stored[at] + stored[at + 1] + stored[at + 2]);
  }
}

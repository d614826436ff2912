import { Random } from '../../../src/stats/random.js';

export const sampleNames = (count) => Array.from({ length: count }, (_, sample) => `s${sample + 1}`);

/**
 * Makes random records. A call is a list of allele numbers, or null if missing. Dosages are on the scale 0 to 2, in
 * sixty-fourths so that every format but BGEN holds them exactly, and undefined where the call stands.
 */
export function recordMaker(sampleCount, seed = 1) {
  const random = new Random('records', seed);
  let made = 0;
  return (traits = {}) => {
    const { chrom = '1', altCount = 1, frequency = 0.3, missing = 0.03, phased = 0, dosed = 0 } = traits;
    const { firstAlt = 0, haploid = false, like, flipped = false } = traits;
    const allele = () => {
      if (random.uniform() >= frequency) return 0;
      return random.uniform() < firstAlt ? 1 : 1 + random.below(altCount);
    };
    const ploidies = Array.from({ length: sampleCount }, (_, sample) => (haploid && sample % 2 === 0 ? 1 : 2));
    const calls = ploidies.map((ploidy, sample) => {
      if (like && random.uniform() > 0.02)
        return like.calls[sample]?.map((found) => (flipped ? 1 - found : found)) ?? null;
      return random.uniform() < missing ? null : Array.from({ length: ploidy }, allele);
    });
    const dosages = calls.map((call) => {
      if (!call || random.uniform() >= dosed) return undefined;
      const shift = (1 + random.below(3)) / 32;
      return copies(call, 1) + (copies(call, 1) === 2 ? -shift : shift);
    });
    const alts = Array.from({ length: altCount }, (_, alt) => 'C'.repeat(alt + 1));
    const phases = calls.map(() => random.uniform() < phased);
    made++;
    return { chrom, pos: 3_000_000 + 100 * made, id: `v${made}`, ref: 'A', alts, ploidies, calls, phases, dosages };
  };
}

export function copies(call, allele) {
  return call ? (2 * call.filter((found) => found === allele).length) / call.length : Number.NaN;
}

/** What a reader must give: one variant per alternate allele. */
export function expectedVariants(records) {
  return records.flatMap(({ chrom, pos, id, ref, alts, calls, dosages }) =>
    alts.map((alt, at) => ({
      chrom,
      pos,
      id,
      ref,
      alt,
      values: calls.map((call, sample) => dosages[sample] ?? copies(call, at + 1)),
    })),
  );
}

/** A whole number in `size` bytes, lowest first. */
export const littleEndian = (value, size) =>
  Array.from({ length: size }, (_, at) => Math.floor(value / 256 ** at) % 256);

/** Values of `width` bits each, lowest bits first. */
export function packBits(values, width) {
  const bytes = new Array(Math.ceil((values.length * width) / 8)).fill(0);
  values.forEach((value, entry) => {
    for (let bit = 0, at = entry * width; bit < width; bit++, at++) bytes[at >> 3] |= ((value >>> bit) & 1) << (at & 7);
  });
  return bytes;
}

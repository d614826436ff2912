/** How VEP writes an allele: without the first base that an indel's alleles share, and `-` for nothing. */
export const withoutFirstBase = (allele: string): string => allele.slice(1) || '-';

/** What is left of two alleles without the bases that they share at either end, and how many of those came first. */
export function minimalAlleles(ref: string, alt: string): { skipped: number; ref: string; alt: string } {
  const shorter = Math.min(ref.length, alt.length);
  let [skipped, tail] = [0, 0];
  while (skipped < shorter && ref[skipped] === alt[skipped]) skipped++;
  while (skipped + tail < shorter && ref[ref.length - 1 - tail] === alt[alt.length - 1 - tail]) tail++;
  return { skipped, ref: ref.slice(skipped, ref.length - tail), alt: alt.slice(skipped, alt.length - tail) };
}

/** The ways in which VEP may have written a record's alternate alleles, the likeliest first. */
export function vepSpellings(ref: string, alts: readonly string[]): string[][] {
  const bases = alts.filter((alt) => /^[A-Z]+$/.test(alt));
  const trims = bases.some((alt) => alt.length !== ref.length) && bases.every((alt) => alt[0] === ref[0]);
  const written = alts.map((alt) => alt.replace(/^<(.*)>$/, '$1'));
  const trimmed = alts.map((alt) => (bases.includes(alt) ? withoutFirstBase(alt) : alt));
  return [...(trims ? [trimmed] : []), written, alts.map((alt) => minimalAlleles(ref, alt).alt || '-')];
}

/** The key of a row of VEP's table. An insertion's `start` and `end` are the bases on its two sides. */
export const vepKey = (chrom: string, start: number, end: number, allele: string): string =>
  `vep ${chrom}:${start}-${end}:${allele}`;

/** The keys under which VEP's table may list a variant, the likeliest first. */
export function vepKeys(chrom: string, pos: number, ref: string, alt: string): string[] {
  const key = (skipped: number, from: string, to: string): string =>
    from === ''
      ? vepKey(chrom, pos + skipped - 1, pos + skipped, to)
      : vepKey(chrom, pos + skipped, pos + skipped + from.length - 1, to || '-');
  // PLINK may have swapped the two bases. VEP never lists the reference base, so trying both is safe.
  if (ref.length === 1 && alt.length === 1) return [key(0, ref, alt), key(0, alt, ref)];
  const minimal = minimalAlleles(ref, alt);
  return [
    ...(ref[0] === alt[0] ? [key(1, ref.slice(1), alt.slice(1))] : []),
    key(0, ref, alt),
    key(minimal.skipped, minimal.ref, minimal.alt),
  ];
}

import { memorySource } from '../../src/formats/memory/memory-source.ts';
import { Random } from '../../src/stats/random.ts';
import { logTwoSidedNormal } from '../../src/stats/tails/normal.ts';

const ALLELES = ['AG', 'CT', 'GT', 'CA', 'TC', 'AT', 'GA', 'CG'];
export const COMPLEMENT = { A: 'T', C: 'G', G: 'C', T: 'A' };
export const SET_SIZE = 12;

export const sum = (values) => values.reduce((total, value) => total + value, 0);

export function unit(values) {
  const mean = sum(values) / values.length;
  const length = Math.sqrt(sum(values.map((value) => (value - mean) ** 2)));
  return values.map((value) => (value - mean) / length);
}

/** A panel with independent sets in strong LD, and a GWAS whose null scores have exactly that LD. */
export function smallGwas({ seed = 1, samples = 320, sets = 8 } = {}) {
  const random = new Random('gwas', seed);
  const draws = (draw) => Array.from({ length: samples }, draw);
  const variants = [];
  for (let set = 0; set < sets; set++) {
    const noise = draws(() => random.normal());
    let strands = [0, 1].map(() => draws(() => random.uniform()));
    const usual = 0.15 + 0.15 * random.uniform();
    for (let at = 0; at < SET_SIZE; at++) {
      const kept = at % 4 === 0 ? 0.6 : 0.98;
      strands = strands.map((strand) => strand.map((value) => (random.uniform() < kept ? value : random.uniform())));
      const minor = draws((_, sample) => Number(strands[0][sample] < usual) + Number(strands[1][sample] < usual));
      const calls = random.uniform() < 0.3 ? minor.map((count) => 2 - count) : minor;
      const j = variants.length;
      const [ref, alt] = ALLELES[j % ALLELES.length];
      const z = sum(unit(calls).map((value, sample) => value * noise[sample]));
      const place = { id: `rs${j}`, chrom: set < sets / 2 ? '1' : '2', pos: 1000 * (j + 1) };
      variants.push({ ...place, ref, alt, calls, z, frequency: sum(calls) / (2 * samples), n: 50_000 });
    }
  }
  const members = Array.from({ length: sets }, (_, set) => [
    `set${set}`,
    variants.slice(set * SET_SIZE, (set + 1) * SET_SIZE).map(({ id }) => id),
  ]);
  return { variants, sets: Object.fromEntries(members), random };
}

export function panelOf(variants) {
  const columns = ['id', 'chrom', 'pos', 'ref', 'alt'].map((key) => [key, variants.map((variant) => variant[key])]);
  return memorySource(
    { byVariant: variants.map(({ calls }) => calls) },
    { name: 'panel', variants: Object.fromEntries(columns) },
  );
}

/** The same result, told of the other allele. */
export const swapped = (row) => ({ ...row, ref: row.alt, alt: row.ref, z: -row.z, frequency: 1 - row.frequency });
export const onOtherStrand = (row) => ({ ...row, ref: COMPLEMENT[row.ref], alt: COMPLEMENT[row.alt] });

const SE = 0.02;
export const mlog10p = (z) => -logTwoSidedNormal(z) / Math.LN10;
const pText = (z) => `${10 ** (Math.ceil(mlog10p(z)) - mlog10p(z))}e-${Math.ceil(mlog10p(z))}`;

/** A table whose header is `names`, and whose cells are these fields of each row. A word in capitals stands as it is. */
export function gwasText(
  rows,
  names = 'CHR SNP POS A1 A2 N AF1 BETA SE P',
  fields = 'chrom id pos alt ref n frequency beta se p',
  separator = '\t',
) {
  const lines = rows.map((row) => {
    const { z } = row;
    const derived = { beta: SE * z, se: SE, or: Math.exp(SE * z), p: pText(z), lp: mlog10p(z), chisq: z * z };
    const interval = { lower: Math.exp(SE * (z - 1.959964)), upper: Math.exp(SE * (z + 1.959964)) };
    const cells = { ...derived, ...interval, ...row };
    return fields.split(' ').map((field) => cells[field] ?? field);
  });
  return [names.split(' '), ...lines].map((cells) => `${cells.join(separator)}\n`).join('');
}

import { writeFileSync } from 'node:fs';
import { Random } from '../../../src/stats/random.js';

/** Two thirds on X and the rest on Y, with haploid males. In one variant of ten their frequency is another. */
export function writeSexChromosomes(path, sampleCount, variantCount, isMale) {
  const random = new Random('sexes');
  const samples = Array.from({ length: sampleCount }, (_, sample) => sample);
  const records = Array.from({ length: variantCount }, (_, variant) => {
    const chrom = 3 * variant < 2 * variantCount ? 'X' : 'Y';
    const frequency = random.uniform() ** 3;
    const draw = (chance) => Number(random.uniform() < chance);
    const calls = samples.map((sample) => {
      if (isMale(sample)) return draw(0.02) ? '.' : draw(variant % 10 === 0 ? 0.5 : frequency);
      return chrom === 'Y' ? '.' : draw(0.02) ? './.' : `${draw(frequency)}/${draw(frequency)}`;
    });
    return [chrom, 5_000_000 + variant, `v${variant}`, 'A', 'C', '.', '.', '.', 'GT', ...calls].join('\t');
  });
  const header = ['#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT', ...samples.map((sample) => `s${sample}`)].join(' ');
  writeFileSync(path, `##fileformat=VCFv4.3\n${header.replaceAll(' ', '\t')}\n${records.join('\n')}\n`);
}

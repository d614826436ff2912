import { writeFileSync } from 'node:fs';
import { Random } from '../../src/stats/random.js';

/** Writes PREFIX.vcf, with a variant each kilobase, and PREFIX.tsv, with one null trait. */
export function writeCohort(prefix, { samples, variants, trait }) {
  const random = new Random('workflow', samples, variants);
  const ids = Array.from({ length: samples }, (_, at) => `s${at}`);
  const lines = ['##fileformat=VCFv4.2', `#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t${ids.join('\t')}`];
  for (let at = 1; at <= variants; at++) {
    const frequency = 0.005 + 0.4 * random.uniform() ** 2;
    const allele = () => Number(random.uniform() < frequency);
    const calls = ids.map(() => (random.uniform() < 0.01 ? './.' : `${allele()}/${allele()}`));
    lines.push(`1\t${1000 * at}\tv${at}\tA\tG\t.\t.\t.\tGT\t${calls.join('\t')}`);
  }
  writeFileSync(`${prefix}.vcf`, `${lines.join('\n')}\n`);
  writeFileSync(`${prefix}.tsv`, `IID\t${trait}\n${ids.map((id) => `${id}\t${random.normal()}\n`).join('')}`);
}

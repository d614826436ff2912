// Makes the files of this folder: npm run build && node data-samples/exome/make.js
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { Random } from '../../dist/src/stats/random.js';

const SAMPLES = 2000;
const GENES = 30;
const VARIANTS = 30;
const TERMS = [
  ...['stop_gained', 'frameshift_variant', 'splice_donor_variant'],
  ...Array(9).fill('missense_variant'),
  ...Array(6).fill('synonymous_variant'),
  ...['intron_variant', '3_prime_UTR_variant'],
];

const random = new Random('exome sample', 1);
const ids = Array.from({ length: SAMPLES }, (_, sample) => `S${sample + 1}`);
const [ldl, risk] = [new Float64Array(SAMPLES), new Float64Array(SAMPLES)];
const lines = [
  '##fileformat=VCFv4.2',
  '##INFO=<ID=CSQ,Number=.,Type=String,Description="Simulated consequences. Format: Allele|Consequence|SYMBOL">',
  '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
  ['#CHROM', 'POS', 'ID', 'REF', 'ALT', 'QUAL', 'FILTER', 'INFO', 'FORMAT', ...ids].join('\t'),
];

/** The counts of an allele with this many copies, on haplotypes drawn from `pool`. */
function draw(copies, pool = [...Array(2 * SAMPLES).keys()]) {
  const haplotypes = new Set();
  while (haplotypes.size < copies) haplotypes.add(pool[random.below(pool.length)]);
  const counts = new Uint8Array(SAMPLES);
  for (const haplotype of haplotypes) counts[haplotype >> 1]++;
  return { counts, haplotypes: [...haplotypes] };
}

function addVariant(gene, place, id, term, counts) {
  const [ref, alt, allele] = term === 'frameshift_variant' ? ['GA', 'G', '-'] : ['C', 'T', 'T'];
  const site = [Math.ceil(gene / 10), 1e6 * (1 + ((gene - 1) % 10)) + 200 * place, id, ref, alt, '.', 'PASS'];
  const calls = Array.from(counts, (count) => ['0/0', '0/1', '1/1'][count]);
  lines.push([...site, `CSQ=${allele}|${term}|GENE${gene}`, 'GT', ...calls].join('\t'));
}

function addEffect(trait, counts, effect) {
  for (let sample = 0; sample < SAMPLES; sample++) trait[sample] += effect * counts[sample];
}

for (let gene = 1; gene <= GENES; gene++) {
  // GENE25's missense variants do nothing, but lie on the haplotypes of a common variant that does.
  const common = gene === 25 ? draw(240) : undefined;
  if (common) {
    addVariant(gene, 0, 'common25', 'intron_variant', common.counts);
    addEffect(ldl, common.counts, 0.9);
  }
  for (let place = 1; place <= VARIANTS; place++) {
    const term = TERMS[random.below(TERMS.length)];
    const isLoss = TERMS.indexOf(term) < 3;
    const isPlanted = (isLoss && (gene === 4 || gene === 17)) || (common && term === 'missense_variant');
    const copies = isPlanted ? 3 + random.below(12) : Math.min(400, Math.floor(random.uniform() ** -1.3));
    const { counts } = draw(copies, isPlanted ? common?.haplotypes : undefined);
    addVariant(gene, place, '.', term, counts);
    if (isLoss && gene === 4) addEffect(ldl, counts, -1.4);
    if (isLoss && gene === 17) addEffect(risk, counts, 2.5);
  }
}

const rows = ids.map((id, sample) => {
  const [age, sex] = [40 + random.below(30), random.below(2)];
  const level = 3.4 + 0.01 * (age - 55) + 0.1 * sex + ldl[sample] + random.normal();
  const odds = Math.exp(-2.5 + 0.03 * (age - 55) + risk[sample]);
  return [id, level.toFixed(2), Number(random.uniform() < odds / (1 + odds)), age, sex].join('\t');
});
writeFileSync(new URL('exome.vcf.gz', import.meta.url), gzipSync(`${lines.join('\n')}\n`, { level: 9 }));
writeFileSync(new URL('traits.tsv', import.meta.url), `IID\tldl\tdisease\tage\tsex\n${rows.join('\n')}\n`);

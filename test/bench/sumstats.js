// 20,000 genes, 5 million variants, a panel of 500 and 10,000 pathways. CHROMOSOMES=2 runs a tenth of the genome.
import { createWriteStream, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { Random } from '../../dist/src/stats/random.js';
import { cauchyflow, once, table } from './measure.js';

const CHROMOSOMES = Number(process.env.CHROMOSOMES ?? 20);
const [VARIANTS, GENES, SPACING, PEOPLE, PATHWAYS] = [250_000, 1000, 600, 500, 10_000];
/** Within a block, every haplotype is one of a few, which gives LD of every strength. */
const [BLOCK, FOUNDERS] = [40, 16];

/** A chromosome's blocks: each variant's founder alleles as bits, and its null score. */
function* blocksOf(chrom) {
  const random = new Random('blocks', chrom);
  for (let first = 0; first < VARIANTS; first += BLOCK) {
    const noise = Array.from({ length: FOUNDERS }, () => random.normal());
    let bits = 1 + random.below(2 ** FOUNDERS - 2);
    yield Array.from({ length: BLOCK }, (_, at) => {
      bits =
        random.uniform() < 0.15
          ? random.below(2 ** FOUNDERS) & random.uint32()
          : bits ^ (random.below(2) << random.below(FOUNDERS));
      if (bits === 0 || bits === 2 ** FOUNDERS - 1) bits = 1;
      const own = bits;
      const frequency = noise.filter((_, founder) => (own >> founder) & 1).length / FOUNDERS;
      const score = noise.reduce((sum, value, founder) => sum + value * (((own >> founder) & 1) - frequency), 0);
      const z = score / Math.sqrt(FOUNDERS * frequency * (1 - frequency));
      return { bits, frequency, z, chrom, id: `rs${chrom * VARIANTS + first + at}`, pos: (first + at + 1) * SPACING };
    });
  }
}

function* genome() {
  for (let chrom = 1; chrom <= CHROMOSOMES; chrom++) yield* blocksOf(chrom);
}

function* bedBytes() {
  const random = new Random('people');
  const codes = [3, 2, 0];
  yield Buffer.from([0x6c, 0x1b, 1]);
  for (const block of genome()) {
    const haplotypes = Uint8Array.from({ length: 2 * PEOPLE }, () => random.below(FOUNDERS));
    const bytes = Buffer.alloc((BLOCK * PEOPLE) / 4);
    block.forEach(({ bits }, row) => {
      for (let person = 0, at = row * PEOPLE; person < PEOPLE; person++, at++) {
        const count = ((bits >> haplotypes[2 * person]) & 1) + ((bits >> haplotypes[2 * person + 1]) & 1);
        bytes[at >> 2] |= codes[count] << (2 * (at & 3));
      }
    });
    yield bytes;
  }
}

function* lines(header, describe) {
  yield header;
  for (const block of genome()) yield block.map(describe).join('');
}

/** With `absent`, each variant comes with so many more that the panel lacks. */
function gwasRows(absent) {
  return lines('CHR\tSNP\tPOS\tA1\tA2\tN\tAF1\tBETA\tSE\n', ({ chrom, id, pos, frequency, z }) => {
    const numbers = `\tG\tA\t400000\t${frequency}\t${(z / 500).toPrecision(6)}\t0.002\n`;
    let text = '';
    for (let more = 0; more <= absent; more++)
      text += `${chrom}\t${id}${more ? `000${more}` : ''}\t${pos + 7 * more}${numbers}`;
    return text;
  });
}

/** Lengths are log-normal, as human genes' are: half have under 60 variants, and one in a hundred over 1,000. */
function writeGenes(path) {
  const random = new Random('genes');
  const genes = Array.from({ length: CHROMOSOMES * GENES }, (_, gene) => {
    const start = 1 + random.below(VARIANTS * SPACING);
    const length = Math.min(2e6, Math.round(35_000 * Math.exp(1.2 * random.normal())));
    return `${1 + Math.floor(gene / GENES)} ${start} ${start + length} gene${gene}\n`;
  });
  writeFileSync(`${path}.genes.txt`, genes.join(''));
  const pathways = Array.from({ length: PATHWAYS }, (_, pathway) => {
    const members = Array.from(
      { length: Math.round(10 * 50 ** random.uniform()) },
      () => `gene${random.below(genes.length)}`,
    );
    return `pathway${pathway}\t.\t${members.join('\t')}\n`;
  });
  writeFileSync(`${path}.gmt`, pathways.join(''));
}

export async function run({ folder, only }) {
  const name = `panel${CHROMOSOMES}`;
  const path = join(folder, name);
  await once(folder, name, async () => {
    await pipeline(bedBytes(), createWriteStream(`${path}.bed`));
    await pipeline(
      lines('', ({ chrom, id, pos }) => `${chrom}\t${id}\t0\t${pos}\tG\tA\n`),
      createWriteStream(`${path}.bim`),
    );
    writeFileSync(`${path}.fam`, Array.from({ length: PEOPLE }, (_, at) => `p${at} p${at} 0 0 0 -9\n`).join(''));
    await pipeline(gwasRows(3), createGzip({ level: 1 }), createWriteStream(`${path}.gwas.gz`));
    writeGenes(path);
  });
  const panel = `--geno ${name}.bed --genes ${name}.genes.txt`;
  const scan = (tests) =>
    `scan --sumstats ${name}.gwas.gz ${panel} --threads 2 --tests ${tests} --out ${name}.${tests}.tsv`;
  const commands = {
    'scan --tests ssq': scan('ssq'),
    'scan --tests omni': scan('omni'),
    'scan --tests dc': scan('dc'),
    [`enrich, ${PATHWAYS} pathways`]: `enrich ${name}.ssq.tsv ${panel} --pathways ${name}.gmt --out ${name}.pathways.tsv`,
  };
  const sizes = `${CHROMOSOMES * GENES} genes, ${CHROMOSOMES * VARIANTS} variants, ${4 * CHROMOSOMES * VARIANTS} rows`;
  const row = table(sizes, 'Wall (s)', 'CPU (s)', 'Peak (MiB)');
  for (const [label, flags] of Object.entries(commands)) {
    if (only && !only.test(label)) continue;
    const { wall, cpu, megabytes } = await cauchyflow(folder, flags);
    row(`\`${label}\``, wall.toFixed(0), cpu.toFixed(0), megabytes.toFixed(0));
  }
}

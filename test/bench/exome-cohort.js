import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../dist/src/stats/random.js';
import { once } from './measure.js';
import { SparsePgenWriter } from './write-sparse-pgen.js';

const VARIANTS_PER_GENE = 400;
const COVARIATES = 10;
const MISSING = 3;

/** Fills in `calls`, and gives the samples that it set and the number of alleles. */
function drawVariant(random, calls) {
  const count = calls.length;
  const isCommon = random.uniform() < 0.01;
  const copies = Math.floor(
    isCommon ? 2 * count * (0.01 + 0.39 * random.uniform()) : Math.min(random.uniform() ** -1.1, count / 50),
  );
  const samples = [];
  for (let left = copies; left > 0; ) {
    const sample = random.below(count);
    if (calls[sample] === 0) samples.push(sample);
    // A haplotype carries the allele once.
    else if (calls[sample] === 2 || random.uniform() < 0.5) continue;
    calls[sample]++;
    left--;
  }
  for (let left = random.uniform() < 0.1 ? count / 1000 : 0; left >= 1; left--) {
    const sample = random.below(count);
    if (calls[sample] !== 0) continue;
    calls[sample] = MISSING;
    samples.push(sample);
  }
  return { samples: Int32Array.from(samples).sort(), copies };
}

function writeSamples(random, load, write) {
  const names = Array.from({ length: COVARIATES }, (_, at) => `c${at}`);
  const [ids, traits, covariates] = [['#FID\tIID'], ['FID\tIID\tquant\tbinary'], [`FID\tIID\t${names.join('\t')}`]];
  load.forEach((own, sample) => {
    const id = `s${sample}\ts${sample}`;
    const values = names.map(() => random.normal());
    const drift = 0.3 * (values[0] - values[1]);
    const isCase = random.uniform() < 1 / (1 + Math.exp(3 - drift - 3 * own));
    ids.push(id);
    traits.push(`${id}\t${(drift + own + random.normal()).toPrecision(6)}\t${Number(isCase)}`);
    covariates.push(`${id}\t${values.map((value) => value.toPrecision(6)).join('\t')}`);
  });
  write('psam', ids);
  write('pheno.tsv', traits);
  write('covar.tsv', covariates);
}

function writeExome(prefix, sampleCount, geneCount) {
  const random = new Random('exome', sampleCount);
  const write = (ending, lines) => writeFileSync(`${prefix}.${ending}`, `${lines.join('\n')}\n`);
  const pgen = new SparsePgenWriter(`${prefix}.pgen`, sampleCount, geneCount * VARIANTS_PER_GENE);
  const [calls, load] = [new Uint8Array(sampleCount), new Float64Array(sampleCount)];
  const [variants, annotations, sets] = [['#CHROM\tPOS\tID\tREF\tALT'], [], []];
  let rareEntries = 0;
  for (let gene = 0; gene < geneCount; gene++) {
    const names = [];
    const affected = new Set();
    for (let at = 0; at < VARIANTS_PER_GENE; at++) {
      const position = 100_000 * gene + 10 * at + 10;
      const { samples, copies } = drawVariant(random, calls);
      pgen.add(samples, calls);
      const draw = random.uniform();
      const [category, harm] = draw < 0.08 ? ['LoF', 1] : draw < 0.68 ? ['missense', 0.2] : ['synonymous', 0];
      const acts = gene % 10 === 0 && copies < sampleCount / 500 && random.uniform() < harm;
      for (const sample of samples) {
        if (acts && calls[sample] !== MISSING) affected.add(sample);
        calls[sample] = 0;
      }
      if (copies <= sampleCount / 50) rareEntries += samples.length;
      names.push(`1:${position}:G:A`);
      variants.push(`1\t${position}\t${names[at]}\tG\tA`);
      annotations.push(`${names[at]}\tgene${gene}\t${category}`);
    }
    sets.push(`gene${gene}\t1\t${100_000 * gene + 10}\t${names}`);
    for (const sample of affected) load[sample] += 7 / Math.sqrt(affected.size);
  }
  pgen.close();
  write('pvar', variants);
  write('anno', annotations);
  write('setlist', sets);
  write('masks', ['lof LoF', 'damaging LoF,missense', 'all LoF,missense,synonymous']);
  write('carriers', [rareEntries / geneCount]);
  writeSamples(random, load, write);
}

/**
 * An exome of 400 variants a gene. Half are singletons and 1% are common, and a tenth miss 0.1% of their calls. Every tenth
 * gene acts on `quant` and on `binary`, which has about 5% cases. Gives the flags of two scans, without their trait.
 */
export async function exomeCohort(folder, samples, genes) {
  const name = `exome${samples}x${genes}`;
  await once(folder, name, () => writeExome(join(folder, name), samples, genes));
  const study = `--geno ${name}.pgen --pheno ${name}.pheno.tsv --covar ${name}.covar.tsv`;
  return {
    oneMask: `${study} --sets ${name}.setlist --max-maf 0.01 --tests burden,skat,skato,cct`,
    sixMasks: `${study} --annotations ${name}.anno --masks ${name}.masks`,
    carriersPerGene: Number(readFileSync(join(folder, `${name}.carriers`), 'utf8')),
  };
}

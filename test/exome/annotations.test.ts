import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { categoryOf, regionOf } from '../../src/annotations/annotations.js';
import { EntryTable } from '../../src/annotations/entry-table.js';
import { loadMaskedSets, reportMatches } from '../../src/annotations/load-masked-sets.js';
import { readAnnotations } from '../../src/annotations/read-annotations.js';
import { SILENT } from '../../src/log.js';
import { variantTable } from '../sets/variant-table.js';
import { hasShared, scratchFolder, shared } from '../shared-data.js';

const folder = scratchFolder();
let files = 0;
function file(...lines) {
  const path = join(folder, `file${files++}`);
  writeFileSync(path, `${lines.join('\n')}\n`);
  return path;
}
const vcf = (key, format, ...records) =>
  file(
    `##INFO=<ID=${key},Number=.,Type=String,Description="${format}">`,
    '#CHROM\tPOS\tID\tREF\tALT\tINFO',
    ...records.map((record) => `1 ${record.replace(/ (?=\S+$)/, ` AC=1;${key}=`)}`.replaceAll(' ', '\t')),
  );

/** Gives, for `chrom pos id ref alt`, each gene's category. */
async function read(path, field = undefined) {
  const messages = [];
  const log = { info: () => {}, warn: (message) => messages.push(message) };
  const annotations = await readAnnotations([path], { bytes: 2 ** 20, log, field });
  const { genes, regions, categories } = annotations;
  const of = (text) =>
    Object.fromEntries(
      (annotations.find(variantTable(text), 0)?.annotations ?? [])
        .filter((one) => regionOf(one) > 0)
        .map((one) => [genes[regions[regionOf(one)].gene].name, categories[categoryOf(one)]]),
    );
  return { of, messages };
}

describe('consequences', () => {
  it("gives each allele and gene the worst of VEP's terms", async () => {
    const { of, messages } = await read(
      vcf(
        'CSQ',
        'Format: Allele|Consequence|SYMBOL|Gene',
        '10 rs1 A C,G,T C|intron_variant|X|E1,C|splice_region_variant&missense_variant|X|E1,C|synonymous_variant|Y|E2,G|stop_gained|X|E1',
        '20 . GAA GA,G,GAAA A|frameshift_variant|X|E1,-|intron_variant|X|E1,AAA|stop_lost||E3',
        '30 . CA TA,C TA|missense_variant|X|E1,C|frameshift_variant|X|E1',
        '40 . A AA,* A|frameshift_variant|X|E9',
        '50 . A C C|missense_variant|X|E1,G|stop_gained|X|E1',
      ),
    );
    expect(of('chr1 10 rs1 A C')).toEqual({ X: 'missense_variant', Y: 'synonymous_variant' });
    expect(of('1 10 rs1 G A')).toEqual({ X: 'stop_gained' });
    expect(of('1 10 1:10:A:G A T')).toEqual({});
    expect(['GA', 'G', 'GAAA'].map((alt) => of(`1 20 . GAA ${alt}`))).toEqual([
      { X: 'frameshift_variant' },
      { X: 'intron_variant' },
      { E3: 'stop_lost' },
    ]);
    expect([of('1 30 . CA TA').X, of('1 30 . CA C').X]).toEqual(['missense_variant', 'frameshift_variant']);
    expect([of('1 40 . A AA'), of('1 40 . A *')]).toEqual([{ X_E9: 'frameshift_variant' }, {}]);
    expect(of('1 50 . A C')).toEqual({ X: 'missense_variant' });
    expect(messages).toEqual([expect.stringContaining('1 consequences in CSQ are of alleles that their records lack')]);
  });

  it('prefers ALLELE_NUM, where two alleles are spelt alike', async () => {
    const format = 'Format: Allele|Consequence|Gene|ALLELE_NUM';
    const { of } = await read(vcf('CSQ', format, '5 . GAAA GAA,G -|frameshift_variant|X|1,-|inframe_deletion|X|2'));
    expect([of('1 5 . GAAA GAA').X, of('1 5 . GAAA G').X]).toEqual(['frameshift_variant', 'inframe_deletion']);
  });

  it("follows bcftools' changes and pointers", async () => {
    const { of, messages } = await read(
      vcf(
        'BCSQ',
        "Format: '[*]consequence|gene|transcript|biotype[|strand|amino_acid_change|dna_change]' or",
        '7 . G A 3_prime_utr|X|t2|protein_coding,@8',
        '8 . C T,G stop_gained|X|t|protein_coding|-|3Q>3*|7G>A+8C>T+90A>C,*synonymous|X|t|protein_coding|-|3Q|8C>G',
        '90 . A C @8,missense|X|t|protein_coding|-|9Q>9P|90A>C',
        '95 . A C,G splice_donor|X|t|protein_coding',
      ),
    );
    expect(['7 . G A', '8 . C T', '8 . C G', '90 . A C', '95 . A G'].map((site) => of(`1 ${site}`).X)).toEqual([
      'stop_gained',
      'stop_gained',
      'synonymous_variant',
      'missense_variant',
      'splice_donor_variant',
    ]);
    expect(messages).toEqual([expect.stringContaining("do not say which of a site's alleles")]);
  });

  it("places the indels of VEP's table", async () => {
    const { of } = await read(
      file(
        '#Uploaded_variation\tLocation\tAllele\tGene\tConsequence\tExtra',
        'rs1\t1:10\tC\tE1\tmissense_variant,splice_region_variant\tIMPACT=MODERATE;SYMBOL=X',
        'rs1\t1:10\tG\tE1\tstop_gained\tSYMBOL=X',
        '.\t1:21-23\t-\tE1\tinframe_deletion\tSYMBOL=X',
        '.\t1:20-21\tT\tE1\tframeshift_variant\tSYMBOL=X',
      ),
    );
    expect(
      ['10 rs1 A C', '10 rs1 G A', '20 . CAAG C', '20 . C CT', '20 . CA C'].map((site) => of(`1 ${site}`).X),
    ).toEqual(['missense_variant', 'stop_gained', 'inframe_deletion', 'frameshift_variant', undefined]);
  });
});

describe.skipIf(!hasShared)('public annotation files', () => {
  const WORST_FIRST = ['splice_acceptor', 'splice_donor', 'stop_gained', 'frameshift', 'start_lost', 'missense'];

  it.each([
    ['chr15.phase3_integrated.vcf.gz', 'CSQ'],
    ['chr4.phase3_integrated.vcf.gz', 'CSQ'],
    ['ann-and-csq.vcf', 'ANN'],
  ])('agrees with every record of %s', async (name, key) => {
    const path = shared('data/annotated', name);
    const { of, messages } = await read(path);
    const text = String(name.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path));
    let checked = 0;
    for (const line of text.split('\n').filter((line) => /^\w/.test(line))) {
      const [chrom, pos, id, ref, alts, , , info] = line.split('\t', 8);
      const entries = info
        .split(`;${key}=`)[1]
        .split(';')[0]
        .split(',')
        .map((entry) => entry.split('|'));
      const trims = key === 'CSQ' && alts.split(',').some((alt) => alt.length !== ref.length);
      for (const alt of alts.split(',')) {
        const spelt = trims ? alt.slice(1) || '-' : alt;
        const own = entries.filter((parts) => parts[0] === spelt && parts[4] && parts[1] !== 'intergenic_region');
        const found = of(`${chrom} ${pos} ${id} ${ref} ${alt}`);
        expect(Object.keys(found).sort()).toEqual([...new Set(own.map((parts) => parts[3]))].sort());
        for (const [gene, category] of Object.entries(found)) {
          const terms = own
            .filter((parts) => parts[3] === gene)
            .map((parts) => parts[1])
            .join('&');
          const worst = WORST_FIRST.find((term) => terms.includes(term));
          if (worst) expect(category).toContain(worst);
          else expect(terms.replace('non_coding_exon', 'non_coding_transcript_exon')).toContain(category);
          checked++;
        }
      }
    }
    expect(checked).toBeGreaterThan(200);
    expect(messages).toEqual([]);
  });

  it('reads the other forms', async () => {
    const at = async (path, variant, field) => (await read(shared('data', path), field)).of(variant);
    expect(await at('annotated/ann-and-csq.vcf', '1 10172 . CCCTAA CA', 'CSQ')).toEqual({
      DDX11L1: 'upstream_gene_variant',
      WASH7P: 'downstream_gene_variant',
    });
    const csq = await read(shared('data/annotated/comphet.csq.vcf'));
    expect(['6 63280472 . G A', '16 788413 . C CCCCGGCCCG', '16 793183 . G A'].map(csq.of)).toEqual([
      { LGSN: '3_prime_UTR_variant' },
      { CHTF18: 'inframe_insertion' },
      { CHTF18: 'missense_variant' },
    ]);
    expect(await at('annotated/test_vep.tsv', '3 10151779 rs337 C T')).toEqual({
      ENSG00000287086: 'intron_variant',
      ENSG00000134086: '3_prime_UTR_variant',
    });
    const groups = 'saige-example/group_new_chrposa1a2';
    expect(await at(`${groups}.txt`, '1 51 rs51 A C')).toEqual({ GENE2: 'missense', GENE3: 'intergenic' });
    expect(await at(`${groups}_withWeights.txt`, '1 10 rs10 A C')).toEqual({ GENE1: 'lof' });
    for (const name of ['annotations', 'annotationsV2']) {
      const path = shared(`data/regenie-example/example_3chr.${name}`);
      const { of } = await read(path);
      for (const cells of String(readFileSync(path))
        .trim()
        .split('\n')
        .map((line) => line.split('\t')))
        expect(of(`1 1 ${cells[0]}`)).toEqual({ [cells[1]]: cells.at(-1) });
    }
  });
});

describe('masks of sets', () => {
  const annotations = file('a G1 LoF', 'b G1 missense', 'b G2 synonymous', 'c G2 LoF', 'gone G2 LoF');
  const variants = variantTable('1 1 a', '1 2 b', '1 3 c', '1 4 d');
  async function masksOf(options) {
    const sets = await loadMaskedSets({ annotations, ...options }, SILENT);
    const found = {};
    for (const [row, id] of variants.id.entries())
      for (const set of sets.setsOf(variants, row))
        for (const mask of new Set(sets.classify(variants, row, set).masks)) {
          const key = `${sets.definitions[set].name} ${sets.masksOf(set)[mask].name}`;
          found[key] = (found[key] ?? '') + id;
        }
    return found;
  }

  it("takes a variant's category in the set's own gene", async () => {
    const expected = {
      'G1 lof': 'a',
      'G1 lof_missense': 'ab',
      'G2 lof': 'c',
      'G2 lof_missense': 'c',
      'G2 synonymous': 'b',
    };
    expect(await masksOf({})).toEqual(expected);
    expect(await masksOf({ genes: ['G1', 'G2'].map((name) => ({ name, chrom: '1', start: 1, end: 9 })) })).toEqual(
      expected,
    );
    expect(
      await masksOf({
        pathways: { P: ['G1', 'G2'], Q: ['G2'] },
        masks: { M: ['missense'], S: ['synonymous', 'control'] },
      }),
    ).toEqual({ 'P M': 'b', 'Q S': 'b' });
  });

  it("makes a mask of each of a user's own categories, and of each domain", async () => {
    expect(await masksOf({ annotations: file('a G N-end del(5/5)>=0.9', 'b G C-end del(5/5)>=0.9') })).toEqual({
      'G del(5/5)>=0.9': 'ab',
      'G del(5/5)>=0.9.N-end': 'a',
      'G del(5/5)>=0.9.C-end': 'b',
    });
  });

  it('lists the categories when a mask names another', async () => {
    await expect(masksOf({ masks: file('M1 LoF,misense') })).rejects.toThrow(
      /"misense".*They have LoF, missense, synonymous/,
    );
  });

  it('logs each category, and what matched nothing, once however often the variants pass', async () => {
    const sets = await loadMaskedSets({ annotations }, SILENT);
    for (const row of [0, 1, 2, 3, 0, 1, 2, 3]) sets.enrol(variants, row);
    const messages = [];
    reportMatches(sets.matches, { info: (message) => messages.push(message), warn: () => {} }, true);
    expect(messages.join(' ')).toMatch(
      /LoF 2, missense 1, synonymous 1\. 1 of the 5 annotations matched no variant, such as gone\. 1 of the 4 variants have no annotation, such as d\./,
    );
  });
});

it('finds the same entries in memory and on disk', () => {
  for (const budget of [2 ** 30, 0]) {
    const table = new EntryTable(budget, folder);
    for (let key = 0; key < 150_000; key++) table.add(`1:${key}:A:C`, key);
    for (let key = 0; key < 150_000; key += 3) table.add(`1:${key}:A:C`, 2 * key);
    table.seal((value, previous) => value !== previous);
    expect(table.size).toBe(199_999);
    for (let key = 1; key < 160_000; key += 61) {
      const values = [];
      table.find(`1:${key}:A:C`, values);
      expect(values).toEqual(key >= 150_000 ? [] : key % 3 === 0 ? [key, 2 * key] : [key]);
    }
    table.close();
  }
});

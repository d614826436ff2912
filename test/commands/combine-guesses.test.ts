import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { combine } from '../../commands/combine.ts';
import { Repeats } from '../../src/summary/repeats.ts';
import { variantTable } from '../sets/variant-table.ts';
import { asText, fileSaver, recordingLog } from '../tables/saved-files.ts';

const save = fileSaver();
const PS = [1e-8, 0.25, 0.5, 0.031, 0.75, 0.125];
const VARIANTS = PS.map((p, at) => ({ chrom: at < 3 ? 1 : 2, pos: 100000 * (1 + (at % 3)), id: `rs${at + 1}`, p }));
const table = (header, cells) => asText([header.split(' '), ...VARIANTS.map(cells)]);
const CLEAN = table('CHROM POS ID P', ({ chrom, pos, id, p }) => [chrom, pos, id, p]);
const GENES = '1 50000 350000 GA\n2 50000 350000 GB\n';

const cauchy = (ps, weights = ps.map(() => 1)) =>
  Math.atan2(
    weights.reduce((sum, weight) => sum + weight),
    ps.reduce((sum, p, at) => sum + weights[at] / Math.tan(Math.PI * p), 0),
  ) / Math.PI;
const RIGHT = { GA: cauchy(PS.slice(0, 3)), GB: cauchy(PS.slice(3)) };

/** The texts of files stand in place of their paths. */
async function combined(files, options = {}) {
  const log = recordingLog();
  const texts = { pvalues: CLEAN, ...(files.sets ? {} : { genes: GENES }), ...files };
  const paths = Object.fromEntries(Object.entries(texts).map(([option, text]) => [option, save(text)]));
  const { rows, summary } = await combine({ ...paths, ...options, log });
  return { rows, summary, infos: log.infos.join('\n'), warnings: log.warnings.join('\n') };
}

function expectPs({ rows }, expected) {
  expect(rows.map(({ set }) => set)).toEqual(Object.keys(expected));
  for (const { set, p_cct } of rows) expect(Math.log(p_cct)).toBeCloseTo(Math.log(expected[set]), 8);
}

describe('tables of p-values', () => {
  const scaled = (name, scale) => table(`CHROM POS ${name}`, ({ chrom, pos, p }) => [chrom, pos, scale(p)]);
  const named = (name) => table('SNP P', (variant) => [name(variant), variant.p]);
  const vcf = (studies, cell) =>
    `##fileformat=VCFv4.2\n${table(`#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT ${studies}`, ({ chrom, pos, id, p }) => [chrom, pos, id, 'A', 'G', '.', 'PASS', '.', 'ES:LP', ...cell(-Math.log10(p))])}`;

  test.each([
    ['LP', scaled('LP', (p) => -Math.log10(p))],
    ["METAL's log(P)", scaled('log(P)', Math.log10)],
    ['ln_p', scaled('ln_p', Math.log)],
    ['-log10(P)', scaled('-log10(P)', (p) => -Math.log10(p))],
    ['a named scale', scaled('logp', Math.log), { pScale: 'ln' }],
    ['GWAS-VCF', vcf('one', (lp) => [`0.1:${lp}`])],
    ['one study of a GWAS-VCF', vcf('one two', (lp) => ['0.1:3', `0.1:${lp}`]), { trait: 'two' }],
    [
      "Hail's locus",
      table('locus alleles rsid p_value', ({ chrom, pos, id, p }) => [`chr${chrom}:${pos}`, '["A","G"]', id, p]),
    ],
    ['1:100000:D', named(({ chrom, pos }) => `${chrom}:${pos}:D`)],
    ['1:1e+05:A:G', named(({ chrom, pos }) => `${chrom}:${pos / 1e5}e+05:A:G`)],
    [
      'a TEST that names the method',
      table('CHROM POS TEST P', ({ chrom, pos, p }) => [chrom, pos, p < 0.1 ? 'Firth' : 'Score', p]),
    ],
    [
      'a covariate before ADD',
      `CHROM POS TEST P\n${VARIANTS.map(({ chrom, pos, p }) => `${chrom} ${pos} age 1e-30\n${chrom} ${pos} ADD ${p}\n`).join('')}`,
    ],
  ])('%s', async (_, pvalues, options) => expectPs(await combined({ pvalues }, options), RIGHT));

  test('a logarithm of unknown base is refused', () =>
    expect(combined({ pvalues: scaled('logp', Math.log) })).rejects.toThrow(/--p-scale log10 or --p-scale ln/));

  test('a second trait is refused, or left out by name', async () => {
    const pvalues = `${table('CHROM POS Trait P', ({ chrom, pos, p }) => [chrom, pos, 'height', p])}2\t100000\tbmi\t1e-9\n`;
    await expect(combined({ pvalues })).rejects.toThrow(/line 8.*"bmi" here and "height" above.*--trait/);
    expectPs(await combined({ pvalues }, { trait: 'height' }), RIGHT);
  });

  test('a repeated row counts once, and a second p-value draws a warning', async () => {
    const repeated = await combined({ pvalues: `${CLEAN}chr1\t100000\trs1\t1.0E-8\n` });
    expectPs(repeated, RIGHT);
    expect(repeated.summary.droppedVariants).toEqual({ 'repeated row': 1 });
    expect((await combined({ pvalues: `${CLEAN}1\t100000\trs1\t0.3\n` })).warnings).toMatch(
      /another p-value, such as rs1/,
    );
  });

  test('repeats are those that a Map finds, in any order', () => {
    const row = fc.tuple(fc.constantFrom('1', '2'), fc.nat(6), fc.constantFrom('C', 'G'), fc.nat(1));
    const agrees = (rows, isSorted) => {
      if (isSorted) rows.sort();
      const variants = variantTable(...rows.map(([chrom, pos, alt]) => `${chrom} ${pos + 1} . A ${alt}`));
      const repeats = new Repeats();
      for (const [at, own] of rows.entries()) {
        const earlier = rows.slice(0, at).filter((other) => `${other.slice(0, 3)}` === `${own.slice(0, 3)}`);
        const expected = earlier.some((other) => other[3] === own[3]) ? 'same' : earlier.length ? 'other' : undefined;
        expect(repeats.add(variants, at, -own[3])).toBe(expected);
      }
    };
    fc.assert(fc.property(fc.array(row, { maxLength: 40, size: 'max' }), fc.boolean(), agrees), {
      seed: 1,
      numRuns: 40,
    });
  });

  test('a repeat is found among rows that went to disk', () => {
    const repeats = new Repeats();
    const at = (pos) => repeats.add({ chrom: ['1'], pos: [pos], id: ['.'], ref: ['A'], alt: ['G'] }, 0, -1);
    expect(Array.from({ length: 70_000 }, (_, row) => at(2 * row + 2)).filter(Boolean)).toEqual([]);
    expect([at(2), at(3), at(139_998)]).toEqual(['same', undefined, 'same']);
    repeats.close();
  });

  test('variants without a position are counted apart', async () => {
    const { summary, warnings } = await combined({ pvalues: 'SNP P\nrs1 1e-8\n1:200000 0.25\n3:5 0.5\n' });
    expect(summary.droppedVariants).toEqual({ 'no position': 1, 'in no set': 1 });
    expect(warnings).toMatch(/1 variants have no position.*rs1/);
  });

  test("regenie's 23 is Y where the ID says so, and GWAS-SSF's 25 is MT", async () => {
    const genes = 'X 1 900 GX\nY 1 900 GY\n';
    const pvalues = 'CHROM GENPOS ID LOG10P\n23 100 X:100:A:G 1\n23 150 Y:150:A:G 9\n1 5 2:5:A:G 1\n';
    const result = await combined({ pvalues, genes });
    expectPs(result, { GX: 0.1, GY: 1e-9 });
    expect(result.warnings).toMatch(/another chromosome, such as 2:5:A:G on 1/);
    const byRsid = await combined({ pvalues: 'CHROM GENPOS ID LOG10P\n23 300 rs1 1\n23 150 rs2 9\n', genes });
    expect(byRsid.warnings).toMatch(/start again.*rs2.*regenie writes Y as 23/);
    const ssf = 'chromosome base_pair_location p_value\n23 100 0.1\n25 100 0.01\n';
    expectPs(await combined({ pvalues: ssf, genes: 'X 1 900 GX\nMT 1 900 GM\n' }), { GX: 0.1, GM: 0.01 });
  });
});

describe('genes, sets and pathways', () => {
  const feature = (chrom, id, name) =>
    `chr${chrom}\tsrc\tgene\t50000\t350000\t.\t+\t.\tgene_id "${id}"; gene_name "${name}";\n`;
  const GTF = feature(1, 'ENSG01.1', 'Y_RNA') + feature(2, 'ENSG02.1', 'Y_RNA');

  test.each([
    { genes: 'Chr Start End Strand Label\n1 50000 350000 + GA\n2 50000 350000 - GB\n' },
    { genes: '1 50000 350000 + ENSG01 GA\n2 50000 350000 + ENSG02 GB\n' },
    { genes: '1 50000 350000 protein_coding GA\n2 50000 350000 lncRNA GB\n' },
    { sets: 'GA 1:50000-150000,1:150001-350000\nGB 2:50000-350000\n' },
    { sets: 'GA 1:50000-150000;1:150001-350000\nGB 2:50000-150000;2:150001-350000\n' },
    { sets: asText(VARIANTS.map(({ chrom, pos }) => [chrom === 1 ? 'GA' : 'GB', chrom, pos, 'A', 'G', 1])) },
    { sets: asText(VARIANTS.map(({ chrom, id }) => [id, chrom === 1 ? 'GA' : 'GB'])) },
    { sets: table('gene chr pos', ({ chrom, pos }) => [chrom === 1 ? 'GA' : 'GB', chrom, pos]) },
  ])('%j', async (files) => expectPs(await combined(files), RIGHT));

  test.each(['NA 50000 350000 GA', '#REF! 50000 350000 GA', '1 5000O 350000 GA'])('a first row %j is no title', (row) =>
    expect(combined({ genes: `${row}\n${GENES}` })).rejects.toThrow(/line 1.*does not fit/),
  );

  test('strands are never names', () =>
    expect(combined({ genes: '1 50000 350000 +\n2 50000 350000 -\n' })).rejects.toThrow(/column 4 holds strands/));

  test('genes that share a symbol stay apart, and a pathway may name one or all', async () => {
    expectPs(await combined({ genes: GTF }), { Y_RNA_ENSG01: RIGHT.GA, Y_RNA_ENSG02: RIGHT.GB });
    const pathways = 'one\tx\tENSG02\nall\tx\tY_RNA\n';
    expectPs(await combined({ genes: GTF, pathways }), { one: RIGHT.GB, all: cauchy(PS) });
    const { rows } = await combined({ genes: GTF + feature('X', 'ENSG03', 'SHOX') + feature('Y', 'ENSG04', 'SHOX') });
    expect(rows.slice(2).map(({ set }) => set)).toEqual(['SHOX']);
  });

  test('a name on two chromosomes, and one that is a date, draw warnings', async () => {
    const { warnings } = await combined({ genes: GENES.replace(/G[AB]/g, '1-Mar') });
    expect(warnings).toMatch(/several chromosomes \(1-Mar\).*\n.*dates \(1-Mar\)/);
  });

  test("MAGMA's set annotation keeps its first gene, and a GMT file's description is none", async () => {
    expectPs(await combined({ pathways: 'both GA GB\none GB\n' }), { both: cauchy(PS), one: RIGHT.GB });
    expectPs(await combined({ pathways: 'GA\tGA\tGB\n' }), { GA: RIGHT.GB });
  });

  const GROUP = 'GA var rs1 rs2 rs3\nGA weight 1 2 3\nGB var rs2 rs3 rs4\nGB weight 5 NA 1\n';

  test.each([GROUP, 'set ID weight\nGA rs1 1\nGA rs2 2\nGA rs3 3\nGB rs2 5\nGB rs3 NA\nGB rs4 1\n'])(
    'each set has its own weights in %j',
    async (weights) => {
      const result = await combined({ sets: GROUP, weights });
      expectPs(result, { GA: cauchy(PS.slice(0, 3), [1, 2, 3]), GB: cauchy([PS[1], PS[3]], [5, 1]) });
      expect(result.warnings).toBe('');
    },
  );

  test('weights that go unused are named', async () =>
    expect((await combined({ sets: GROUP })).warnings).toMatch(/also holds weights.*add --weights/));
});

test('the run record and the report say what was read', async () => {
  const [out, report] = ['.tsv', '.html'].map((ending) => save('') + ending);
  await combined({ pvalues: `${CLEAN}1\t100000\trs1\t1e-8\n` }, { out, report, window: 1 });
  const record = JSON.parse(readFileSync(`${out}.run.json`, 'utf8'));
  expect(record).toMatchObject({
    formatVersion: 1,
    options: { window: 1 },
    statuses: { ok: 2 },
    summary: { rowsRead: 7 },
  });
  expect(record.inputs.map(({ option, sha256 }) => [option, sha256.length])).toEqual([
    ['pvalues', 64],
    ['genes', 64],
  ]);
  const { data } = await (await import('../../src/report/gather-report.ts')).gatherReport(out);
  expect(data.run[0].facts).toContainEqual(['Left out: repeated row', '1']);
  expect(data.warnings.join()).toMatch(/Each counts once/);
  expect(readFileSync(report, 'utf8')).toMatch(/^<!doctype html>/i);
});

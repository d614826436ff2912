import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { chromiumPath } from '../report/browser.js';
import {
  cauchyflow,
  factsOf,
  IMAGE,
  openSet,
  PHONE,
  region,
  report,
  rowsOf,
  SCRIPT,
  setNames,
  visitor,
} from '../report/visits.js';
import { readTsv, scratchFolder } from '../shared-data.js';

const folder = scratchFolder();
const inFolder = (name) => join(folder, name);
const VCF = 'data-samples/exome/exome.vcf.gz';
const EXOME = ['--geno', VCF, '--pheno=data-samples/exome/traits.tsv', '--covar-names=age,sex', '--threads=1'];
const PANEL = ['--geno=data-samples/cohort.parquet', '--genes=data-samples/genes.txt'];
const COHORT = [...PANEL, '--pheno=data-samples/traits.tsv', '--trait=height', '--threads=1'];

function run(command, name, ...flags) {
  const out = inFolder(`${name}.tsv`);
  cauchyflow(command, ...flags, '--out', out, '--report', `${out}.html`);
  return { out, html: `${out}.html`, rows: readTsv(out) };
}

const numbersIn = (text) =>
  text
    .replaceAll('−', '-')
    .match(/-?[\d.]+(e-?\d+)?/g)
    .map(Number);
const expectThreeDigits = (shown, value) => expect(Math.abs(shown / value - 1)).toBeLessThan(0.006);

/** The pixels are the values on some linear scale that runs in this direction. */
function expectLinear(pixels, values, direction) {
  expect(pixels).toHaveLength(values.length);
  const [low, high] = [Math.min(...values), Math.max(...values)].map((value) => values.indexOf(value));
  const slope = (pixels[high] - pixels[low]) / (values[high] - values[low]);
  expect(Math.sign(slope)).toBe(direction);
  for (const [at, value] of values.entries())
    expect(pixels[at]).toBeCloseTo(pixels[low] + slope * (value - values[low]), 1);
}

const methodOf = (page) => page.locator('.masthead .note').allTextContents();

describe.skipIf(!chromiumPath && !process.env.CI)('the reports of real runs in Chromium', () => {
  const visit = visitor();

  describe('with masks', () => {
    const flags = [...EXOME, '--annotations', VCF, '--follow-up=1e-4'];
    let scan;
    beforeAll(() => {
      scan = run('scan', 'exome', ...flags, '--variants-out', inFolder('variants.tsv'));
    });

    test('a gene is one point, and the control has its own curve', () =>
      visit(scan.html, async (page) => {
        const own = scan.rows.filter(({ trait }) => trait === 'ldl');
        expect((await factsOf(page))['Sets tested']).toBe(String(new Set(own.map(({ set }) => set)).size));
        expect(await page.locator('.warnings').count()).toBe(0);
        expect(await page.getByLabel('Test', { exact: true }).locator('option').allTextContents()).toEqual([
          'Omnibus',
          'Carriers',
        ]);
        const controls = own.filter(({ mask, status }) => mask === 'synonymous.0.01' && status === 'ok');
        const [best] = controls.sort((a, b) => a.p_omni - b.p_omni);
        const plot = region(page, 'QQ plot');
        await plot.getByText('Synonymous').waitFor();
        const [, x, y] = /M([\d.]+) ([\d.]+)/.exec(await plot.locator('.control path').getAttribute('d'));
        await plot.locator('svg').hover({ position: { x: +x, y: +y } });
        const [name, p] = (await plot.locator('.tip').textContent()).split('Control: p = ');
        expect(name).toBe(best.set);
        expectThreeDigits(Number(p), best.p_omni);
      }));

    test.each([
      ['GENE4', 'ldl', 'Effect (95% CI)', (beta) => beta],
      ['GENE17', 'disease', 'Odds ratio (95% CI)', Math.exp],
    ])('%s opens to its masks’ effects and its variants', (gene, traitName, heading, scale) =>
      visit(scan.html, async (page) => {
        const isOwn = ({ set, trait }) => set === gene && trait === traitName;
        await page.getByLabel('Trait', { exact: true }).selectOption(traitName);
        const dialog = await openSet(page, gene);
        const masks = scan.rows.filter((row) => isOwn(row) && row.mask !== 'combined' && row.status === 'ok');
        const ends = masks.map((row) => [0, -1.96, 1.96].map((z) => +row.beta_carriers + z * row.se_carriers));
        const shown = await rowsOf(region(dialog, 'Masks'));
        expect(shown.map((row) => row.Mask)).toEqual(
          masks.map(({ mask, control }) => (+control ? `${mask} control` : mask)),
        );
        for (const [at, row] of shown.entries())
          for (const [end, value] of numbersIn(row[heading]).entries()) expectThreeDigits(value, scale(ends[at][end]));

        const intervals = region(dialog, 'Effects of the masks').locator('.interval');
        await intervals.first().waitFor({ state: 'attached' });
        const pixels = await intervals.evaluateAll((lines) =>
          lines.flatMap(({ x1, x2 }) => [x1.baseVal.value, x2.baseVal.value]),
        );
        expectLinear(
          pixels,
          ends.flatMap(([, low, high]) => [low, high]),
          1,
        );

        const variants = readTsv(inFolder('variants.tsv')).filter((row) => isOwn(row) && row.mask === 'combined');
        const circles = region(dialog, 'Variants along the gene').locator('circle');
        await circles.first().waitFor();
        const centres = await circles.evaluateAll((all) =>
          all.reverse().map(({ cx, cy }) => [cx.baseVal.value, cy.baseVal.value]),
        );
        expectLinear(
          centres.map(([x]) => x),
          variants.map(({ pos }) => +pos),
          1,
        );
        expectLinear(
          centres.map(([, y]) => y),
          variants.map(({ z }) => +z),
          -1,
        );
        await dialog.getByRole('button', { name: `Show all ${variants.length}` }).click();
        const listed = await rowsOf(region(dialog, 'Variants of its masks'));
        expect(listed.map((row) => [row.Variant, row.Category])).toEqual(
          variants.map((row) => [row.variant, row.category]),
        );
        expect((await factsOf(region(dialog, 'What drove it')))['Best mask']).toBe(scan.rows.findLast(isOwn).best_mask);
      }),
    );

    test('merged shards give the same page', () => {
      const parts = [1, 2].map((shard) => inFolder(`part${shard}.parquet`));
      for (const [at, out] of parts.entries()) cauchyflow('scan', ...flags, `--shard=${at + 1}/2`, '--out', out);
      const dataOf = ({ html }) => {
        const packed = /application\/gzip">([^<]+)/.exec(readFileSync(html, 'utf8'))[1];
        return { ...JSON.parse(gunzipSync(Buffer.from(packed, 'base64'))), title: '' };
      };
      expect(dataOf(run('merge', 'merged', ...parts))).toEqual(dataOf(scan));
    });

    test('names of masks and categories stay text, and a phone holds them', () => {
      const results = inFolder('renamed.tsv');
      for (const ending of ['', '.run.json']) {
        const text = readFileSync(scan.out + ending, 'utf8');
        writeFileSync(
          results + ending,
          text.replaceAll('lof.0.01', IMAGE).replaceAll('stop_gained', () => SCRIPT),
        );
      }
      return visit(
        report(results),
        async (page) => {
          const dialog = await openSet(page, 'GENE4');
          await region(dialog, 'Variants along the gene').getByText(SCRIPT).waitFor();
          expect((await rowsOf(region(dialog, 'Masks'))).map((row) => row.Mask)).toContain(IMAGE);
          const spills = await page
            .locator('html, dialog, .fitted')
            .evaluateAll((all) => all.map((box) => box.scrollWidth - box.clientWidth));
          expect(new Set(spills)).toEqual(new Set([0]));
        },
        PHONE,
      );
    });

    test('and kinship', () => {
      const ids = readTsv('data-samples/exome/traits.tsv')
        .map((row) => row.IID)
        .slice(0, 200);
      const pairs = ids.slice(100).map((id, at) => `${ids[at]}\t${id}\t0.25\n`);
      writeFileSync(inFolder('pairs.kin0'), `ID1\tID2\tKinship\n${pairs.join('')}`);
      const { html } = run(
        'scan',
        'related',
        ...flags,
        '--trait=disease',
        '--chr=2',
        '--kinship',
        inFolder('pairs.kin0'),
      );
      return visit(html, async (page) => {
        expect(await factsOf(region(page, 'The run'))).toMatchObject({
          Law: 'asymptotic',
          'Samples with relatives': '200',
        });
        await region(await openSet(page, 'GENE17'), 'Effects of the masks')
          .getByText('Odds ratio')
          .waitFor();
      });
    });
  });

  test('a hit of omni shows what drove it, and its variants without dc', () => {
    const { html, rows } = run('scan', 'omni', ...COHORT, '--chr=2', '--tests=omni,ssq,ridge,pairs', '--seed=7');
    const hit = rows.find(({ set }) => set === 'GENE54');
    return visit(html, async (page) => {
      expect(await methodOf(page)).toEqual(['exact law · seed 7']);
      const listed = (await rowsOf(region(page, 'Sets'))).find((row) => row.Set === hit.set);
      for (const [name, column] of Object.entries({
        Omnibus: 'omni',
        'Sum of squares': 'ssq',
        Ridge: 'ridge',
        Pairs: 'pairs',
      }))
        expectThreeDigits(Number(listed[`${name} p`]), hit[`p_${column}`]);
      expect(listed['Omnibus part'].toLowerCase()).toBe(hit.omni_part);
      const dialog = await openSet(page, hit.set);
      expect(Object.values(await factsOf(region(dialog, 'What drove it')))).toContain(
        hit.omni_variants.replace(',', ', '),
      );
      const variants = await rowsOf(region(dialog, 'Variants that drive it'));
      expect(variants).toHaveLength(10);
      expect(Object.keys(variants[0])).toEqual(['Variant', 'z', 'Position', 'Ref / alt']);
      expect(variants[0].Variant).toBe(hit.lead_variant);
    });
  });

  test('summary statistics, and their pathways', async () => {
    const gwas = inFolder('gwas.tsv');
    cauchyflow('scan', ...COHORT, '--tests=cct', '--gwas-out', gwas);
    const genes = run(
      'scan',
      'summary',
      ...PANEL,
      '--sumstats',
      gwas,
      '--tests=dc,omni,ssq',
      '--splits=3',
      '--threads=1',
    );
    await visit(genes.html, async (page) => {
      expect(await methodOf(page)).toEqual(['asymptotic law · seed 1 · 3 splits']);
      const dialog = await openSet(page, (await setNames(page))[0]);
      await region(dialog, 'From split to split').locator('svg').waitFor();
      expect(await region(dialog, 'Variants that drive it').textContent()).toContain('in the GWAS');
    });
    const pathways = run(
      'enrich',
      'pathways',
      genes.out,
      ...PANEL,
      '--pathways=data-samples/pathways.gmt',
      '--test=ssq',
    );
    await visit(pathways.html, async (page) => {
      expect(await methodOf(page)).toEqual([]);
      const [first] = await rowsOf(region(page, 'Sets'));
      const row = pathways.rows.find(({ set }) => set === first.Set);
      expectThreeDigits(Number(first['Competitive p']), row.p_competitive);
      expect((await rowsOf(region(await openSet(page, first.Set), 'Leading genes')))[0].Gene).toBe(row.lead_gene);
    });
  });

  test('the first release’s results, with the law that made them', () => {
    for (const name of ['results.tsv', 'results.tsv.run.json'])
      cpSync(`test/released/fixtures/0.1.0/${name}`, inFolder(name));
    return visit(report(inFolder('results.tsv')), async (page) => {
      expect(await methodOf(page)).toEqual(['asymptotic law · seed 1 · 2 splits']);
      await region(await openSet(page, (await setNames(page))[0]), 'From split to split')
        .locator('svg')
        .waitFor();
    });
  });
});

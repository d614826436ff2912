import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { chromiumPath } from '../report/browser.js';
import { madeUpRows, writeRecord, writeTsv } from '../report/made-up-results.js';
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
  setRows,
  visitor,
} from '../report/visits.js';
import { readTsv, scratchFolder } from '../shared-data.js';

const folder = scratchFolder();

describe.skipIf(!chromiumPath && !process.env.CI)('the report in Chromium, offline', () => {
  const rows = madeUpRows(20_000, ['height', IMAGE], ['dc', 'skat']);
  const height = rows.filter(({ trait }) => trait === 'height');
  Object.assign(height[900], { set: IMAGE, lead_variant: SCRIPT, p_dc: '3.2e-412', mlog10p_dc: 411.49485 });
  Object.assign(height[9000], { set: SCRIPT, p_dc: 1e-200, mlog10p_dc: 200 });
  Object.assign(height[5], { p_dc: null, mlog10p_dc: null, status: 'no variants' });
  const namesBy = (list, key) =>
    list
      .toSorted((a, b) => key(a) - key(b))
      .slice(0, 15)
      .map(({ set }) => set);
  const visit = visitor();
  let path;

  beforeAll(() => {
    const results = writeTsv(join(folder, 'genes.tsv'), rows);
    writeRecord(results, rows, { warnings: [`Beware of ${IMAGE}.`] });
    path = report(results);
  });

  test('20,000 sets of two traits take under 5 MB', () => {
    expect(statSync(path).size).toBeLessThan(5e6);
  });

  test('searches, sorts and turns pages', () =>
    visit(path, async (page) => {
      expect(await setNames(page)).toEqual(namesBy(height, (row) => -row.mlog10p_dc));
      const cells = await setRows(page).nth(1).locator('td').allTextContents();
      expect(cells.slice(0, 4)).toEqual([SCRIPT, '1.00e-200', '2.00e-196', '1.00e-196']);

      await page.getByRole('button', { name: 'SKAT p' }).click();
      expect(await setNames(page)).toEqual(namesBy(height, (row) => row.p_skat));
      await page.getByRole('button', { name: 'SKAT p' }).click();
      expect(await setNames(page)).toEqual(namesBy(height, (row) => -row.p_skat));
      await page.getByRole('button', { name: 'Next' }).click();
      expect(await page.getByRole('status').textContent()).toBe('16–30 of 20,000 sets');

      await page.getByRole('searchbox').fill(height[5].lead_variant.toUpperCase());
      expect(await setNames(page)).toEqual([height[5].set]);
      expect(await setRows(page).textContent()).toContain('no variants');
      await page.getByRole('searchbox').fill('(nothing');
      expect(await page.getByRole('status').textContent()).toBe('No set matches');
    }));

  test('switches trait and test', () =>
    visit(path, async (page) => {
      await page.getByLabel('Trait', { exact: true }).selectOption(IMAGE);
      await page.getByLabel('Test', { exact: true }).selectOption('SKAT');
      const own = rows.filter(({ trait }) => trait === IMAGE);
      expect(await setNames(page)).toEqual(namesBy(own, (row) => row.p_skat));
      const [tested, hits, , inflation] = await page.locator('.headline dd').allTextContents();
      expect([tested, hits]).toEqual(['20,000', String(own.filter((row) => row.p_skat <= 2.5e-6).length)]);
      expect(Number(inflation)).toBeCloseTo(1, 1);
    }));

  test('opens a set from the table and from the plot, with its names as text', () =>
    visit(path, async (page) => {
      expect(await page.locator('.warnings li').textContent()).toBe(`Beware of ${IMAGE}.`);
      await region(page, 'Sets').getByRole('button', { name: IMAGE }).click();
      const dialog = page.getByRole('dialog');
      expect(await dialog.locator('h1').textContent()).toBe(IMAGE);
      expect(await dialog.locator('dd').first().textContent()).toBe('3.20e-412');
      expect(await dialog.locator('td').first().textContent()).toBe(SCRIPT);
      await dialog.locator('svg').waitFor();
      expect(await dialog.locator('svg text').allTextContents()).toEqual(expect.arrayContaining(['T1', 'T42', '10']));
      await page.keyboard.press('Escape');

      const label = region(page, 'Manhattan plot').getByText(SCRIPT);
      await label.scrollIntoViewIfNeeded();
      const { x, y, width, height } = await label.boundingBox();
      await page.mouse.click(x + width / 2, y + height + 3);
      expect(await page.getByRole('dialog').locator('h1').textContent()).toBe(SCRIPT);
    }));

  test.each([
    ['Manhattan plot', 'height-dc-manhattan.svg', SCRIPT],
    ['QQ plot', 'height-dc-qq.svg', 'Expected −log₁₀ p'],
  ])('saves the %s as SVG', (name, file, text) =>
    visit(path, async (page) => {
      await region(page, name).locator('svg').waitFor();
      const saving = page.waitForEvent('download');
      await region(page, name).getByRole('button', { name: 'Save SVG' }).click();
      const download = await saving;
      expect(download.suggestedFilename()).toBe(file);
      const texts = await page.evaluate(
        (source) => {
          const image = new DOMParser().parseFromString(source, 'image/svg+xml');
          const labels = image.getElementsByTagNameNS('http://www.w3.org/2000/svg', 'text');
          return image.querySelector('parsererror') ? [] : [...labels].map((label) => label.textContent);
        },
        readFileSync(await download.path(), 'utf8'),
      );
      expect(texts).toContain(text);
    }),
  );

  test('fits a narrow screen', () =>
    visit(
      path,
      async (page) => {
        await region(page, 'QQ plot').locator('svg').waitFor();
        expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
      },
      { viewport: { width: 360, height: 740 } },
    ));

  describe('with crowded hits and faulty λ', () => {
    const crowd = madeUpRows(1500, ['height'], ['dc', 'skat', 'burden']);
    const setScore = (row, test, score) =>
      Object.assign(row, { [`p_${test}`]: 10 ** -score, [`mlog10p_${test}`]: score });
    for (const [at, row] of crowd.entries()) {
      setScore(row, 'dc', at >= 500 && at < 560 ? 5 + ((7 * at) % 23) / 2 : 1.5 * row.mlog10p_dc);
      setScore(row, 'skat', row.mlog10p_skat / 2);
      row.dc_one_split = Number(at === 520);
    }
    const top = Object.assign(setScore(crowd[520], 'dc', 123), { set: 'HLA-DQB1-AS1_and_more' });
    let crowded;
    beforeAll(() => {
      crowded = report(writeTsv(join(folder, 'crowd.tsv'), crowd));
    });

    test.each([
      ['wide', {}, 15],
      ['narrow', PHONE, 6],
    ])('no label covers another, or a dot, on a %s screen', (_, screen, least) =>
      visit(
        crowded,
        async (page) => {
          const plot = region(page, 'Manhattan plot').locator('svg');
          const { labels, centres } = await plot.evaluate((image) => ({
            labels: [...image.querySelectorAll('.labels text')].map((text) => {
              const { x, y, width, height } = text.getBBox();
              return { name: text.textContent, x, y, width, height };
            }),
            centres: [...image.querySelectorAll('path')].flatMap((path) =>
              [...path.getAttribute('d').matchAll(/M([\d.]+) ([\d.]+)/g)].map(([, x, y]) => [+x, +y]),
            ),
          }));
          expect(labels.length).toBeGreaterThanOrEqual(least);
          expect(labels[0].name).toBe(top.set);
          expect(centres.length).toBeGreaterThan(500);
          const boxes = [...labels, ...centres.map(([x, y]) => ({ x: x - 3, y: y - 3, width: 6, height: 6 }))];
          const meet = (a, b) =>
            a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
          expect(labels.filter((label) => boxes.some((box) => box !== label && meet(label, box)))).toEqual([]);
          const hits = crowd.filter((row) => row.p_dc <= 0.05 / crowd.length).length;
          expect(await plot.textContent()).toContain(`${labels.length} of ${hits} named`);
        },
        screen,
      ),
    );

    test('a faulty λ has a word and a colour of its own', () =>
      visit(crowded, async (page) => {
        const marks = await region(page, 'All traits and tests')
          .locator('.lambda')
          .evaluateAll((all) => all.map((mark) => [mark.textContent, getComputedStyle(mark).color]));
        expect(marks.map(([text]) => text.replace(/λ [\d.]+ ?/, ''))).toEqual(['inflated', 'deflated', '']);
        expect(new Set(marks.map(([, colour]) => colour)).size).toBe(3);
        expect((await factsOf(page))['Inflation λ']).toMatch(/inflated/);
        await region(page, 'QQ plot')
          .getByText(/λ = [\d.]+ inflated/)
          .waitFor();
      }));

    test('a phone reaches every column, and cuts no number', () =>
      visit(
        crowded,
        async (page) => {
          const sets = region(page, 'Sets');
          const more = sets.getByRole('button', { name: /More columns/ });
          const seen = new Set();
          for (let left = Number(/of (\d+)/.exec(await more.textContent())[1]); left > 0; left--) {
            for (const heading of await sets.locator('th:visible').allTextContents()) seen.add(heading);
            expect(await sets.locator('.fitted').evaluate((holder) => holder.scrollWidth - holder.clientWidth)).toBe(0);
            await more.click();
          }
          expect([...seen]).toEqual(Object.keys((await rowsOf(sets))[0]));
          expect(await setRows(page).first().locator('td:visible').allTextContents()).toContain('† 1.00e-123');
          const figures = (await openSet(page, top.set)).locator('.headline dd');
          const fits = await figures.evaluateAll((all) =>
            all.map((dd) => dd.scrollWidth <= dd.clientWidth && dd.clientHeight < 30),
          );
          expect(fits).toEqual([true, true, true]);
        },
        PHONE,
      ));

    test('a hit that rests on one split is marked, and only under its own test', () =>
      visit(crowded, async (page) => {
        const marked = (await rowsOf(region(page, 'Sets'))).filter((row) => row['Double Cauchy p'].includes('†'));
        expect(marked.map((row) => row.Set)).toEqual([top.set]);
        const rings = async () =>
          (await region(page, 'Manhattan plot').locator('.rings path').first().getAttribute('d')).split('M').length - 1;
        expect(await rings()).toBe(1);
        expect(await (await openSet(page, top.set)).textContent()).toContain('rests on one split');
        await page.keyboard.press('Escape');
        await page.getByLabel('Test', { exact: true }).selectOption('SKAT');
        expect(await rings()).toBe(0);
        expect(Object.keys((await rowsOf(region(page, 'Sets')))[0])[1]).toBe('SKAT p');
      }));
  });

  test('shows a scan of the sample, with a planted gene’s splits and variants', () => {
    const inputs = { geno: 'cohort.parquet', pheno: 'traits.tsv', covar: 'covariates.tsv', genes: 'genes.txt' };
    const flags = Object.entries(inputs).map(([flag, name]) => `--${flag}=data-samples/${name}`);
    const [html, variants] = [join(folder, 'sample.html'), join(folder, 'variants.tsv')];
    cauchyflow('scan', ...flags, '--trait=height', '--maf=0.01', '--report', html, '--variants-out', variants);
    return visit(html, async (page) => {
      expect(await region(page, 'The run').textContent()).toMatch(/--maf0\.01.*Samples analysed1,200/);
      const [best] = await setNames(page);
      expect(readFileSync('data-samples/truth.tsv', 'utf8').split(/\s/)).toContain(best);
      await page.getByRole('button', { name: best, exact: true }).click();
      await region(page, 'From split to split').locator('svg').waitFor();
      const expected = readTsv(variants)
        .filter(({ set }) => set === best)
        .slice(0, 10);
      const shown = await region(page, 'Variants that drive it').locator('td:first-child').allTextContents();
      expect(shown).toEqual(expected.map(({ variant }) => variant));
    });
  });

  test('shows the results of combine', () => {
    const pvalues = [0.3, 0.3, 1e-9].map((p, at) => ({ ID: `v${at}`, CHROM: at < 2 ? 1 : 2, POS: 100 + at, P: p }));
    const out = join(folder, 'combined.tsv');
    cauchyflow('combine', '--pvalues', writeTsv(join(folder, 'gwas.tsv'), pvalues), '--by=chromosome', '--out', out);
    return visit(report(out), async (page) => {
      expect(await setRows(page).locator('td:nth-child(2)').allTextContents()).toEqual(['1.00e-9', '0.300']);
      await region(page, 'Manhattan plot').locator('svg').waitFor();
    });
  });

  test('ranks sets that have no place, no trait and no record', () => {
    const pathways = [0.2, 1e-9, 0.03].map((p, at) => ({ set: `pathway ${at}`, n_variants: 40, p_cct: p }));
    return visit(report(writeTsv(join(folder, 'pathways.tsv'), pathways)), async (page) => {
      const names = region(page, 'Ranked plot').getByText(/^pathway/);
      await names.first().waitFor();
      expect(await names.allTextContents()).toEqual(['pathway 1', 'pathway 2', 'pathway 0']);
      expect(await region(page, 'The run').textContent()).toContain('no run.json');
    });
  });

  test.each(['', 'a\tNA\n'])('says so when no set has a p-value: %j', (body) => {
    writeFileSync(join(folder, 'empty.tsv'), `set\tp_dc\n${body}`);
    return visit(report(join(folder, 'empty.tsv')), async (page) => {
      expect(await region(page, 'Plots').textContent()).toContain('No set has a p-value');
    });
  });
});

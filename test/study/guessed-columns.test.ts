import { describe, expect, test } from 'vitest';
import { asText, fileSaver } from '../tables/saved-files.ts';
import { asRows, IID, load, R, withValue } from './small-study.ts';

const save = fileSaver();
const { age, pc } = R.data;
const y = pc.map((value, at) => value + Math.sin(at));
const pheno = { IID, y };
const residuals = async (options) => (await load({ pheno, ...options })).trait.fit.residuals;

describe('bookkeeping is no covariate', () => {
  test.each([
    ['...1', IID.map((_, at) => at + 1)],
    ['X', IID.map((_, at) => 2 * (IID.length - at))],
    ['order', IID.map((_, at) => at)],
    ['rn', IID],
  ])('%s', async (name, values) => {
    const covar = save(asText(asRows({ [name]: values, IID, age })));
    const { trait, infos } = await load({ pheno, covar });
    expect(trait.fit.residuals).toEqual(await residuals({ covar: { IID, age } }));
    expect(infos).toContain(`the column ${name} `);
  });

  test('but stays one in a scan that the first release began', async () => {
    const covar = { IID, X: IID.map((_, at) => at) };
    expect((await load({ pheno, covar, rules: 1 })).summary.covariates).toEqual(['X']);
  });

  test('unless it is named, or holds measurements', async () => {
    const covar = { IID, X: IID.map((_, at) => at) };
    expect((await load({ pheno, covar, covarNames: ['X'] })).summary.covariates).toEqual(['X']);
    expect((await load({ pheno, covar: { IID, X: pc } })).summary.covariates).toEqual(['X']);
  });

  test("a .sample file's types say which columns are covariates, and which are factors", async () => {
    const centre = IID.map((_, at) => at % 3);
    const [header, ...rows] = asRows({ ID_1: IID, ID_2: IID, missing: pc, age, centre, bmi: y });
    const { trait, infos } = await load({
      pheno,
      covar: save(asText([header, [0, 0, 0, 'C', 'D', 'P'], ...rows], ' ')),
    });
    expect(trait.fit.residuals).toEqual(await residuals({ covar: { IID, age, centre }, categorical: ['centre'] }));
    expect(infos).toContain('Covariates: age, centre (3 levels: 0 as the reference, 1, 2).');
  });
});

test('the guess of the ID column is checked against the values', async () => {
  const numbered = IID.map((_, at) => (at < 5 ? IID[at] : `r${at}`));
  await expect(load({ pheno: { id: numbered, sample: IID, y }, trait: ['y'] })).rejects.toThrow(
    /5 values of the column id.*of sample/,
  );
  const { infos } = await load({ pheno: { id: IID, sample: numbered, y }, trait: ['y'] });
  expect(infos).toContain('matched by the column id, and not by sample');
});

test('a sample named 0 is no row of types', async () => {
  const { summary } = await load({ pheno: { ID: ['0', ...IID], y: [0, ...y] } });
  expect(summary.droppedSamples).toEqual({ 'not genotyped': 1 });
});

test('levels that look the same are one', async () => {
  const site = IID.map((_, at) => (at % 2 ? 'North site' : 'S\u00fcd'));
  const odd = withValue(withValue(site, 1, 'North\u00a0site'), 2, 'Su\u0308d\u200b');
  expect(await residuals({ covar: { IID, site: odd } })).toEqual(await residuals({ covar: { IID, site } }));
});

test('codes for a missing answer are named, in a trait or a covariate', async () => {
  const coded = IID.map((_, at) => [-1, -3, -1, -3][at] ?? at % 2);
  const { warnings } = await load({ pheno: { IID, coded } });
  expect(warnings).toMatch(/-1 \(2 samples\) and -3 \(2 samples\).*--missing NA,-1,-3\.$/);
  expect((await load({ pheno: { IID, coded }, missing: ['NA', -1, -3] })).summary.family).toBe('binomial');
  expect((await load({ pheno, covar: { IID, age: withValue(age, 0, 999) } })).warnings).toContain('--missing NA,999');
  expect((await load({ pheno, covar: { IID, contrast: IID.map((_, at) => (at % 3) - 1) } })).warnings).toBe('');
});

describe('ranges of covariates', () => {
  const wave = (speed) => IID.map((_, at) => Math.cos(speed * at));
  const covar = { IID, age, PC1: wave(1), PC3: wave(3), PC2: wave(2), 'age-PC3': wave(4) };

  test.each([
    ['PC1-PC2', ['PC1', 'PC2']],
    ['pc2-3', ['PC2', 'PC3']],
    ['PC{1:2}', ['PC1', 'PC2']],
    ['age-PC2', ['age', 'PC1', 'PC3', 'PC2']],
    ['age-PC3', ['age-PC3']],
  ])('%s', async (range, names) => {
    expect((await load({ pheno, covar, covarNames: [range] })).summary.covariates).toEqual(names);
  });

  test('a column that the range lacks is named', () =>
    expect(load({ pheno, covar, covarNames: ['PC1-PC999999999'] })).rejects.toThrow('no column named PC4'));
});

describe('a family for each trait', () => {
  const several = { IID, y, visits: IID.map((_, at) => at % 4), ill: IID.map((_, at) => at % 2) };

  test.each(['visits=poisson', 'gaussian,poisson,binomial', ['auto', 'Visits=poisson']].map((family) => [family]))(
    '%j',
    async (family) => {
      const { summaries } = await load({ pheno: several, family });
      expect(summaries.map((summary) => summary.family)).toEqual(['gaussian', 'poisson', 'binomial']);
    },
  );

  test.each([
    ['gaussian,poisson', /2 families for 3 traits/],
    ['vists=poisson', /vists, which is not among the traits/],
    ['y=normal', /normal is unknown/],
  ])('%s is refused', (family, message) => expect(load({ pheno: several, family })).rejects.toThrow(message));
});

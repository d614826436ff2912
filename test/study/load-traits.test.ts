import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { asText, fileSaver } from '../tables/saved-files.ts';
import { asRows, COVARIATES, expectClose, IID, load, R, withValue } from './small-study.ts';

const save = fileSaver();
const table = (columns) => save(asText(asRows({ IID, ...columns })));
const { age, pc, site, gaussian, binomial, poisson, gamma } = R.data;

describe('matching samples', () => {
  const FID = IID.map((_, at) => `f${at >> 1}`);
  const members = IID.map((_, at) => `m${at % 2}`);

  test('no match shows IDs from each side', async () => {
    await expect(load({ pheno: table({ gaussian }) }, { iid: IID.map((id) => `${id}_${id}`) })).rejects.toThrow(
      /no IDs match.*It has "s00", "s01", "s02"; the genotypes have "s00_s00", "s01_s01"/,
    );
    await expect(load({ pheno: table({ FID: IID, gaussian }) }, { iid: IID, fid: FID })).rejects.toThrow(
      /IIDs agree but the FIDs do not/,
    );
  });

  test.each([
    ['only the table has FIDs', { FID }, { iid: IID }],
    ['only the genotypes have FIDs', {}, { iid: IID, fid: FID }],
    ["the genotypes have PLINK's FID 0", { FID }, { iid: IID, fid: IID.map(() => '0') }],
    ['families share IIDs', { FID, IID: members }, { iid: members, fid: FID }],
    ['pandas made the IDs floats', { IID: IID.map((_, at) => `${at}.0`) }, { iid: IID.map((_, at) => `${at}`) }],
  ])('%s', async (_, ids, samples) => {
    const { trait } = await load({ pheno: table({ ...ids, gaussian }) }, samples);
    expect(trait.samples.length).toBe(60);
    expect([...trait.outcome]).toEqual(Array.from(trait.samples, (sample) => gaussian[sample]));
  });

  test('a repeated or ambiguous sample is an error', async () => {
    await expect(load({ pheno: table({ IID: withValue(IID, 9, 's03'), gaussian }) })).rejects.toThrow(
      /line 11: sample s03 is repeated from line 5/,
    );
    await expect(load({ pheno: table({ gaussian }) }, { iid: withValue(IID, 9, 's03') })).rejects.toThrow(
      /genotypes hold sample s03 twice/,
    );
    await expect(load({ pheno: table({ IID: members, gaussian }) }, { iid: members, fid: FID })).rejects.toThrow(
      /Add an FID column/,
    );
  });

  test('the order of rows and of genotypes changes no bit', async () => {
    const [header, ...rows] = asRows({ IID, binomial, age, pc, site });
    const fitWith = async (body, iid) => {
      const { trait } = await load({ pheno: save(asText([header, ...body])), covarNames: COVARIATES }, { iid });
      return { ids: Array.from(trait.samples, (sample) => iid[sample]), design: trait.design, fit: trait.fit };
    };
    const expected = await fitWith(rows.slice(3), IID);
    const shuffled = (items) => fc.shuffledSubarray(items, { minLength: items.length });
    const property = fc.asyncProperty(shuffled(rows.slice(3)), shuffled(IID), async (body, iid) => {
      expect(await fitWith(body, iid)).toEqual(expected);
    });
    await fc.assert(property, { seed: 1, numRuns: 15 });
  });

  test('every sample that is left out is counted once, with its reason', async () => {
    const { summary } = await load({
      pheno: table({ IID: withValue(IID, 0, 'stranger'), y: withValue(gaussian, 1, 'NA') }),
      covar: table({ IID: withValue(IID, 2, 'other'), site: withValue(site, 3, '-9') }),
      keep: save(
        `FID IID\n${IID.slice(0, 55)
          .map((id) => `${id} ${id}\n`)
          .join('')}`,
      ),
      remove: save('s10\ns11\ns59\nnobody\n'),
    });
    expect(summary.samples).toBe(49);
    expect(summary.droppedSamples).toEqual({
      'not genotyped': 1,
      'not in --keep': 5,
      'in --remove': 2,
      'not in the trait table': 1,
      'missing trait': 1,
      'not in the covariate table': 1,
      'missing covariate': 1,
    });
  });

  test('a list or a table that hardly matches is not passed over', async () => {
    const pheno = table({ gaussian });
    await expect(load({ pheno, keep: ['x'] })).rejects.toThrow(/no IDs match/);
    expect((await load({ pheno, remove: ['x'] })).warnings).toMatch(/--remove names no genotyped sample/);
    const half = table({ IID: IID.map((id) => id.replace(/s([012])/, 'S$1')), gaussian });
    expect((await load({ pheno: half })).warnings).toMatch(/30 of its 60 rows match no genotyped sample. It has "S00"/);
  });
});

describe('traits', () => {
  test.each([
    ['0', '1', 'NA'],
    ['1', '2', '-9'],
    ['0.0', '1.0', '-9.0'],
    ['no', 'yes', '.'],
    ['control', 'Case', ''],
    ['FALSE', 'TRUE', 'nan'],
    ['healthy', 'asthma', 'N/A'],
  ])('%s/%s with %j for missing', async (control, affected, missing) => {
    const y = withValue(
      binomial.map((value) => (value ? affected : control)),
      0,
      missing,
    );
    const { trait, infos } = await load({ pheno: table({ y, age }), trait: ['y'] });
    const cases = binomial.slice(1).filter(Boolean).length;
    expect([...trait.outcome]).toEqual(binomial.slice(1));
    const [one, zero] = [affected, control].map((text) => text.replace('.0', ''));
    expect(infos).toContain(
      `binomial, ${cases} cases (${one}) and ${59 - cases} controls (${zero}), 59 samples (left out: 1 missing trait)`,
    );
  });

  test.each([
    ['binomial', withValue(binomial, 7, 2), /"2" for sample s07.*--missing 0/],
    ['binomial', withValue(binomial, 7, 1.65), /"1.65" for sample s07.*--family gaussian/],
    ['auto', withValue(gaussian, 7, '1,2x'), /"1,2x" for sample s07, which is not a number. Mend it/],
    [
      'auto',
      withValue(
        binomial.map(() => 1),
        7,
        'l',
      ),
      /"l" for sample s07, which is not a number/,
    ],
    [
      'auto',
      withValue(
        binomial.map((value) => (value ? 'yes' : 'no')),
        7,
        'yse',
      ),
      /"yse" for sample s07/,
    ],
    ['auto', gaussian.map(() => 3), /it is constant: all 60 analysed samples have "3"/],
    ['auto', gaussian.map(() => 'NA'), /only 0 samples .*60 missing trait/],
    ['poisson', withValue(poisson, 7, 0.5), /"0.5" for sample s07.*--family quasipoisson/],
    ['quasipoisson', withValue(poisson, 7, -1), /"-1" for sample s07/],
    ['gamma', withValue(gamma, 7, 0), /"0" for sample s07.*above 0/],
  ])('a bad %s trait names its fault (%#)', async (family, y, message) => {
    await expect(load({ pheno: table({ y }), family })).rejects.toThrow(message);
  });

  test('one trait of several fails alone, and the others share their samples and design', async () => {
    const pheno = table({ gaussian, flat: age.map(() => 1), binomial, older: age.map((years) => years + 1), age });
    const { traits, summaries, warnings } = await load({ pheno, covarNames: ['age'] });
    expect(summaries.map(({ name, family }) => [name, family])).toEqual([
      ['gaussian', 'gaussian'],
      ['flat', undefined],
      ['binomial', 'binomial'],
      ['older', undefined],
    ]);
    expect(traits[1].failure).toMatch(/constant/);
    expect(traits[3].failure).toMatch(/covariates explain it exactly/);
    expect(warnings).toMatch(/The trait flat cannot be fitted/);
    expect(traits[2].samples).toBe(traits[0].samples);
    expect(traits[2].design).toBe(traits[0].design);
  });

  test('--missing replaces the usual codes, and a -9 among its neighbours is pointed out', async () => {
    const pheno = table({ y: withValue(withValue(pc, 0, -9), 1, -8.5) });
    const usual = await load({ pheno });
    expect([usual.summary.samples, (await load({ pheno, missing: ['NA'] })).summary.samples]).toEqual([59, 60]);
    expect(usual.warnings).toMatch(/If they are measurements, use --missing NA/);
  });

  test('a trait that its family does not suit is pointed out', async () => {
    expect((await load({ pheno: { gamma } })).warnings).toMatch(/heavy-tailed residuals.*Use --rint/);
    expect((await load({ pheno: { y: withValue(binomial, 7, 2) } })).warnings).toMatch(/three values.*2 \(1 samples\)/);
    expect((await load({ pheno: { poisson }, family: 'poisson' })).warnings).toMatch(/Use --family quasipoisson/);
    const fitting = { pheno: R.data, covarNames: COVARIATES, offset: 'exposure' };
    expect((await load({ ...fitting, trait: ['poisson'], family: 'poisson' })).warnings).toBe('');
  });

  test('--rint normalises the residuals and adjusts again, and leaves a binary trait alone', async () => {
    const { traits, warnings } = await load({
      pheno: R.data,
      trait: ['gamma', 'binomial'],
      covarNames: COVARIATES,
      rint: true,
    });
    expectClose(traits[0].fit.residuals, R.rintResiduals);
    expect([...traits[1].outcome]).toEqual(binomial);
    expect(warnings).toBe('');
    await expect(load({ pheno: R.data, rint: true, family: 'poisson' })).rejects.toThrow(
      /does not go with --family poisson/,
    );
  });
});

describe('covariates', () => {
  const fitWith = (y, covariates, options = {}) => load({ pheno: { y }, covar: table(covariates), ...options });

  test('a typo never makes a factor', async () => {
    await expect(fitWith(gaussian, { age: withValue(age, 7, '1,2x') })).rejects.toThrow(
      /column age has "1,2x" for sample s07.*--categorical age/,
    );
    await expect(fitWith(gaussian, { age: age.map((years) => `${years} y`) })).rejects.toThrow(
      /column age holds \d+ different texts/,
    );
  });

  test('--categorical makes labels of numbers', async () => {
    const codes = site.map((name) => ({ east: 1, north: 5, west: 2 })[name]);
    const { trait, summary } = await fitWith(gaussian, { age, pc, site: codes }, { categorical: ['site'] });
    expectClose(trait.fit.residuals, R.fits[0].residuals);
    expect(summary.covariates).toEqual(['age', 'pc', 'site=2', 'site=5']);
  });

  test('a full set of dummies and a constant are dropped and named', async () => {
    const dummies = Object.fromEntries(
      ['east', 'north', 'west'].map((name) => [name, site.map((value) => Number(value === name))]),
    );
    const { trait, warnings } = await fitWith(gaussian, {
      one: age.map(() => 1),
      age,
      pc,
      ...dummies,
      lab: age.map(() => 'A'),
    });
    expectClose(trait.fit.residuals, R.fits[0].residuals);
    expect(warnings).toMatch(/60 analysed samples: one, west, lab=A\.$/);
  });

  test('one file may hold traits and covariates, and a name may come from either file', async () => {
    const both = table({ gaussian, age, pc, site });
    expectClose(
      (await load({ pheno: both, covar: both, trait: ['gaussian'] })).trait.fit.residuals,
      R.fits[0].residuals,
    );
    const { traits } = await load({
      pheno: table({ gaussian, site }),
      covar: table({ age, pc, gamma }),
      covarNames: COVARIATES,
    });
    expect(traits).toHaveLength(1);
    expectClose(traits[0].fit.residuals, R.fits[0].residuals);
  });

  const rare = (label, y) => site.map((name, at) => (y[at] === 0 && at % 4 === 0 ? label : name));
  test.each([
    [
      'a column',
      binomial,
      { age, dose: binomial.map((value, at) => 10 * value + pc[at]) },
      /the covariate dose separates cases from controls/,
    ],
    [
      'a dummy',
      binomial,
      { age, treated: binomial.map((value, at) => value * (at % 2)) },
      /the covariate treated separates/,
    ],
    ['a level', binomial, { age, site: rare('south', binomial) }, /the level site=south separates cases from controls/],
    ['the reference level', binomial, { site: rare('alps', binomial) }, /the level site=alps separates/],
    [
      'two columns together',
      binomial,
      { site, pc, sum: binomial.map((value, at) => value + 9 * pc[at]) },
      /the covariates pc, sum together separate/,
    ],
    ['a level without counts', poisson, { site: rare('south', poisson) }, /the level site=south separates zero counts/],
  ])('separation by %s is named', async (_, y, covariates, message) => {
    await expect(fitWith(y, covariates, { family: y === poisson ? 'poisson' : 'auto' })).rejects.toThrow(message);
  });

  test('more covariates than samples is an error', async () => {
    await expect(fitWith(gaussian, { age, pc, gamma }, { keep: IID.slice(0, 4) })).rejects.toThrow(
      /only 4 samples .* at least 6/,
    );
  });
});

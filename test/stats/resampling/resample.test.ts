import { describe, expect, test } from 'vitest';
import { UntestableError } from '../../../src/errors.ts';
import { Random } from '../../../src/stats/random.ts';
import { SET_TESTS } from '../../../src/stats/tests/registry.ts';
import { linkedGenotypes, plainSetData, SETTINGS } from '../plain-set-data.ts';
import { confoundedSet, FAMILIES } from './null-sets.ts';

const RESAMPLED = ['aspu', 'gt', 'hdglm', 'minp', 'hc', 'bj'];
const run = (name, data, settings = {}) => SET_TESTS.get(name).run(data, { ...SETTINGS, ...settings });

function expectNear(logP, exact, draws) {
  expect(Math.abs(logP - Math.log(exact))).toBeLessThan(3.5 * Math.sqrt((1 - exact) / (exact * draws)));
}

describe('stopping', () => {
  test('a large p rests on the first draws, and a small one on more', async () => {
    const weak = await run('minp', confoundedSet({}));
    expect(weak.logP[0]).toBeGreaterThan(Math.log(0.2));
    expect(weak.resampling).toEqual({ draws: 250, atFloor: false });

    const { logP, resampling } = await run('minp', confoundedSet({ effect: 0.45 }));
    const extreme = Math.exp(logP[0]) * (resampling.draws + 1) - 1;
    expect(resampling.draws).toBeGreaterThan(250);
    expect(extreme).toBeGreaterThan(49.5);
    expect(extreme).toBeLessThan(130);
  });

  test.each(RESAMPLED)('%s stops at the limit and marks the floor', async (name) => {
    for (const maxResamples of [1, 40, 700]) {
      const { logP, resampling } = await run(name, confoundedSet({ effect: 6 }), { maxResamples });
      expect(resampling).toEqual({ draws: maxResamples, atFloor: true });
      expect(Math.min(...logP)).toBeCloseTo(-Math.log(maxResamples + 1), 12);
      expect(Math.exp(logP[0]) * (maxResamples + 1)).toBeLessThan(name === 'aspu' ? 7.5 : 1.5);
    }
  });
});

describe('the same result', () => {
  test.each(['gaussian', 'binomial'])('whatever the memory and the other tests, for a %s trait', async (family) => {
    const data = confoundedSet({ family, samples: 401, variants: 45, effect: 0.2 });
    for (const name of [...RESAMPLED, 'aspu-asymptotic']) {
      const together = await run(name, data, { maxResamples: 300 });
      expect(await run(name, { ...data, correlation: undefined, spareBytes: 250_000 }, { maxResamples: 300 })).toEqual(
        together,
      );
    }
  });

  test('with or without the saddlepoint step in the scores', async () => {
    const data = confoundedSet({ family: 'binomial' });
    const adjusted = { ...data, scores: { ...data.scores, z: data.scores.z.map((z) => 0.7 * z) } };
    for (const name of RESAMPLED) expect(await run(name, adjusted)).toEqual(await run(name, data));
  });

  test('but not with another seed', async () => {
    const data = confoundedSet({});
    expect((await run('aspu', data, { seed: 2 })).logP).not.toEqual((await run('aspu', data)).logP);
  });
});

describe('memory', () => {
  test('tests on one set read its genotypes once', async () => {
    const data = confoundedSet({ family: 'binomial' });
    let reads = 0;
    const counted = { ...data, genotypes: (first, count) => ++reads && data.genotypes(first, count) };
    for (const name of RESAMPLED) await run(name, counted, { maxResamples: 250 });
    expect(reads).toBe(1);
  });

  test.each(['aspu', 'gt', 'hdglm', 'minp', 'aspu-asymptotic'])(
    '%s streams a set ten times its memory',
    async (name) => {
      const data = confoundedSet({ samples: 100, variants: 1500 });
      const spareBytes = 120_000;
      let most = 0;
      const genotypes = (first, count) => {
        most = Math.max(most, count);
        return data.genotypes(first, count);
      };
      const { logP } = await run(
        name,
        { ...data, genotypes, correlation: undefined, spareBytes },
        { maxResamples: 20 },
      );
      expect(logP[0]).toBeLessThanOrEqual(0);
      expect(8 * 100 * most).toBeLessThan(spareBytes / 4);
    },
  );

  test.each([...RESAMPLED, 'aspu-asymptotic'])('%s says when it has too little', async (name) => {
    const failure = await run(name, { ...confoundedSet({}), spareBytes: 1000 }).catch((error) => error);
    expect(failure).toBeInstanceOf(UntestableError);
    expect(failure.message).toMatch(/needs at least 1 MB of spare memory/);
  });
});

describe('exact answers', () => {
  test.each(RESAMPLED)('%s of one variant is the t-test', async (name) => {
    const random = new Random(5);
    const normals = () => Array.from({ length: 6 }, () => random.normal());
    const [genotype, noise] = [[-3, 3, -3, 3, -3, 3], normals()];
    const trait = genotype.map((value, at) => 0.4 * value + noise[at]);
    const data = plainSetData({ genotypes: [genotype], trait, covariates: [normals(), normals()] });
    // With two residual degrees of freedom, the partial correlation is uniform.
    const exact = 1 - Math.abs(data.scores.z[0]) / Math.sqrt(3);
    const { logP, resampling } = await run(name, data);
    expect(exact).toBeLessThan(0.2);
    for (const each of logP) expectNear(each, exact, resampling.draws);
  });

  test('ties count against a binary trait', async () => {
    // One carrier, who is one of two cases. Draws are as extreme where that sample alone, or with one other, stands out.
    const one = (...places) => Array.from({ length: 20 }, (_, at) => Number(places.includes(at)));
    const data = plainSetData({ genotypes: [one(7)], trait: one(7, 12), family: 'binomial' });
    const exact = (0.1 * 0.9 ** 19 + 19 * 0.01 * 0.9 ** 18) / (1 - 0.9 ** 20);
    for (const name of ['minp', 'aspu', 'hc', 'bj']) {
      const { logP, resampling } = await run(name, data);
      expectNear(logP[0], exact, resampling.draws);
    }
  });
});

describe('size', () => {
  async function expectNominal(sets, makeSet) {
    const found = RESAMPLED.map(() => []);
    for (let seed = 0; seed < sets; seed++) {
      const data = makeSet(seed);
      for (const [at, name] of RESAMPLED.entries()) {
        // aSPU's floor is up to seven draws high, so it needs more of them to reach 1%.
        found[at].push((await run(name, data, { seed, maxResamples: name === 'aspu' ? 999 : 99 })).logP[0]);
      }
    }
    for (const [at, name] of RESAMPLED.entries()) {
      for (const level of [0.5, 0.05, 0.01]) {
        const rate = found[at].filter((logP) => logP <= Math.log(level) + 1e-12).length / sets;
        expect(Math.abs(rate - level), `${name} at ${level}`).toBeLessThan(3 * Math.sqrt((level * (1 - level)) / sets));
      }
    }
  }

  test('is nominal over the families, with a confounder', () =>
    expectNominal(600, (seed) => confoundedSet({ family: FAMILIES[seed % 5], samples: 50, variants: 6, seed })));

  test('is nominal with few cases and many rare variants', () =>
    expectNominal(200, (seed) => {
      const random = new Random(seed);
      const genotypes = linkedGenotypes(random, 120, new Array(40).fill(0.03), 0.2);
      const covariates = [Array.from({ length: 120 }, () => random.normal())];
      const trait = Array.from({ length: 120 }, (_, at) => Number(at < 6));
      return plainSetData({ genotypes, trait, covariates, family: 'binomial' });
    }));
});

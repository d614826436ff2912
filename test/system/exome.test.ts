import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { scan } from '../../commands/scan/scan.js';
import { Random } from '../../src/stats/random.js';
import { hasShared, readTsv, scratchFolder, shared } from '../shared-data.js';

const prefix = join(scratchFolder(), 'exome');
const GENES = 60;
const inputs = { geno: `${prefix}.bed`, covar: `${prefix}.covar.tsv`, annotations: `${prefix}.anno`, threads: 1 };
const combined = async (options) =>
  (await scan({ ...inputs, masks: `${prefix}.masks`, ...options })).rows.filter(({ mask }) => mask === 'combined');

describe.skipIf(!hasShared)('the combined row on a simulated exome', () => {
  beforeAll(() => {
    const env = { ...process.env, PYTHONDONTWRITEBYTECODE: '1' };
    execFileSync('/usr/bin/python3', [shared('reference/exome.py'), prefix, '10000', String(GENES), '100'], { env });
  }, 120_000);

  it('finds planted genes and no others', async () => {
    const rows = await combined({ pheno: `${prefix}.pheno.tsv` });
    const isPlanted = ({ set, trait }) => trait !== 'null' && set.endsWith('0');
    const hits = rows.filter((row) => Math.min(row.p_omni, row.p_carriers) < 2.5e-6);
    expect(hits.filter((row) => !isPlanted(row))).toEqual([]);
    expect(hits.length).toBeGreaterThanOrEqual(rows.filter(isPlanted).length / 2);
  });

  it.each([
    ['a normal trait', (drift, random) => drift + random.normal()],
    ['2% cases', (drift, random) => Number(random.uniform() < 1 / (1 + Math.exp(4 - drift)))],
  ])('holds its size for %s', async (name, draw) => {
    const random = new Random(name);
    const drifts = readTsv(inputs.covar).map(({ c0, c1 }) => 0.3 * (c0 - c1));
    const traits = Array.from({ length: 10 }, (_, at) => [`y${at}`, drifts.map((drift) => draw(drift, random))]);
    const rows = await combined({ pheno: Object.fromEntries(traits) });
    expect(rows.filter(({ status }) => status === 'ok')).toHaveLength(10 * GENES);
    // Of 600, a count outside these bounds has a chance under 0.001 at the nominal level.
    for (const column of ['p_omni', 'p_carriers']) {
      const below = (level) => rows.filter((row) => row[column] < level).length;
      expect(below(0.05)).toBeGreaterThan(13);
      expect(below(0.05)).toBeLessThan(50);
      expect(below(0.001)).toBeLessThan(5);
    }
  });
});

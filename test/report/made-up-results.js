import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';

const STATISTICS = ['t1', 't2', 't4', 't6', 't42'];

const uniform = (...seed) => (createHash('sha256').update(seed.join()).digest().readUInt32LE() + 0.5) / 2 ** 32;

function madeUpRow(index, count, trait, tests) {
  const draw = (purpose) => uniform(index, purpose);
  const place = 22 * (index / count) ** 1.3;
  const chrom = String(Math.floor(place) + 1);
  const start = Math.round((place % 1) * (250e6 - 9e6 * Math.floor(place))) + 1;
  const row = {
    set: `G${Math.floor(draw('name') * 36 ** 3).toString(36)}${index}`.toUpperCase(),
    trait,
    chrom,
    start,
    end: start + Math.round(draw('length') * 90_000),
    n: 9876,
    n_variants: 1 + Math.floor(draw('variants') * 400),
    n_selected: 1 + Math.floor(draw('variants') * 200),
  };
  const boost = draw(`signal ${trait}`) < 12 / count ? 10 ** (-14 * draw('size')) : 1;
  for (const test of tests) {
    row[`p_${test}`] = draw(`${trait} ${test}`) * boost;
    row[`mlog10p_${test}`] = -Math.log10(row[`p_${test}`]);
  }
  for (const statistic of STATISTICS) row[`p_${statistic}`] = draw(`${trait} ${statistic}`) * boost;
  return { ...row, lead_variant: `rs${Math.floor(draw(`lead ${trait}`) * 1e9)}`, status: 'ok' };
}

/** Null rows in the shape of a gene scan's, with about a dozen signals per trait. */
export function madeUpRows(count, traits = ['height'], tests = ['dc']) {
  return Array.from({ length: count }, (_, index) =>
    traits.map((trait) => madeUpRow(index, count, trait, tests)),
  ).flat();
}

export function writeTsv(path, rows) {
  const names = Object.keys(rows[0]);
  const lines = [names, ...rows.map((row) => names.map((name) => row[name] ?? 'NA'))];
  writeFileSync(path, `${lines.map((cells) => cells.join('\t')).join('\n')}\n`);
  return path;
}

function topSet(row) {
  const splitScore = (split, name) => row.mlog10p_dc * (0.3 + 0.75 * uniform(row.set, split, name));
  const splits = Array.from({ length: 10 }, (_, split) => ({
    split: split + 1,
    ...Object.fromEntries(STATISTICS.map((name) => [`p_${name}`, 10 ** -splitScore(split, name)])),
  }));
  const variants = Array.from({ length: 10 }, (_, at) => ({
    variant: at === 0 ? row.lead_variant : `rs${1000 + at}`,
    chrom: row.chrom,
    pos: row.start + 100 * at,
    ref: 'A',
    alt: 'G',
    times_selected: 10 - Math.floor(at / 2),
    mean_weight: (-1) ** at * (5 - at / 2.5),
    z: (-1) ** at * (7 - at / 2),
  }));
  return { set: row.set, trait: row.trait, row, splits, variants };
}

/** Writes the record that a scan with these rows would leave beside them. */
export function writeRecord(results, rows, changes = {}) {
  const traits = [...new Set(rows.map(({ trait }) => trait))];
  const best = rows.filter((row) => row.mlog10p_dc).sort((a, b) => b.mlog10p_dc - a.mlog10p_dc);
  const record = {
    format: 'cauchyflow-run',
    formatVersion: 1,
    version: '0.1.0',
    options: { select: 200, maxMissing: 0.05 },
    inputs: Object.entries({ geno: 'cohort.bed', pheno: 'traits.tsv', keep: 'unrelated.txt' }).map(
      ([option, path]) => ({ option, path }),
    ),
    summary: {
      genotypes: { format: 'bed', samples: 10_000, variants: 800_000 },
      traits: traits.map((name) => ({
        name,
        family: 'gaussian',
        samples: 9876,
        covariates: ['age', 'sex'],
        droppedSamples: { 'no trait value': 124 },
      })),
      setCount: rows.length / traits.length,
      droppedVariants: { 'in no set': 4321 },
      droppedVariantsByTrait: {},
    },
    warnings: [],
    inflation: [],
    tables: { results: { columns: [], rows: rows.length, sha256: '' } },
    statuses: { ok: rows.length },
    topSets: traits.flatMap((name) => best.filter(({ trait }) => trait === name).slice(0, 50)).map(topSet),
    ...changes,
  };
  writeFileSync(`${results}.run.json`, JSON.stringify(record));
}

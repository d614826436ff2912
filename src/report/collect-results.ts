import { chromosomeKey } from '../genotypes/chromosome.js';
import { mlog10pOf, numberOrNull } from '../results/cells.js';
import { isMaskRow } from '../results/mask-rows.js';
import type { Cell, Row } from '../results/table.js';
import { measureInflation } from '../stats/inflation.js';
import type { TraitResults } from './report-data.js';

/** −log₁₀ of the smallest positive double, which bounds a p that was written as 0. */
const UNDERFLOW = 323.306215;

const AFTER_AUTOSOMES = ['X', 'Y', 'XY', 'MT'];

/** Six decimals of −log₁₀ p keep p to one part in a million. Near 1, where p-values crowd, more keep their order. */
export function scoreOf(row: Row, test: string): number | null {
  const score = mlog10pOf(row, `p_${test}`);
  if (score === Number.POSITIVE_INFINITY) return UNDERFLOW;
  if (score === null) return null;
  const scale = score < 0.01 ? 1e9 : 1e6;
  return Math.round(score * scale) / scale;
}

function isBound(row: Row, test: string): boolean {
  return mlog10pOf(row, `p_${test}`) === Number.POSITIVE_INFINITY || Number(row[`at_floor_${test}`]) === 1;
}

export const textOf = (cell: Cell | undefined): string => cell?.toString() ?? '';

function emptyTrait(name: string, pNames: readonly string[]): TraitResults {
  return {
    name,
    set: [],
    chromosome: [],
    start: [],
    end: [],
    samples: [],
    variants: [],
    selected: [],
    lead: [],
    status: [],
    scores: Object.fromEntries(pNames.map((pName) => [pName, []])),
    atFloor: {},
    inflation: {},
    details: {},
  };
}

function addRow(trait: TraitResults, row: Row, chromosome: number | null): void {
  for (const [test, scores] of Object.entries(trait.scores)) {
    if (isBound(row, test)) {
      trait.atFloor[test] ??= [];
      trait.atFloor[test].push(trait.set.length);
    }
    scores.push(scoreOf(row, test));
  }
  trait.set.push(textOf(row.set));
  trait.chromosome.push(chromosome);
  trait.start.push(numberOrNull(row.start));
  trait.end.push(numberOrNull(row.end));
  trait.samples.push(numberOrNull(row.n));
  trait.variants.push(numberOrNull(row.n_variants ?? row.n_genes));
  trait.selected.push(numberOrNull(row.n_selected));
  trait.lead.push(textOf(row.lead_variant ?? row.lead_gene) || null);
  trait.status.push(textOf(row.status) || 'ok');
}

function inGenomeOrder(keys: readonly string[]): string[] {
  const group = (key: string): number => (/^\d+$/.test(key) ? -1 : [...AFTER_AUTOSOMES, key].indexOf(key));
  const natural = new Intl.Collator('en', { numeric: true });
  return keys.toSorted((a, b) => group(a) - group(b) || natural.compare(a, b));
}

export interface CollectedResults {
  readonly traits: TraitResults[];
  readonly chromosomes: string[];
  readonly warnings: string[];
}

/** Sorts result rows by trait into columns, and measures each test's inflation. */
export async function collectResults(
  rows: AsyncIterable<Row> | Iterable<Row>,
  tests: readonly string[],
  statistics: readonly string[],
): Promise<CollectedResults> {
  const byName = new Map<string, TraitResults>();
  const chromosomes = new Map<string, { readonly name: string; readonly arrival: number }>();
  const arrivalOf = (name: string): number => {
    const entry = chromosomes.get(chromosomeKey(name)) ?? { name, arrival: chromosomes.size };
    chromosomes.set(chromosomeKey(name), entry);
    return entry.arrival;
  };
  for await (const row of rows) {
    if (isMaskRow(row)) continue;
    const name = textOf(row.trait);
    const trait = byName.get(name) ?? emptyTrait(name, [...tests, ...statistics]);
    byName.set(name, trait);
    addRow(trait, row, textOf(row.chrom) ? arrivalOf(textOf(row.chrom)) : null);
  }
  const traits = byName.size > 0 ? [...byName.values()] : [emptyTrait('', [...tests, ...statistics])];

  const ordered = inGenomeOrder([...chromosomes.keys()]).flatMap((key) => chromosomes.get(key) ?? []);
  const placeOf = new Map(ordered.map(({ arrival }, place) => [arrival, place]));
  const warnings: string[] = [];
  for (const trait of traits) {
    for (const [row, arrival] of trait.chromosome.entries()) trait.chromosome[row] = placeOf.get(arrival ?? -1) ?? null;
    for (const test of tests) {
      trait.inflation[test] = measureInflation(trait.scores[test].filter((score) => score !== null))?.lambda ?? null;
    }
    const repeats = trait.set.length - new Set(trait.set).size;
    const where = trait.name ? ` of ${trait.name}` : '';
    if (repeats > 0) warnings.push(`Rows${where} that repeat a set’s name: ${repeats}. Each counts as a test.`);
  }
  return { traits, chromosomes: ordered.map(({ name }) => name), warnings };
}

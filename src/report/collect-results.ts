import { chromosomeKey } from '../genotypes/chromosome.js';
import { numberOrNull } from '../results/cells.js';
import { isMaskRow } from '../results/mask-rows.js';
import type { Row } from '../results/table.js';
import { FindingCollector } from './findings.js';
import { judgeInflation } from './judge-inflation.js';
import type { TraitResults } from './report-data.js';
import { isBound, scoreOf, textOf } from './row-cells.js';

const AFTER_AUTOSOMES = ['X', 'Y', 'XY', 'MT'];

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
    oneSplit: [],
    omniPart: [],
    bestMask: [],
    control: null,
    effectScale: 'unknown',
    findings: {},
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
  if ('best_mask' in row) trait.bestMask.push(textOf(row.best_mask) || null);
  else if ('omni_part' in row) trait.omniPart.push(textOf(row.omni_part) || null);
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
  const byName = new Map<string, { trait: TraitResults; findings: FindingCollector }>();
  const chromosomes = new Map<string, { readonly name: string; readonly arrival: number }>();
  const arrivalOf = (name: string): number => {
    const entry = chromosomes.get(chromosomeKey(name)) ?? { name, arrival: chromosomes.size };
    chromosomes.set(chromosomeKey(name), entry);
    return entry.arrival;
  };
  const entryOf = (name: string): { trait: TraitResults; findings: FindingCollector } => {
    let entry = byName.get(name);
    if (!entry) {
      const trait = emptyTrait(name, [...tests, ...statistics]);
      entry = { trait, findings: new FindingCollector(trait, tests) };
      byName.set(name, entry);
    }
    return entry;
  };
  for await (const row of rows) {
    const { trait, findings } = entryOf(textOf(row.trait));
    if (isMaskRow(row)) {
      findings.addMask(row);
      continue;
    }
    addRow(trait, row, textOf(row.chrom) ? arrivalOf(textOf(row.chrom)) : null);
    findings.addSet(row);
  }
  if (byName.size === 0) entryOf('');
  const traits = [...byName.values()].map(({ trait }) => trait);

  const ordered = inGenomeOrder([...chromosomes.keys()]).flatMap((key) => chromosomes.get(key) ?? []);
  const placeOf = new Map(ordered.map(({ arrival }, place) => [arrival, place]));
  const warnings: string[] = [];
  for (const { trait, findings } of byName.values()) {
    for (const [row, arrival] of trait.chromosome.entries()) trait.chromosome[row] = placeOf.get(arrival ?? -1) ?? null;
    for (const test of tests) trait.inflation[test] = judgeInflation(trait.scores[test], test);
    const repeats = trait.set.length - new Set(trait.set).size;
    const where = trait.name ? ` of ${trait.name}` : '';
    if (repeats > 0) warnings.push(`Rows${where} that repeat a set’s name: ${repeats}. Each counts as a test.`);
    const orphans = findings.finish();
    if (orphans > 0)
      warnings.push(`Sets${where} that have rows of masks but no "combined" row are not shown: ${orphans}.`);
  }
  return { traits, chromosomes: ordered.map(({ name }) => name), warnings };
}

import type { FilterOptions } from '../engine/filter/filter-options.js';
import { flagOf } from '../option-checks.js';
import type { RunRecord } from '../results/run-record.js';
import type { TraitSummary } from '../study/trait.js';
import type { FactList } from './report-data.js';

type Fact = FactList['facts'][number];

const FILTERS: readonly (keyof FilterOptions | 'keep' | 'remove')[] = [
  'maf',
  'maxMaf',
  'maxMissing',
  'hwe',
  'prune',
  'pruneWindow',
  'extract',
  'exclude',
  'chr',
  'keep',
  'remove',
];

const count = (value: number): string => value.toLocaleString('en-US');

function counts(prefix: string, byReason: Readonly<Record<string, number>> = {}): Fact[] {
  return Object.entries(byReason).map(([reason, value]) => [`${prefix}${reason}`, count(value)]);
}

/** Each option and each input file, by its option's name. */
function settingsOf({ options, inputs }: RunRecord): Map<string, string> {
  const settings = new Map<string, string>();
  for (const { option, path } of inputs)
    settings.set(option, settings.has(option) ? `${settings.get(option)}, ${path}` : path);
  for (const [option, value] of Object.entries(options))
    settings.set(option, value === true ? 'on' : [value].flat().join(', '));
  return settings;
}

function traitFacts(trait: TraitSummary, droppedVariants?: Readonly<Record<string, number>>): FactList {
  const facts: Fact[] = [];
  if (trait.failure) facts.push(['Not fitted', trait.failure]);
  if (trait.family) facts.push(['Family', trait.family]);
  const { sumstats } = trait;
  if (sumstats?.samples) facts.push(['Samples in the GWAS', count(sumstats.samples)]);
  facts.push([sumstats ? 'Samples in the panel' : 'Samples analysed', count(trait.samples)]);
  if (trait.cases !== undefined)
    facts.push(['Cases / controls', `${count(trait.cases)} / ${count(trait.samples - trait.cases)}`]);
  if (sumstats) facts.push(...counts('GWAS: ', sumstats.rows));
  else facts.push(['Covariates', trait.covariates.join(', ') || 'none']);
  if (trait.kinship) {
    const { heritability, bound, relatedSamples } = trait.kinship;
    facts.push(['Samples with relatives', count(relatedSamples)]);
    facts.push(['Heritability', `${heritability.toFixed(3)}${bound ? `, at its ${bound} bound` : ''}`]);
  }
  facts.push(...counts('Samples left out: ', trait.droppedSamples), ...counts('Variants left out: ', droppedVariants));
  return { heading: `Trait ${trait.name}`, facts };
}

/** A run's samples, filters and options, as lists to show. */
export function describeRun(record: RunRecord): FactList[] {
  const { summary, statuses, version } = record;
  const { genotypes, unmatched } = summary;
  const data: Fact[] = [
    ['Format', genotypes.format],
    ['Samples', count(genotypes.samples)],
    ['Variants', count(genotypes.variants)],
    ...counts('Variants left out: ', summary.droppedVariants),
  ];
  const sets: Fact[] = [['Defined', count(summary.setCount)], ...counts('Rows with status: ', statuses)];
  if (unmatched?.count)
    sets.push([`Listed ${unmatched.kind} not found`, `${count(unmatched.count)} of ${count(unmatched.listed)}`]);
  const filters: Fact[] = [];
  const others: Fact[] = [];
  for (const [option, value] of settingsOf(record))
    (FILTERS.some((filter) => filter === option) ? filters : others).push([flagOf(option), value]);
  return [
    { heading: 'Genotypes', facts: data },
    { heading: 'Filters', facts: filters.length > 0 ? filters : [['None', '']] },
    { heading: 'Sets', facts: sets },
    ...summary.traits.map((trait) => traitFacts(trait, summary.droppedVariantsByTrait?.[trait.name])),
    { heading: 'Inputs and options', facts: [...others, ['cauchyflow', version]] },
  ];
}

import { resolveSettings } from '../engine/model/settings.js';
import type { TestOptions } from '../engine/model/test-options.js';
import { rulesOf } from '../results/rules.js';
import type { RunRecord } from '../results/run-record.js';
import type { EffectScale, FactList } from './report-data.js';

export interface Method {
  readonly line: string;
  readonly lists: readonly FactList[];
}

/** Some models have only the asymptotic law, whatever was chosen. */
function lawOf(
  { options, summary }: RunRecord,
  chosen: string,
  tests: readonly string[],
): { name: string; exception: string } {
  const fitted = summary.traits.filter(({ failure }) => !failure);
  const others = fitted.filter(({ family, kinship, sumstats }) => kinship || sumstats || family === 'poisson');
  if (chosen !== 'exact' || (others.length > 0 && others.length === fitted.length))
    return { name: 'asymptotic', exception: '' };
  const exceptions = others.map(({ name }) => name);
  if (tests.includes('dc') && String(options.correlation).startsWith('pdsoft')) exceptions.push('dc with pdsoft');
  return { name: chosen, exception: exceptions.length > 0 ? `asymptotic for ${exceptions.join(', ')}` : '' };
}

/** The settings that a paper must state. A record holds only those that were given, so the others follow from its rules. */
export function describeMethod(record: RunRecord, tests: readonly string[]): Method {
  if (tests.includes('competitive')) return { line: '', lists: [] };
  const rules: TestOptions & { rules: number } = { rules: rulesOf(record) };
  const defaults = resolveSettings(rules);
  const { seed, splits, repeats, trainFraction, law: chosen } = { ...defaults, ...(record.options as TestOptions) };
  const law = lawOf(record, chosen, tests);
  const splitFile = record.inputs.find(({ option }) => option === 'splitFile')?.path;
  const facts: [string, string][] = [
    ['Tests', tests.join(', ')],
    ['Law', law.name + (law.exception && ` (${law.exception})`)],
    ['Seed', String(seed)],
  ];
  const line = [`${law.name} law`, `seed ${seed}`];
  if (tests.includes('dc') || tests.includes('omni')) {
    const name = tests.includes('dc') ? 'Splits' : 'Splits, for sets that omni cuts into windows';
    facts.push([name, splitFile === undefined ? String(splits) : `from ${splitFile}`]);
    if (splitFile === undefined) facts.push(['Training fraction', String(trainFraction)]);
    facts.push(['Repeats', String(repeats)]);
  }
  if (tests.includes('dc')) {
    line.push(splitFile === undefined ? `${splits} split${splits === 1 ? '' : 's'}` : 'splits from a file');
    if (repeats > 1) line.push(`${repeats} repeats`);
  }
  return { line: line.join(' · '), lists: [{ heading: 'Method', facts }] };
}

export function effectScaleOf({ summary, options }: RunRecord, trait: string): EffectScale {
  const family = summary.traits.find(({ name }) => name === trait)?.family;
  if (family === undefined) return 'unknown';
  if (family === 'gaussian') return options.rint ? 'ranks' : 'trait';
  return family === 'binomial' ? 'log odds' : 'log mean';
}

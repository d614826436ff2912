import { InputError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Log } from '../log.js';
import { buildDesign, type DesignBasis } from '../stats/null-models/design.js';
import { listSome, shorten } from '../tables/column-names.js';
import type { SampleIndex } from './samples/sample-index.js';
import type { ValueColumn } from './value-column.js';

/** A column of texts with more levels is more likely a date or a note than a factor, unless the user says it is one. */
const MOST_GUESSED_LEVELS = 100;

/** A numeric covariate, or the indicator of one level of a categorical one. */
export interface Term {
  readonly column: ValueColumn;
  readonly level?: number;
}

export interface Covariates extends DesignBasis {
  /** The terms in the design, in the order of `toColumns`. */
  readonly terms: readonly Term[];
  /** Those and the rest: each factor's reference level, and the dependent columns. */
  readonly allTerms: readonly Term[];
}

export function termName({ column, level }: Term): string {
  return level === undefined ? column.name : `${column.name}=${column.levels[level]}`;
}

export function termValue({ column, level }: Term, sample: number): number {
  return level === undefined ? column.values[sample] : Number(column.values[sample] === level);
}

/** `pheno.tsv: column age has "4x" for sample s7`, for messages. */
export function describeCell(column: ValueColumn, sample: number, index: SampleIndex): string {
  return `${column.source}: column ${column.name} has "${shorten(column.textAt(sample))}" for sample ${index.label(sample)}`;
}

export function notANumber(column: ValueColumn, sample: number, index: SampleIndex, otherRemedy = ''): InputError {
  return new InputError(
    `${describeCell(column, sample, index)}, which is not a number. ` +
      `Mend it, or list it in --missing if it means a missing value${otherRemedy}.`,
  );
}

/** Refuses a covariate that mixes numbers and texts among these samples, so that a typo never makes a factor. */
export function checkCovariate(column: ValueColumn, samples: Int32Array, index: SampleIndex, log: Log): void {
  const { isText, values } = column;
  const text = isText && samples.find((sample) => isText[sample] === 1);
  if (!isText || text === undefined) return;
  if (samples.some((sample) => !isText[sample] && !Number.isNaN(values[sample]))) {
    throw notANumber(column, text, index, `; if the column holds labels, add --categorical ${column.name}`);
  }
  const levels = levelsAmong(column, samples).map((level) => column.levels[level]);
  if (!column.isCategorical && levels.length > Math.min(MOST_GUESSED_LEVELS, Math.max(5, samples.length / 4))) {
    throw new InputError(
      `${column.source}: column ${column.name} holds ${levels.length} different texts (${listSome(levels, 3)}). Write it as ` +
        `plain numbers, leave it out with --covar-names, or confirm with --categorical ${column.name} that each is a level.`,
    );
  }
  const spellings = new Map<string, string>();
  for (const level of levels) {
    const key = level
      .normalize('NFKD')
      .toLowerCase()
      .replace(/[\s_.'\p{M}]|(?<=\p{L})\p{Pd}(?=\p{L})/gu, (mark) => (mark === '.' && /\d/.test(level) ? mark : ''));
    const other = spellings.get(key);
    if (other)
      log.warn(
        `${column.source}: "${other}" and "${level}" are two levels of ${column.name}. If they are one, spell it one way.`,
      );
    spellings.set(key, level);
  }
}

/** Sorted by their texts, so that the order of rows decides nothing. */
function levelsAmong({ isText, values, levels }: ValueColumn, samples: Int32Array): number[] {
  const found = new Set<number>();
  if (isText) for (const sample of samples) if (isText[sample]) found.add(values[sample]);
  return [...found].sort((a, b) => (levels[a] < levels[b] ? -1 : 1));
}

/** The design of these samples. Constant and dependent columns are dropped, and named. */
export function designCovariates(columns: readonly ValueColumn[], samples: Int32Array, log: Log): Covariates {
  const groups = columns.map((column): Term[] => {
    const levels = levelsAmong(column, samples);
    return levels.length === 0 ? [{ column }] : levels.map((level) => ({ column, level }));
  });
  const candidates = groups.flatMap((terms) => (terms.length > 1 ? terms.slice(1) : terms));
  if (candidates.length > LIMITS.covariateColumns) {
    throw new InputError(
      `The covariates make ${candidates.length} columns, above the limit of ${LIMITS.covariateColumns}. Use fewer, or merge levels.`,
    );
  }
  const basis = buildDesign(samples.length, candidates.length, (place, values) => {
    const term = candidates[place];
    for (let at = 0; at < samples.length; at++) values[at] = termValue(term, samples[at]);
  });
  const dropped = candidates.filter((_, place) => !basis.kept.includes(place)).map(termName);
  if (dropped.length > 0 && basis.design.rank < samples.length) {
    log.warn(
      `Dropped covariates that are constant, or combinations of earlier ones, among the ${samples.length} analysed ` +
        `samples: ${listSome(dropped, 50)}.`,
    );
  }
  return { ...basis, terms: basis.kept.map((place) => candidates[place]), allTerms: groups.flat() };
}

/** The log's line on a design: every covariate in it, and each factor's levels. Empty if there is none. */
export function describeCovariates({ terms, allTerms }: Covariates): string {
  const described = [...new Set(terms.map(({ column }) => column))].map((column) => {
    const levels = allTerms.flatMap((term) =>
      term.column === column && term.level !== undefined ? column.levels[term.level] : [],
    );
    if (levels.length === 0) return column.name;
    return `${column.name} (${levels.length} levels: ${listSome([`${levels[0]} as the reference`, ...levels.slice(1)], 30)})`;
  });
  return described.length === 0 ? '' : `Covariates: ${described.join(', ')}.`;
}

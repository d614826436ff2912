import { INFLATION_QUANTILE, measureInflation } from '../stats/inflation.js';
import { mlog10pName, mlog10pOf } from './cells.js';
import { isMaskRow } from './mask-rows.js';
import type { RunIdentity, RunRecord, TestInflation, TopSet } from './run-record.js';
import type { Column, Row } from './table.js';

const TOP_SETS_PER_TRAIT = 50;
/** With many traits, each gets fewer top sets, so that the record stays small. */
const TOP_SETS_IN_ALL = 1000;
const LEAST_TOP_SETS = 5;
const MOST_NAMED = 5;

/** The tests in a table: each has a column of logarithms, which the parts of a test, such as `p_t1`, have not. */
export const testNames = (columns: readonly Column[]): string[] =>
  columns
    .filter(({ name, type }) => type === 'p' && columns.some((other) => other.name === mlog10pName(name)))
    .map(({ name }) => name.slice('p_'.length));

/** The greatest −log₁₀ p of these tests; −∞ if the row has none. */
export const strength = (row: Row, tests: readonly string[]): number =>
  Math.max(...tests.map((test) => mlog10pOf(row, `p_${test}`) ?? Number.NEGATIVE_INFINITY));

const topCount = (traitCount: number): number =>
  Math.min(TOP_SETS_PER_TRAIT, Math.max(LEAST_TOP_SETS, Math.floor(TOP_SETS_IN_ALL / traitCount)));

/** Far more than printing moves a −log₁₀ p. */
const ROUNDING = 1e-6;

/** Says, of rows that come in any order, which may yet end among the top sets. */
export class TopContenders {
  private readonly tests: readonly string[];
  private readonly best: number[][];

  constructor(columns: readonly Column[], traitCount: number) {
    this.tests = testNames(columns);
    this.best = Array.from({ length: traitCount }, () => []);
  }

  offer(traitIndex: number, row: Row): boolean {
    const best = this.best[traitIndex];
    const count = topCount(this.best.length);
    const own = strength(row, this.tests);
    if (own < 0 || own + ROUNDING * (1 + own) < (best[count - 1] ?? 0)) return false;
    best.splice(best.findLastIndex((other) => other >= own) + 1, 0, own);
    best.splice(count);
    return true;
  }
}

type Details = Pick<TopSet, 'splits' | 'variants' | 'genes'>;

interface TraitTally {
  readonly mlog10ps: readonly number[][];
  readonly top: { readonly strength: number; readonly set: TopSet }[];
}

/** Gathers what the run record says of the results. Rows must come in file order, which breaks ties. */
export class ResultTally {
  private readonly tests: readonly string[];
  private readonly traits = new Map<string, TraitTally>();
  private readonly statuses = new Map<string, number>();
  private readonly topCount: number;
  /** The rows of masks, until their set's own row follows. Only that one counts. */
  private readonly masks: Row[] = [];

  constructor(columns: readonly Column[], traitCount: number) {
    this.tests = testNames(columns);
    this.topCount = topCount(traitCount);
  }

  /** `details` is called only if the row is among the best so far. */
  add(row: Row, details: () => Details): void {
    if (isMaskRow(row)) {
      this.masks.push(row);
      return;
    }
    const masks = this.masks.splice(0);
    const [set, trait, status] = [String(row.set), String(row.trait), String(row.status)];
    this.statuses.set(status, (this.statuses.get(status) ?? 0) + 1);
    const tally = this.traits.get(trait) ?? { mlog10ps: this.tests.map(() => []), top: [] };
    this.traits.set(trait, tally);
    this.tests.forEach((test, at) => {
      const mlog10p = mlog10pOf(row, `p_${test}`);
      if (mlog10p !== null) tally.mlog10ps[at].push(mlog10p);
    });
    const own = strength(row, this.tests);
    const place = tally.top.findLastIndex((other) => other.strength >= own) + 1;
    if (own < 0 || place >= this.topCount) return;
    tally.top.splice(place, 0, {
      strength: own,
      set: { set, trait, row, ...details(), ...(masks.length > 0 && { masks }) },
    });
    tally.top.splice(this.topCount);
  }

  finish(): Pick<RunRecord, 'inflation' | 'statuses' | 'topSets'> {
    const inflation = [...this.traits].flatMap(([trait, { mlog10ps }]) =>
      this.tests.flatMap((test, at) => {
        const measured = measureInflation(mlog10ps[at]);
        return measured ? [{ trait, test, ...measured, lambda: Number(measured.lambda.toPrecision(4)) }] : [];
      }),
    );
    const topSets = [...this.traits.values()].flatMap(({ top }) => top.map(({ set }) => set));
    return { inflation, statuses: Object.fromEntries(this.statuses), topSets };
  }
}

function remedies({ inputs, options }: Pick<RunIdentity, 'inputs' | 'options'>): string {
  const given = (name: string): boolean => name in options || inputs.some(({ option }) => option === name);
  if (given('sumstats'))
    return 'Check that the panel has the ancestry of the GWAS. For pathways of a polygenic trait, use enrich.';
  if (given('kinship')) return 'Add principal components as covariates, or check that --kinship covers all relatives.';
  if (given('loco')) {
    return 'The predictions do not account for close relatives. Use --kinship, --remove them, or add principal components.';
  }
  return "Add principal components as covariates. For relatives, use --kinship, regenie's predictions with --loco, or --remove.";
}

/** One warning for each trait with an inflated test. It advises nothing that the scan already did. */
export function inflationWarnings(
  inflation: readonly TestInflation[],
  run: Pick<RunIdentity, 'inputs' | 'options'>,
): string[] {
  // Pathways share genes, so one true signal lifts many competitive tests, and structure lifts all genes alike.
  const inflated = inflation.filter((entry) => entry.inflated && entry.test !== 'competitive');
  return [...new Set(inflated.map(({ trait }) => trait))].map((trait) => {
    const figures = inflated
      .filter((entry) => entry.trait === trait)
      .map(({ test, lambda }) => `${lambda.toFixed(2)} for ${test}`);
    return (
      `The p-values of ${trait} are inflated: lambda at p = ${INFLATION_QUANTILE} is ${figures.join(', ')}. ` +
      'Unless much of the genome truly affects the trait, this points to relatedness or population structure. ' +
      remedies(run)
    );
  });
}

/** Names the top sets whose `p_dc` would not survive other splits. */
export function oneSplitWarnings(topSets: readonly TopSet[]): string[] {
  const marked = topSets.filter(({ row }) => row.dc_one_split === 1);
  if (marked.length === 0) return [];
  const names = marked.slice(0, MOST_NAMED).map(({ set, trait }) => `${set} (${trait})`);
  return [
    `p_dc rests on one split for ${names.join(', ')}${marked.length > MOST_NAMED ? ' and others' : ''}; see the column dc_one_split. ` +
      'Confirm such a hit with --repeats 20 or with omni.',
  ];
}

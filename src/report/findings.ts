import { numberOrNull } from '../results/cells.js';
import type { Cell, Row } from '../results/table.js';
import { judgeInflation } from './judge-inflation.js';
import { correct, LEVEL } from './page/multiple-testing.js';
import type { ControlResults, Drivers, Finding, MaskResult, TraitResults } from './report-data.js';
import { isBound, scoreOf, textOf } from './row-cells.js';

/** How many of each test's strongest sets keep their findings though they pass no correction. */
const STRONGEST = 100;

const known = (cell: Cell | undefined): number | undefined => numberOrNull(cell) ?? undefined;

function driversOf(row: Row): Drivers {
  const [beta, se, givenLead] = [known(row.beta_carriers), known(row.se_carriers), scoreOf(row, 'given_lead')];
  return {
    omniPart: textOf(row.omni_part) || undefined,
    omniVariants: textOf(row.omni_variants) || undefined,
    bestPair: textOf(row.pairs_variants) || undefined,
    oneSplit: Number(row.dc_one_split) === 1 || undefined,
    givenLead: givenLead === null ? undefined : { test: textOf(row.follow_up_test), score: givenLead },
    effect: beta !== undefined && se !== undefined && Number.isFinite(beta + se) ? { beta, se } : undefined,
    carriers: known(row.n_carriers),
    caseCarriers: known(row.n_case_carriers),
    alleles: known(row.mac),
  };
}

function maskOf(row: Row, tests: readonly string[]): MaskResult {
  return {
    ...driversOf(row),
    name: textOf(row.mask),
    isControl: Number(row.control) === 1,
    variants: numberOrNull(row.n_variants),
    status: textOf(row.status) || 'ok',
    scores: Object.fromEntries(tests.map((test) => [test, scoreOf(row, test)])),
    bounded: tests.filter((test) => isBound(row, test)),
  };
}

export function findingOf(row: Row, masks: readonly Row[], tests: readonly string[]): Finding {
  return { ...driversOf(row), masks: masks.map((mask) => maskOf(mask, tests)) };
}

/** What is known of a set's masks so far. A sorted file may have them before or after the set's own row. */
interface MaskedSet {
  row?: number;
  masks?: MaskResult[];
  /** Chosen by size and not by p, so that it stays uniform under the null. */
  control?: { readonly variants: number; readonly scores: (number | null)[] };
  strongestDc?: { readonly score: number; readonly oneSplit: boolean };
}

/** Gathers one trait's drivers, masks and controls. It holds the masks only of sets that could be hits. */
export class FindingCollector {
  private readonly masked = new Map<string, MaskedSet>();
  private allSynonymous = true;

  constructor(
    private readonly trait: TraitResults,
    private readonly tests: readonly string[],
  ) {}

  addMask(row: Row): void {
    const set = this.maskedSet(row);
    const mask = maskOf(row, this.tests);
    set.masks?.push(mask);
    if (mask.caseCarriers !== undefined) this.trait.effectScale = 'log odds';
    const [variants, score] = [mask.variants ?? 0, mask.scores.dc ?? -1];
    if (mask.isControl) {
      this.allSynonymous &&= /^synonymous/i.test(mask.name);
      if (variants > (set.control?.variants ?? -1)) set.control = { variants, scores: Object.values(mask.scores) };
    } else if (score > (set.strongestDc?.score ?? -1)) set.strongestDc = { score, oneSplit: mask.oneSplit === true };
  }

  /** For the row that the trait got last. */
  addSet(row: Row): void {
    const { trait, tests } = this;
    const at = trait.set.length - 1;
    const set = 'mask' in row ? this.maskedSet(row) : undefined;
    if (set) set.row = at;
    if (Number(row.dc_one_split) === 1) trait.oneSplit.push(at);
    if (known(row.n_case_carriers) !== undefined) trait.effectScale = 'log odds';
    const scores = [...tests.map((test) => trait.scores[test][at]), ...(set?.control?.scores ?? [])];
    // No correction passes a p above its level.
    if (scores.some((score) => (score ?? 0) >= LEVEL))
      trait.findings[at] = { ...driversOf(row), masks: set?.masks ?? [] };
    else if (set) set.masks = undefined;
  }

  /** Completes the trait, and counts the sets that have masks but no row of their own. */
  finish(): number {
    const { trait, tests } = this;
    const sets = [...this.masked.values()];
    for (const { row, strongestDc } of sets) if (row !== undefined && strongestDc?.oneSplit) trait.oneSplit.push(row);
    if (sets.some(({ control }) => control)) trait.control = this.controlOf(sets);
    const kept = new Set<number>();
    for (const scores of tests.flatMap((test) => [trait.scores[test], trait.control?.scores[test] ?? []])) {
      const { ranked, discoveries } = correct(scores);
      for (const row of ranked.slice(0, Math.max(discoveries, STRONGEST))) kept.add(row);
    }
    for (const row of Object.keys(trait.findings).map(Number)) if (!kept.has(row)) delete trait.findings[row];
    return sets.filter(({ row }) => row === undefined).length;
  }

  private maskedSet(row: Row): MaskedSet {
    const set = this.masked.get(textOf(row.set)) ?? { masks: [] };
    this.masked.set(textOf(row.set), set);
    return set;
  }

  private controlOf(sets: readonly MaskedSet[]): ControlResults {
    const results: ControlResults = { isSynonymous: this.allSynonymous, scores: {}, inflation: {} };
    for (const [at, test] of this.tests.entries()) {
      const scores = this.trait.set.map((): number | null => null);
      for (const { row, control } of sets) if (row !== undefined) scores[row] = control?.scores[at] ?? null;
      results.scores[test] = scores;
      results.inflation[test] = judgeInflation(scores, test);
    }
    return results;
  }
}

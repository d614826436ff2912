import { InputError } from '../errors.js';
import type { Log } from '../log.js';
import type { Table } from '../tables/table.js';
import { type GwasColumns, whyUnsigned } from './gwas-columns.js';
import type { GwasRows } from './gwas-row.js';
import { type GwasChoices, type GwasInput, nameOf, ownRows, withGwas } from './gwas-table.js';
import { BY_ID, Matches, RowCounts, RowMatcher } from './match-rows.js';
import type { PanelIndex } from './panel-index.js';

export interface GwasRequest extends GwasChoices {
  /** The parts of one trait's results. */
  readonly inputs: readonly GwasInput[];
  readonly signal?: AbortSignal;
}

export interface MatchedGwas {
  /** For messages. */
  readonly name: string;
  readonly matches: Matches;
  readonly counts: RowCounts;
  /** Why the scores have no signs, if they have none. */
  readonly unsigned: string | undefined;
  /** Whether `matches.frequency` is known to be that of `alt`, and not just of one of the alleles. */
  readonly hasAlleleFrequency: boolean;
  /** Whether `matches.samples` is a count, and not a multiple of it that standard errors imply. */
  readonly hasSampleSizes: boolean;
}

function describeColumns(table: Table, columns: GwasColumns): string {
  const found = Object.entries(columns).filter(([role, place]) => place >= 0 && !/^(ref|alt|test|trait)$/.test(role));
  return `${table.name}: reading ${found.map(([role, place]) => `${role}=${table.columns[place]}`).join(', ')}.`;
}

function checkNumbers(table: Table, columns: GwasColumns, numbers: GwasRows, log: Log): void {
  if (numbers.betas >= 20 && numbers.betasNearOne > 0.9 * numbers.betas) {
    const column = table.columns[columns.beta];
    throw new InputError(
      `${table.name}: ${column} lies near 1, as odds ratios do, so every effect would count as positive. ` +
        `If it holds odds ratios, add --sumstats-columns odds-ratio=${column}.`,
    );
  }
  if (numbers.disagreeing > 0.05 * numbers.compared) {
    log.warn(
      `${table.name}: in ${numbers.disagreeing} of ${numbers.compared} rows the p-value disagrees with the effect and ` +
        'its standard error. The p-values are used. Check the columns, and name others with --sumstats-columns.',
    );
  }
  if (numbers.zeros > 0) {
    log.warn(
      `${table.name}: ${numbers.zeros} p-values are exactly 0, with no standard error or z beside them. Each is taken ` +
        'as 5e-324, and decides its sets. If they were rounded to 0, export more digits or a LOG10P column.',
    );
  }
}

async function matchAll(request: GwasRequest, panel: PanelIndex, shift: number, log: Log): Promise<MatchedGwas> {
  const { inputs, signal } = request;
  const [matches, counts] = [new Matches(panel.size), new RowCounts()];
  let [unsigned, hasAlleleFrequency, hasSampleSizes] = [undefined as string | undefined, true, true];
  for (const [part, input] of inputs.entries()) {
    await withGwas(input, request, async (table, columns) => {
      if (part === 0) log.info(describeColumns(table, columns));
      const matcher = new RowMatcher(table, columns, panel, matches, counts, shift);
      for await (const rows of ownRows(table, columns, request.trait, counts)) {
        signal?.throwIfAborted();
        for (const row of rows) matcher.add(row);
      }
      checkNumbers(table, columns, matcher.numbers, log);
      unsigned ??= whyUnsigned(columns);
      hasAlleleFrequency &&= columns.frequency >= 0 && columns['effect-allele'] >= 0;
      hasSampleSizes &&= columns.n >= 0 || (columns.cases >= 0 && columns.controls >= 0);
    });
  }
  const name = inputs.length === 1 ? nameOf(inputs[0]) : `${nameOf(inputs[0])} and ${inputs.length - 1} more`;
  return { name, matches, counts, unsigned, hasAlleleFrequency, hasSampleSizes };
}

function countMatches({ match }: Matches): { byId: number; byPosition: number } {
  let [byId, byPosition] = [0, 0];
  for (const bits of match) {
    if (bits & BY_ID) byId++;
    else if (bits !== 0) byPosition++;
  }
  return { byId, byPosition };
}

/** Across builds, a position that matches is another variant's. */
function forgetPositionMatches({ matches, counts }: MatchedGwas): void {
  matches.match.forEach((bits, place) => {
    if (bits === 0 || bits & BY_ID) return;
    matches.match[place] = 0;
    counts.notInPanel++;
  });
}

function checkOverlap(gwas: MatchedGwas, panel: PanelIndex, log: Log): void {
  const { name, counts } = gwas;
  const { byId, byPosition } = countMatches(gwas.matches);
  const matched = byId + byPosition;
  const possible = Math.min(panel.size, counts.rows - counts.otherTests - counts.otherChromosomes - counts.noScore);
  if (counts.rows === 0) throw new InputError(`${name} has a header, but no rows.`);
  if (counts.otherTests === counts.rows) throw new InputError(`${name}: no row is of the trait that --trait names.`);
  if (matched === 0 && counts.noScore > 0)
    throw new InputError(`${name}: the result is missing in each of the ${counts.noScore} rows that match the panel.`);
  // Positions of another build match by chance: seldom, and as often as not with other alleles.
  const isChance = byId === 0 && (matched < 0.02 * possible || counts.otherAlleles > Math.max(10, matched / 2));
  const found =
    `${name}: ${matched} of its ${counts.rows} rows match a variant of ${panel.name}, and ${counts.otherAlleles} ` +
    `more have other alleles there. It has ${counts.examples.join(', ')}; the panel has ${panel.examples.join(', ')}. `;
  const remedy = 'They may be on different genome builds: use a panel of the same build, or give both the same IDs.';
  if (matched === 0 || isChance) throw new InputError(found + remedy);
  if (matched < possible / 2) log.warn(found + remedy);
}

/** Reads one trait's results, and joins them to the panel by ID where they can be and else by position. */
export async function readGwas(request: GwasRequest, panel: PanelIndex, log: Log): Promise<MatchedGwas> {
  let gwas = await matchAll(request, panel, 0, log);
  const { byId, byPosition } = countMatches(gwas.matches);
  const { placed, oneBelow, fitNextPosition } = gwas.counts;
  if (oneBelow + fitNextPosition > 2 * (placed - oneBelow + byPosition) + 2) {
    log.warn(`${gwas.name}: its positions are 1 below the panel's, so they are read as starting from 0.`);
    if (byId === 0 || fitNextPosition + byPosition > 0)
      gwas = await matchAll(request, panel, 1, { info: () => {}, warn: () => {} });
  } else if (gwas.counts.moved > 0.2 * placed) {
    log.warn(
      `${gwas.name}: ${gwas.counts.moved} of the ${placed} variants that match by ID lie elsewhere in ${panel.name}, so ` +
        "the two are on different genome builds. Only IDs are matched, and the panel's positions are used: genes must " +
        "be on the panel's build.",
    );
    forgetPositionMatches(gwas);
  }
  checkOverlap(gwas, panel, log);
  return gwas;
}

import { DISPUTED_SCORE, NO_SCORE, RARE_IN_PANEL, USED } from '../../engine/model/variant-state.js';
import { UnitRow } from '../../genotypes/unit-row.js';
import type { Log } from '../../log.js';
import { isSwapped, OTHER_STRAND } from '../alleles.js';
import { ALIGNMENT, BY_ID, DISPUTED } from '../match-rows.js';
import type { PanelIndex } from '../panel-index.js';
import type { MatchedGwas } from '../read-gwas.js';
import { type Panel, visitGenotypes } from '../read-panel.js';
import { guardFrequencies } from './frequency-guard.js';
import { ALIKE_SHARE, guardNeighbours, type NeighbourFindings } from './neighbour-guard.js';
import { guardSampleSizes } from './sample-size-guard.js';

/** Between European countries it is below 0.01, and between continents above 0.03. */
const MOST_FST = 0.015;
/** A panel that fits has under 0.1% of strays. */
const MOST_STRAYS = 0.01;
const LEAST_STRAYS = 10;
const MOST_ALIKE = 1.15 * ALIKE_SHARE;

export interface GuardSettings {
  readonly panelMac: number;
  readonly minNShare: number;
}

/** One trait's scores, by the panel's places, as the scan uses them. */
export interface GuardedGwas {
  /** For `alt`. Only those whose state is `USED` count. */
  readonly z: Float32Array;
  readonly states: Uint8Array;
  readonly shortfalls: Uint8Array;
  /** The GWAS's usual sample size, where it gives one. */
  readonly samples: number | undefined;
  /** The Fst between the GWAS and the panel, or 0 where it is unknown. */
  readonly drift: number;
  /** Whether the panel seems to be of another population. */
  readonly misfits: boolean;
  /** A count for each outcome of the rows and their alleles. */
  readonly outcomes: Readonly<Record<string, number>>;
}

function countOutcomes({ counts, matches }: MatchedGwas, palindromes: number): Record<string, number> {
  const tally = (fits: (bits: number) => boolean): number =>
    matches.match.reduce((sum, bits) => sum + Number(bits !== 0 && fits(bits)), 0);
  const outcomes = {
    rows: counts.rows,
    'matched by ID': tally((bits) => (bits & BY_ID) !== 0),
    'matched by position': tally((bits) => (bits & BY_ID) === 0),
    'alleles swapped': tally((bits) => isSwapped(bits & ALIGNMENT)),
    'on the other strand': tally((bits) => (bits & ALIGNMENT) >= OTHER_STRAND),
    'A/T or C/G, and aligned': palindromes,
    'not in the panel': counts.notInPanel + counts.otherChromosomes,
    'other alleles than the panel': counts.otherAlleles,
    'fit several variants': counts.severalFit,
    'no result or no sign': counts.noScore,
    repeated: counts.repeated,
    'of another test or trait': counts.otherTests,
  };
  return Object.fromEntries(Object.entries(outcomes).filter(([, count]) => count > 0));
}

function signsOfMisfit(fst: number | undefined, neighbours: NeighbourFindings | undefined): string[] {
  const signs: string[] = [];
  if (fst !== undefined && fst > MOST_FST) signs.push(`their allele frequencies differ by an Fst of ${fst.toFixed(3)}`);
  if (neighbours && neighbours.strays > LEAST_STRAYS + MOST_STRAYS * neighbours.checked) {
    signs.push(
      `${neighbours.strays} of ${neighbours.checked} scores disagree with a neighbour in high LD, where 0.1% should`,
    );
  }
  const { moderate = 0, alike = 0 } = neighbours ?? {};
  // Pairs share variants, so the count varies about twice as much as a binomial one.
  if (alike > MOST_ALIKE * moderate + 6 * Math.sqrt(ALIKE_SHARE * moderate) + LEAST_STRAYS) {
    signs.push(`${alike} of ${moderate} scores are nearly those of a neighbour in moderate LD, where 10% should be`);
  }
  return signs;
}

/** Runs every guard on one trait's matches. It reads the genotypes of the matched variants twice. */
export async function guardGwas(
  gwas: MatchedGwas,
  panel: Panel,
  index: PanelIndex,
  settings: GuardSettings,
  log: Log,
): Promise<GuardedGwas> {
  const { match, z } = gwas.matches;
  const states = match.map((bits) => (bits === 0 ? NO_SCORE : bits & DISPUTED ? DISPUTED_SCORE : USED));
  const frequency = new Float32Array(states.length);
  const variant = new UnitRow(panel.samples, panel.source.samples.iid.length);
  const measure = (place: number): void => {
    frequency[place] = variant.mean / 2;
    // The count of whole alleles can fall a rounding error short.
    if (!variant.varies || variant.minorCount < settings.panelMac - 1e-6) states[place] = RARE_IN_PANEL;
  };
  await visitGenotypes(panel, index, variant, (place) => states[place] === USED, measure);
  const alleleCount = 2 * panel.samples.length;
  const { palindromes, fst, drift } = guardFrequencies(gwas, index, { frequency, alleleCount }, states, log);
  const { usual, shortfalls } = guardSampleSizes(gwas, index, settings.minNShare, states);
  const neighbours = gwas.unsigned ? undefined : await guardNeighbours(panel, index, z, shortfalls, states);
  const signs = signsOfMisfit(fst, neighbours);
  if (signs.length > 0) {
    log.warn(
      `${index.name} does not fit ${gwas.name}: ${signs.join(', and ')}. It may be of another ancestry, or many alleles ` +
        'may be mislabelled. pairs and ridge are refused, omni does without them, and every other test but cct may ' +
        "give p-values that are too small. Use a panel of the GWAS's ancestry, or --tests cct.",
    );
  }
  return {
    z,
    states,
    shortfalls,
    samples: usual,
    drift,
    misfits: signs.length > 0,
    outcomes: countOutcomes(gwas, palindromes),
  };
}

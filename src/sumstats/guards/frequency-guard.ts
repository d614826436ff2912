import { AMBIGUOUS_STRAND, OTHER_FREQUENCY, USED } from '../../engine/model/variant-state.js';
import type { Log } from '../../log.js';
import { isPalindrome, OTHER_STRAND } from '../alleles.js';
import { ALIGNMENT } from '../match-rows.js';
import type { PanelIndex } from '../panel-index.js';
import type { MatchedGwas } from '../read-gwas.js';

/** Frequencies are compared as 2 asin √f, which has the variance 1/alleles from sampling and 2 Fst from drift. */
const angle = (frequency: number): number => 2 * Math.asin(Math.sqrt(frequency));
const minor = (frequency: number): number => Math.min(frequency, 1 - frequency);
/** About that between northern and southern Europe. */
const USUAL_FST = 0.003;
const MOST_DEVIATIONS = 4.5;
/** Above this, a frequency does not tell an allele from its complement. */
const TELLING_MAF = 0.4;
/** A file is on one strand if at most this share of its other variants is not. */
const STRAY_SHARE = 0.001;
const LEAST_WITNESSES = 20;
const LEAST_FOR_FST = 100;

export interface PanelFrequencies {
  /** Of `alt`, by place. */
  readonly frequency: Float32Array;
  readonly alleleCount: number;
}

export interface FrequencyFindings {
  /** A/T and C/G variants that were kept. */
  readonly palindromes: number;
  /** Between the GWAS and the panel, where the GWAS gives frequencies. */
  readonly fst: number | undefined;
  /** The same among the variants that were kept, or 0. */
  readonly drift: number;
}

class FstEstimate {
  private count = 0;
  private squares = 0;

  constructor(private readonly alleleCount: number) {}

  get fst(): number | undefined {
    return this.count < LEAST_FOR_FST ? undefined : Math.max(0, (this.squares / this.count - 1 / this.alleleCount) / 2);
  }

  add(gap: number): void {
    if (Number.isNaN(gap)) return;
    this.count++;
    // A few mislabelled alleles must not pass for another ancestry.
    this.squares += Math.min(gap * gap, 0.5);
  }
}

/** Whether the A/T and C/G variants can be taken as they are written, or all as on the other strand. */
function strandOfFile({ matches }: MatchedGwas, panel: PanelIndex): 'same' | 'other' | 'mixed' {
  let [witnesses, flipped] = [0, 0];
  matches.match.forEach((bits, place) => {
    if (bits === 0 || !panel.isSnp(place) || isPalindrome(panel.ref(place), panel.alt(place))) return;
    witnesses++;
    if ((bits & ALIGNMENT) >= OTHER_STRAND) flipped++;
  });
  if (witnesses < LEAST_WITNESSES) return 'mixed';
  return flipped <= STRAY_SHARE * witnesses ? 'same' : flipped >= (1 - STRAY_SHARE) * witnesses ? 'other' : 'mixed';
}

/** Which allele the frequency column belongs to, whatever its name says. */
function alleleOfColumn(gwas: MatchedGwas, panel: PanelIndex, own: Float32Array, states: Uint8Array) {
  const given = gwas.matches.frequency;
  let [agreeing, opposed] = [0, 0];
  states.forEach((state, place) => {
    if (state !== USED || minor(own[place]) > TELLING_MAF || isPalindrome(panel.ref(place), panel.alt(place))) return;
    const product = (given[place] - 0.5) * (own[place] - 0.5);
    if (product > 0) agreeing++;
    else if (product < 0) opposed++;
  });
  return agreeing + opposed >= LEAST_WITNESSES && opposed > 4 * agreeing ? 'other' : 'effect';
}

/** Puts A/T and C/G variants on the panel's strand, and leaves out those whose strand or frequency is in doubt. */
export function guardFrequencies(
  gwas: MatchedGwas,
  panel: PanelIndex,
  { frequency: own, alleleCount }: PanelFrequencies,
  states: Uint8Array,
  log: Log,
): FrequencyFindings {
  const { z, frequency } = gwas.matches;
  const isSigned = gwas.unsigned === undefined;
  const strand = strandOfFile(gwas, panel);
  const isReversed = gwas.hasAlleleFrequency && alleleOfColumn(gwas, panel, own, states) === 'other';
  if (isReversed) {
    log.warn(
      `${gwas.name}: its frequencies are those of the other allele, and are read so. If the columns of the alleles ` +
        'are the wrong way round, every z has the wrong sign, which changes no p-value.',
    );
  }
  const allowed = MOST_DEVIATIONS * Math.sqrt(1 / alleleCount + 2 * USUAL_FST);
  let palindromes = 0;
  const [all, kept] = [new FstEstimate(alleleCount), new FstEstimate(alleleCount)];
  states.forEach((state, place) => {
    if (state !== USED) return;
    let given = isReversed ? 1 - frequency[place] : frequency[place];
    const isAmbiguous = isPalindrome(panel.ref(place), panel.alt(place));
    if (isAmbiguous && isSigned) {
      const isTelling = gwas.hasAlleleFrequency && Math.max(minor(given), minor(own[place])) <= TELLING_MAF;
      if (strand === 'mixed' && !isTelling) {
        states[place] = AMBIGUOUS_STRAND;
        return;
      }
      if (strand === 'mixed' ? given < 0.5 !== own[place] < 0.5 : strand === 'other')
        [z[place], given] = [-z[place], 1 - given];
    }
    const isFolded = !gwas.hasAlleleFrequency || (isAmbiguous && !isSigned);
    const gap = isFolded ? angle(minor(given)) - angle(minor(own[place])) : angle(given) - angle(own[place]);
    if (Math.abs(gap) > allowed) states[place] = OTHER_FREQUENCY;
    else if (isAmbiguous) palindromes++;
    all.add(gap);
    if (states[place] === USED) kept.add(gap);
  });
  return { palindromes, fst: all.fst, drift: kept.fst ?? 0 };
}

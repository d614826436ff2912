import { FEW_SAMPLES, USED } from '../../engine/model/variant-state.js';
import type { PanelIndex } from '../panel-index.js';
import type { MatchedGwas } from '../read-gwas.js';

const USUAL_QUANTILE = 0.9;
/** Sizes that standard errors imply are rough, so they get more room. */
const IMPLIED_ALLOWANCE = 0.75;
export const SHORTFALL_STEPS = 250;

export interface SampleSizes {
  /** The usual size over all chromosomes, where the GWAS gives sizes. */
  readonly usual: number | undefined;
  /** By place: the share of the usual samples that a variant lacks, in `SHORTFALL_STEPS`. */
  readonly shortfalls: Uint8Array;
}

function usualByChromosome(
  sizes: Float32Array,
  panel: PanelIndex,
  states: Uint8Array,
): { usual: number; count: number }[] {
  const isKnown = (place: number): boolean => states[place] === USED && sizes[place] >= 0;
  const counts = new Array<number>(panel.chromosomeCount).fill(0);
  for (let place = 0; place < states.length; place++) if (isKnown(place)) counts[panel.chromosome(place)]++;
  const lists = counts.map((count) => new Float32Array(count));
  for (let place = 0; place < states.length; place++)
    if (isKnown(place)) lists[panel.chromosome(place)][--counts[panel.chromosome(place)]] = sizes[place];
  return lists.map((list) => ({ usual: list.sort()[Math.floor(USUAL_QUANTILE * list.length)], count: list.length }));
}

/** A score from part of the samples is less correlated with its neighbours than the panel says. */
export function guardSampleSizes(
  gwas: MatchedGwas,
  panel: PanelIndex,
  leastShare: number,
  states: Uint8Array,
): SampleSizes {
  const sizes = gwas.matches.samples;
  const chromosomes = usualByChromosome(sizes, panel, states);
  const least = gwas.hasSampleSizes ? leastShare : IMPLIED_ALLOWANCE * leastShare;
  const shortfalls = new Uint8Array(states.length);
  states.forEach((state, place) => {
    if (state !== USED) return;
    const share = sizes[place] / chromosomes[panel.chromosome(place)].usual;
    if (share < least) states[place] = FEW_SAMPLES;
    else if (share < 1 && gwas.hasSampleSizes) shortfalls[place] = Math.round(SHORTFALL_STEPS * (1 - share));
  });
  const largest = chromosomes.reduce((most, own) => (own.count > most.count ? own : most));
  return { usual: gwas.hasSampleSizes && largest.count > 0 ? Math.round(largest.usual) : undefined, shortfalls };
}

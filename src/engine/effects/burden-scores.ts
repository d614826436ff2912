import { CarrierList, type RowSink } from '../../genotypes/carriers.js';
import { listedGenotypes } from '../../genotypes/listed.js';
import { MISSING_CALL } from '../../genotypes/matrix.js';
import type { BurdenScore } from '../../stats/set-test.js';
import { copiesOf } from '../masks/mask-bounds.js';
import { type Merged, mergeGuarded } from '../missing/guarded-merge.js';
import type { GroupModel } from '../model/group-model.js';
import type { Layout } from '../model/layout.js';
import type { JobContext } from '../score/score-job.js';
import type { Tally } from '../sums/arranger.js';
import { VariantReader } from '../sums/variant-reader.js';
import { columnEffects } from './column-effects.js';

/** Below this p, Firth's fit takes in the covariates. */
const JOINT_FIT_BELOW = 1e-3;
/** The least dosage of a carrier. */
const CARRIES = 0.5;

/** Narrows a list of samples to those that every variant leaves uncalled. */
class UncalledSink implements RowSink {
  samples: number[] | undefined;

  constructor(private readonly sampleCount: number) {}

  addCalls(calls: Uint8Array): void {
    this.keep((sample) => ((calls[sample >> 2] >> (2 * (sample & 3))) & 3) === MISSING_CALL);
  }

  addDosages(values: Float32Array | Float64Array): void {
    this.keep((sample) => Number.isNaN(values[sample]));
  }

  addCarriers({ length, samples, values }: CarrierList): void {
    const missing = new Set(samples.subarray(0, length).filter((_, at) => Number.isNaN(values[at])));
    this.samples = this.samples?.filter((sample) => missing.has(sample)) ?? [...missing];
  }

  private keep(isMissing: (sample: number) => boolean): void {
    this.samples = (this.samples ?? [...Array(this.sampleCount).keys()]).filter(isMissing);
  }
}

/** Marks as missing the samples with no call in any of the rows, which then take the burden's mean. */
async function withUncalled(list: CarrierList, reader: VariantReader, rows: readonly number[]): Promise<CarrierList> {
  const sink = new UncalledSink(reader.kind.sampleCount);
  for (let first = 0; first < rows.length && sink.samples?.length !== 0; first = 2 * first + 1)
    await reader.stream(rows.slice(first, 2 * first + 1), sink);
  const both = new CarrierList();
  let at = 0;
  for (const sample of [...(sink.samples ?? []), Number.POSITIVE_INFINITY]) {
    for (; at < list.length && list.samples[at] < sample; at++) both.add(list.samples[at], list.values[at]);
    if (Number.isFinite(sample)) both.add(sample, Number.NaN);
  }
  return both;
}

function countCarriers(
  list: CarrierList,
  layout: Layout,
  isBinary: boolean,
): Pick<BurdenScore, 'carriers' | 'caseCarriers'> {
  const { placeOf, rows, shapes } = layout;
  let carriers = 0;
  let cases = 0;
  for (let at = 0; at < list.length; at++) {
    const place = list.samples[at] < placeOf.length ? placeOf[list.samples[at]] : -1;
    if (place < 0 || !(list.values[at] >= CARRIES)) continue;
    carriers++;
    // A case's residual is positive.
    if (isBinary && rows[place * shapes.width + shapes.rank] > 0) cases++;
  }
  return { carriers, caseCarriers: isBinary ? cases : undefined };
}

export interface GuardedBurden extends BurdenScore {
  /** Whether its missing calls were filled in, being tied to the trait. */
  readonly isFilled: boolean;
}

/** For each list of rising rows, and each of the traits: the score of its samples' burden. `tallies` is by row. */
export async function burdenScores(
  job: JobContext,
  model: GroupModel,
  reader: VariantReader,
  tallies: readonly Tally[],
  lists: readonly (readonly number[])[],
  traits: readonly number[],
): Promise<GuardedBurden[][]> {
  const { rule, countsAlt } = job.settings.masks;
  const [layout] = model.layouts;
  const burdens: CarrierList[] = [];
  const mergings: Merged[] = [];
  const isFlipped = (row: number): boolean => !countsAlt && tallies[row].flipped;
  for (const rows of lists) {
    const merged = await mergeGuarded(reader, layout, job.settings, { rows, isFlipped, rule, traits });
    mergings.push(merged);
    const isCalled = rows.some((row) => tallies[row].observed === layout.places.length);
    burdens.push(isCalled ? merged.plain : await withUncalled(merged.plain, reader, rows));
  }
  // Filled burdens follow the others.
  const filledAt = mergings.map(({ filled }, list) => (filled ? burdens.push(filled) - 1 : list));
  const kind =
    rule === 'sum' || burdens.length > lists.length || job.kind.encoding !== 'calls'
      ? { ...job.kind, encoding: 'float64' as const }
      : job.kind;
  const columns = new VariantReader([listedGenotypes(burdens, kind.sampleCount)], kind);
  const request = { traits, rows: [...burdens.keys()], firthBelow: 0, jointlyBelow: Math.log(JOINT_FIT_BELOW) };
  const { effects } = await columnEffects(job, model, columns, request);
  return lists.map((rows, list) => {
    const counts = countCarriers(burdens[list], layout.conditional ?? layout, model.family === 'binomial');
    const alleles = rows.reduce((sum, row) => sum + copiesOf(tallies[row], countsAlt), 0);
    return effects.map((ofTrait, at) => {
      const isFilled = mergings[list].tiedTraits.includes(traits[at]);
      return { ...counts, alleles, isFilled, effect: ofTrait[isFilled ? filledAt[list] : list] };
    });
  });
}

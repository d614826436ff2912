import type { Genotypes } from '../../genotypes/chunk.js';
import { kernelArena } from '../../kernels/kernels.js';
import { BestVariants } from '../../stats/screens/best-variants.js';
import type { GroupModel } from '../model/group-model.js';
import { rankingLimits } from '../model/select-limits.js';
import type { LayoutRecords } from '../score/kept-records.js';
import { type JobContext, scoreVariants, type TraitScores } from '../score/score-job.js';
import type { Selection } from '../screen/set-stages.js';
import { Arranger, type Tally } from '../sums/arranger.js';
import { VariantReader } from '../sums/variant-reader.js';

export interface SetGenotypes extends JobContext {
  readonly name: string;
  readonly genotypes: readonly Genotypes[];
  readonly outsideWeights: Float64Array | undefined;
}

/** Lets a scored variant compete for a place in each split, as `row`. */
export function offerScored(best: readonly BestVariants[], scores: TraitScores, scored: number, row: number): void {
  for (let split = 0, at = scored * best.length; split < best.length; split++, at++) {
    const weight = scores.weights[at];
    if (!Number.isNaN(weight)) best[split].offer(row, scores.merits?.[at] ?? Math.abs(weight), weight);
  }
}

/** A set's variants for one group of traits, with what all of its subsets share. Each part is found when first needed. */
export class SetRows {
  readonly reader: VariantReader;
  private counted: Promise<Tally[]> | undefined;
  private scored: Promise<TraitScores[]> | undefined;

  constructor(
    readonly job: SetGenotypes,
    readonly model: GroupModel,
    readonly records: readonly LayoutRecords[] | undefined,
  ) {
    this.reader = new VariantReader(job.genotypes, job.kind);
  }

  /** The same rows, to stand beside a variant whose values are not whole numbers. */
  withFractions(): SetRows {
    const { job } = this;
    return new SetRows({ ...job, kind: { ...job.kind, encoding: 'float64' } }, this.model, this.records);
  }

  /** By row. */
  tallies(): Promise<Tally[]> {
    const { reader, model } = this;
    this.counted ??= kernelArena().scopeAsync(() =>
      new Arranger(reader, model.layouts[0]).tallies([...Array(reader.count).keys()]),
    );
    return this.counted;
  }

  /** By trait, the scores of every row. */
  scores(): Promise<TraitScores[]> {
    const { reader, model, job } = this;
    this.scored ??= scoreVariants(reader, model, job, { outsideWeights: job.outsideWeights, records: undefined });
    return this.scored;
  }

  /** What each split would select from these rising rows. */
  async selections(rows: readonly number[], trait: number): Promise<Selection[]> {
    const scores = (await this.scores())[trait];
    const best = rankingLimits(this.model, this.job.settings).map((limit) => new BestVariants(limit));
    for (const row of rows) offerScored(best, scores, row, row);
    return best;
  }
}

import { InputError } from '../../errors.js';
import { BestVariants } from '../../stats/screens/best-variants.js';
import type { ScreenCandidates, ScreenFunction } from '../model/test-options.js';
import { CONSTANT, DROP_REASONS, isRare, TIED_MISSING, USED } from '../model/variant-state.js';
import type { TraitFields } from './score-store.js';
import type { Selection, VariantCounts } from './set-stages.js';
import { Span } from './span.js';

/** Ranks one set's variants for one trait, in every split. A variant is known by its place in the set. */
export class TraitScreen {
  selections: readonly Selection[];
  lead = -1;
  leadZ = 0;
  /** The minor alleles of the variants that enter the tests. */
  alleles = 0;
  /** The sum of their excess variances from missing calls. */
  excess = 0;
  /** Of the variants that this trait's filters keep. */
  readonly span = new Span();
  private readonly best: BestVariants[];
  private readonly byState: number[] = [];
  private readonly ownedByState: number[];

  constructor(
    readonly fields: TraitFields,
    limits: readonly number[],
    private readonly removed: number,
    removedByState: readonly number[] = [],
  ) {
    this.best = limits.map((limit) => new BestVariants(limit));
    this.selections = this.best;
    this.ownedByState = [...removedByState];
  }

  /** `owned` is true if this set is the one that counts the variant as dropped. */
  offer(place: number, records: Float64Array, own: number, owned: boolean): void {
    const { best, fields } = this;
    const state = records[own + fields.state];
    this.byState[state] = (this.byState[state] ?? 0) + 1;
    if (state < CONSTANT) this.alleles += records[own + fields.minorCount];
    if (state < CONSTANT) this.excess += records[own + fields.excess];
    if (state !== USED) {
      if (owned) this.ownedByState[state] = (this.ownedByState[state] ?? 0) + 1;
      return;
    }
    const z = records[own + fields.z];
    if (this.lead < 0 || Math.fround(Math.abs(z)) > Math.fround(Math.abs(this.leadZ))) {
      this.lead = place;
      this.leadZ = z;
    }
    for (let split = 0; split < best.length; split++) {
      const weight = records[own + fields.weights + split];
      if (Number.isNaN(weight)) continue;
      best[split].offer(
        place,
        fields.merits === undefined ? Math.abs(weight) : records[own + fields.merits + split],
        weight,
      );
    }
  }

  /** Lets a user's screen choose among all usable variants. */
  choose(
    screen: ScreenFunction,
    describe: (split: number, places: readonly number[]) => Omit<ScreenCandidates, 'weights'>,
  ): void {
    this.selections = this.best.map(({ rows, weights, merits }, split) => {
      if (rows.length === 0) return { rows, weights, merits };
      const answer = screen({ ...describe(split, rows), weights: Float64Array.from(weights) }) ?? [];
      if (!(Symbol.iterator in Object(answer)))
        throw new InputError('The screen must return an array of places among its candidates, and cannot be async.');
      const chosen = [...new Set(answer)];
      const wrong = chosen.findIndex((at) => !Number.isInteger(at) || at < 0 || at >= rows.length);
      if (wrong >= 0)
        throw new InputError(
          `The screen chose ${chosen[wrong]}, but its candidates are numbered 0 to ${rows.length - 1}.`,
        );
      const take = (values: readonly number[]): number[] => chosen.map((at) => values[at]);
      return { rows: take(rows), weights: take(weights), merits: take(merits) };
    });
  }

  /** Whether a variant was left out for its missing calls. */
  get hasTies(): boolean {
    return this.byState[TIED_MISSING] > 0;
  }

  get counts(): VariantCounts {
    const total = (wanted: (state: number) => boolean): number =>
      this.byState.reduce((sum, count, state) => (wanted(state) ? sum + count : sum), 0);
    return {
      used: total((state) => state < CONSTANT),
      filtered: this.removed + total((state) => state > CONSTANT),
      constant: total((state) => state === CONSTANT),
      collapsed: total(isRare),
    };
  }

  get dropped(): Record<string, number> {
    const dropped: Record<string, number> = {};
    this.ownedByState.forEach((count, state) => {
      if (count > 0 && state in DROP_REASONS) dropped[DROP_REASONS[state]] = count;
    });
    return dropped;
  }
}

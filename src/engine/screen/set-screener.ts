import type { SetCollection } from '../../sets/set-collection.js';
import { tooFewAlleles } from '../masks/mask-options.js';
import { masksOfSet } from '../masks/set-masks.js';
import { rankingLimit, selectFor } from '../model/select-limits.js';
import { namesAllVariants } from '../model/settings.js';
import type { Study } from '../model/study.js';
import { CONSTANT, DROP_REASONS, isFilteredOut, isRare, TIED_MISSING } from '../model/variant-state.js';
import { keptBytes } from '../score/kept-records.js';
import type { Membership } from './open-sets.js';
import { FIELD, ScoreStore } from './score-store.js';
import type { ScreenedSet, ScreenedTrait, VariantCounts, VariantLabel } from './set-stages.js';
import { type Place, Span } from './span.js';
import { TraitScreen } from './trait-screen.js';

/** Why a variant of a set is looked at again. */
const READ = 1;
const SELECTED = 2;
const LEADS = 4;

const NO_VARIANTS: VariantCounts = { used: 0, filtered: 0, constant: 0, collapsed: 0 };

function whyEmpty({ filtered, constant }: VariantCounts): string {
  if (filtered + constant === 0) return 'no variants';
  if (constant === 0) return 'no variant passes the filters';
  return filtered === 0 ? 'no variant varies' : 'every variant is filtered or constant';
}

function markChosen({ selections, lead }: TraitScreen, marks: Uint8Array): void {
  if (lead >= 0) marks[lead] |= LEADS;
  for (const { rows } of selections) for (const place of rows) marks[place] |= READ | SELECTED;
}

/** Turns complete sets into their selections, from the scores in its store. */
export class SetScreener {
  readonly store: ScoreStore;
  /** For each trait with a model: its group, and by split J₂ and how many variants ranking keeps. */
  private readonly plans: ({ group: number; selects: number[]; limits: number[] } | undefined)[];

  constructor(
    private readonly study: Study,
    private readonly sets: SetCollection,
    memoryBytes: number,
    tmp: string | undefined,
  ) {
    const { settings } = study;
    this.plans = study.traits.map(() => undefined);
    study.outlines.forEach(({ splits }, group) => {
      const selects = splits.map((halves) => selectFor(halves, settings));
      const limits = splits.map((halves) => rankingLimit(halves, settings));
      for (const trait of study.groups[group].traitIndexes) this.plans[trait] = { group, selects, limits };
    });
    const splitCounts = this.plans.map((plan) => plan?.limits.length ?? 0);
    this.store = new ScoreStore(splitCounts, settings.screen === 'dcsis', memoryBytes, tmp);
  }

  screen(membership: Membership): ScreenedSet {
    const { setIndex, runs } = membership;
    const { name, region } = this.sets.definitions[setIndex];
    const size = runs.reduce((total, value, at) => (at % 2 === 1 ? total + value : total), 0);
    const screens = this.plans.map(
      (plan, trait) =>
        plan &&
        new TraitScreen(
          this.store.traits[trait],
          plan.limits,
          membership.removed,
          membership.removedStates[plan.group],
        ),
    );
    const active = screens.filter((screen) => screen !== undefined);
    const marks = new Uint8Array(size);
    const span = this.rank(membership, active, marks);
    this.applyOwnScreen(name, membership, screens);
    for (const screen of active) markChosen(screen, marks);

    // Each trait's own variants place the set, so that no other trait changes its row.
    const spans = screens.map((screen) => screen?.span ?? span.with(membership.removedSpan));
    const spanned = spans.map((own) => own.keys);
    const [chromosome = ''] = spanned.find((keys, trait) => screens[trait] && keys.length === 1) ?? span.keys;
    const { masking } = this.sets;
    const failureOf = (trait: number, counts: VariantCounts): string | undefined => {
      const own = this.study.traits[trait];
      if ('failure' in own) return own.failure;
      if (counts.used === 0) return screens[trait]?.hasTies ? DROP_REASONS[TIED_MISSING] : whyEmpty(counts);
      const { kind, settings } = this.study;
      const tooFew = kind.countsAlleles && !masking && tooFewAlleles(screens[trait]?.alleles ?? 0, settings.masks);
      if (tooFew) return tooFew;
      if (!own.fitWithout) return undefined;
      if (spanned[trait].some((key) => key !== chromosome))
        return 'spans chromosomes, so no row of the --loco predictions applies';
      return this.study.models.failuresOn(chromosome).get(trait);
    };
    const gathered = this.gather(
      membership,
      marks,
      screens,
      failureOf,
      spans.map((own) => own.place(region)),
    );
    return {
      setIndex,
      name,
      ...span.place(region),
      absent: this.sets.absentCount(setIndex),
      chromosome,
      ...gathered,
      ...(masking && { masks: masksOfSet(masking, setIndex, gathered.keys, gathered.labels) }),
    };
  }

  private scanSet(
    { runs, weights }: Membership,
    visit: (place: number, records: Float64Array, own: number) => void,
  ): void {
    let place = 0;
    for (let run = 0; run < runs.length; run += 2)
      this.store.scan(runs[run], runs[run + 1], (records, own) => {
        if (weights.length > 0) this.store.reweigh(records, own, weights[place]);
        visit(place++, records, own);
      });
  }

  private rank(membership: Membership, screens: readonly TraitScreen[], marks: Uint8Array): Span {
    const { setIndex } = membership;
    const span = new Span();
    const readsAll = this.study.settings.wholeSampleTests.length > 0 || namesAllVariants(this.study.settings);
    this.scanSet(membership, (place, records, own) => {
      const pos = records[own + FIELD.pos];
      const chrom = this.store.chromosomes[records[own + FIELD.chrom]];
      span.add(chrom, pos);
      for (const screen of screens) {
        screen.offer(place, records, own, records[own + FIELD.firstSet] === setIndex);
        const state = records[own + screen.fields.state];
        if (!isFilteredOut(state)) screen.span.add(chrom, pos);
        if (readsAll ? state < CONSTANT : isRare(state)) marks[place] = READ;
      }
    });
    return span;
  }

  private applyOwnScreen(set: string, membership: Membership, screens: readonly (TraitScreen | undefined)[]): void {
    const { screen, traitNames } = this.study;
    if (!screen) return;
    const names: string[] = [];
    this.scanSet(membership, (_, records, own) => names.push(this.store.label(records, own).name));
    screens.forEach((own, trait) => {
      own?.choose(screen, (split, places) => ({
        set,
        trait: traitNames[trait],
        split: split + 1,
        names: places.map((place) => names[place]),
        select: this.plans[trait]?.selects[split] as number,
      }));
    });
  }

  /** Collects what later operators need of the marked variants, and numbers the ones to read again by row. */
  private gather(
    membership: Membership,
    marks: Uint8Array,
    screens: readonly (TraitScreen | undefined)[],
    failureOf: (trait: number, counts: VariantCounts) => string | undefined,
    places: readonly Place[],
  ): Pick<ScreenedSet, 'keys' | 'labels' | 'outsideWeights' | 'traits'> {
    const count = marks.reduce((total, mark) => total + (mark & READ), 0);
    const keys = { index: new Float64Array(count), address: new Float64Array(count) };
    const outsideWeights = this.study.weights && new Float64Array(count);
    const byTrait = screens.map((screen) => ({
      states: new Uint8Array(screen ? count : 0),
      z: new Float64Array(screen ? count : 0),
    }));
    const labels = new Map<number, VariantLabel>();
    // Tests on the whole sample may name any variant that they use, and a merged variant of one takes its member's name.
    const readsAll = this.study.settings.wholeSampleTests.length > 0;
    const isNamed = (records: Float64Array, own: number): boolean =>
      namesAllVariants(this.study.settings) ||
      screens.some(
        (screen) => screen && (isRare(records[own + screen.fields.state]) ? screen.counts.collapsed === 1 : readsAll),
      );
    const leadNames = new Map<number, string>();
    const rowOf = new Int32Array(marks.length);
    let row = 0;
    this.scanSet(membership, (place, records, own) => {
      const mark = marks[place];
      if (mark & LEADS) leadNames.set(place, this.store.label(records, own).name);
      if (!(mark & READ)) return;
      if (mark & SELECTED || isNamed(records, own)) labels.set(row, this.store.label(records, own));
      keys.index[row] = records[own + FIELD.index];
      keys.address[row] = records[own + FIELD.address];
      if (outsideWeights) outsideWeights[row] = records[own + FIELD.weight];
      for (let trait = 0; trait < screens.length; trait++) {
        if (!screens[trait]) continue;
        byTrait[trait].states[row] = records[own + this.store.traits[trait].state];
        byTrait[trait].z[row] = records[own + this.store.traits[trait].z];
      }
      rowOf[place] = row++;
    });
    const traits = screens.map((screen, trait): ScreenedTrait => {
      const counts = screen?.counts ?? NO_VARIANTS;
      return {
        ...byTrait[trait],
        failure: failureOf(trait, counts),
        counts,
        place: places[trait],
        dropped: screen?.dropped ?? {},
        meanExcess: screen && counts.used > 1 ? screen.excess / counts.used : 0,
        lead: screen && screen.lead >= 0 ? { name: leadNames.get(screen.lead) as string, z: screen.leadZ } : undefined,
        selections: (screen?.selections ?? []).map(({ rows, weights, merits }) => ({
          rows: rows.map((place) => rowOf[place]),
          weights,
          merits,
        })),
      };
    });
    return { keys, labels, outsideWeights, traits };
  }
}

/** About what a screened set holds while it waits. */
export function screenedBytes({ keys, labels, traits, kept }: ScreenedSet): number {
  const selected = traits.reduce(
    (total, { selections }) => selections.reduce((sum, { rows }) => sum + rows.length + 8, total),
    0,
  );
  return 1024 + keys.index.length * (32 + 9 * traits.length) + 200 * labels.size + 32 * selected + keptBytes(kept);
}

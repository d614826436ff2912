import { UntestableError } from '../../errors.js';
import { collectGarbage } from '../../resources/garbage.js';
import type { NullFit } from '../../stats/null-models/null-model.js';
import type { FittedTrait } from '../../study/trait.js';
import { buildGroupModel, type GroupModel, type TraitGroup } from './group-model.js';
import type { Settings } from './settings.js';

/** Gives each group's null model on a chromosome, and holds those of the latest. */
export type ModelCursor = (chromosome: string) => readonly GroupModel[];

/** A study's null models, built when they are first needed. */
export interface StudyModels {
  /** Each stage of a pipeline moves along the genome at its own pace, so each takes a cursor of its own. */
  cursor(): ModelCursor;
  /** By trait, why it has no model with this chromosome's leave-one-out predictions. */
  failuresOn(chromosome: string): ReadonlyMap<number, string>;
}

/** The same models on every chromosome. */
export function genomeModels(build: () => readonly GroupModel[]): StudyModels {
  let models: readonly GroupModel[] | undefined;
  const failures = new Map<number, string>();
  return { cursor: () => () => (models ??= build()), failuresOn: () => failures };
}

function fitWithout(trait: FittedTrait, chromosome: string): NullFit | string {
  if (!trait.fitWithout) return trait.fit;
  try {
    return trait.fitWithout(chromosome) ?? `no --loco predictions for chromosome ${chromosome}`;
  } catch (error) {
    if (error instanceof UntestableError) return error.message;
    throw error;
  }
}

/** Dead models below this size do not repay a collection. */
const COLLECTED_BYTES = 4 * 2 ** 20;

/** One thread's count of the chromosomes' models that it has met, which it frees before they pile up. */
export class ModelSweeper {
  private bytes = 0;

  sweep(): void {
    if (this.bytes < COLLECTED_BYTES) return;
    collectGarbage();
    this.bytes = 0;
  }

  count(models: readonly GroupModel[]): void {
    for (const { layouts } of models) for (const { rows } of layouts) this.bytes += rows.byteLength;
  }
}

/** A model for each chromosome, which lives while some cursor is on it. */
export class ChromosomeModels implements StudyModels {
  private readonly built = new Map<string, WeakRef<readonly GroupModel[]>>();
  private readonly failures = new Map<string, ReadonlyMap<number, string>>();
  private readonly sweeper = new ModelSweeper();

  constructor(
    private readonly groups: readonly TraitGroup[],
    private readonly settings: Settings,
  ) {}

  cursor(): ModelCursor {
    let held: { chromosome: string; models: readonly GroupModel[] } | undefined;
    return (chromosome) => {
      if (held?.chromosome === chromosome) return held.models;
      held = undefined;
      held = { chromosome, models: this.built.get(chromosome)?.deref() ?? this.build(chromosome) };
      return held.models;
    };
  }

  failuresOn(chromosome: string): ReadonlyMap<number, string> {
    if (!this.failures.has(chromosome)) this.build(chromosome);
    return this.failures.get(chromosome) as ReadonlyMap<number, string>;
  }

  private build(chromosome: string): readonly GroupModel[] {
    this.sweeper.sweep();
    const failures = new Map<number, string>();
    const models = this.groups.map((group) => {
      const fits = group.traits.map((trait, at) => {
        const fit = fitWithout(trait, chromosome);
        if (typeof fit !== 'string') return fit;
        failures.set(group.traitIndexes[at], fit);
        return trait.fit;
      });
      return { ...buildGroupModel(group, fits, this.settings), chromosome };
    });
    this.sweeper.count(models);
    this.failures.set(chromosome, failures);
    this.built.set(chromosome, new WeakRef(models));
    return models;
  }
}

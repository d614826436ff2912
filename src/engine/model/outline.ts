import type { BlockPlan } from '../../study/splits.js';
import { familyPanelBytes } from '../sums/family-panel.js';
import type { TraitGroup } from './group-model.js';
import { type Shapes, shapesOf, WORD } from './shapes.js';

/** The samples on each side of a split. A synthetic split has them all on both. */
export interface Halves {
  readonly training: number;
  readonly test: number;
}

/** The sizes of a group's null models: known before any is built, and the same on every chromosome. */
export interface GroupOutline {
  readonly samples: number;
  readonly shapes: Shapes;
  /** By layout: its places, padding included, and its own splits. */
  readonly layouts: readonly { readonly places: number; readonly splitCount: number }[];
  readonly splits: readonly Halves[];
  /** What a thread needs for a mixed model's families. */
  readonly familyBytes: number;
  /** What a mixed model holds of them, with their kinship. Absent for any other model. */
  readonly relativeBytes?: number;
}

function blockSizesOf({ blockOf, blockCount }: BlockPlan): number[] {
  const sizes = new Array<number>(blockCount).fill(0);
  for (let sample = 0; sample < blockOf.length; sample++) sizes[blockOf[sample]]++;
  return sizes;
}

const padded = (size: number): number => WORD * Math.ceil(size / WORD);

/** `draws` is the number of synthetic splits, for a group that has those in place of its plans. */
export function outlineOf(
  { traits, plans }: Pick<TraitGroup, 'traits' | 'plans'>,
  draws = traits[0].mixed?.draws.length,
): GroupOutline {
  const { design, mixed } = traits[0];
  const samples = traits[0].samples.length;
  const shapes = shapesOf(design.rank, traits.length + (draws ?? 0));
  if (draws !== undefined) {
    const splits = Array.from({ length: draws }, () => ({ training: samples, test: samples }));
    const relativeBytes = mixed && 1.5 * mixed.relatives.values.byteLength;
    const familyBytes = mixed ? familyPanelBytes(mixed.relatives) : 0;
    return {
      samples,
      shapes,
      layouts: [{ places: padded(samples), splitCount: 0 }],
      splits,
      familyBytes,
      relativeBytes,
    };
  }
  const splits: Halves[] = [];
  const layouts = plans.map((plan) => {
    const sizes = blockSizesOf(plan);
    for (const blocks of plan.training) {
      const training = sizes.reduce((total, size, block) => total + size * blocks[block], 0);
      splits.push({ training, test: samples - training });
    }
    return { places: sizes.reduce((total, size) => total + padded(size), 0), splitCount: plan.training.length };
  });
  return { samples, shapes, layouts, splits, familyBytes: 0 };
}

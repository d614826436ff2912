import { ELASTIC_NET_VALUES } from '../run/work-memory.js';
import { type GroupModel, splitCountOf } from './group-model.js';
import { type Layout, subsampleSize } from './layout.js';
import type { Halves } from './outline.js';
import { DEFAULT_SELECT, type Settings } from './settings.js';
import { testHalf, trainingHalf, WHOLE } from './shapes.js';

function halvesOf(layout: Layout, split: number): Halves {
  const size = (half: number): number => subsampleSize(layout, layout.splitCount > 0 ? half : WHOLE);
  return { training: size(trainingHalf(split)), test: size(testHalf(split)) };
}

/** J₂ of one split. */
export const selectFor = ({ test }: Halves, settings: Settings): number =>
  settings.select ?? Math.max(1, Math.min(DEFAULT_SELECT, test));

export const selectOf = (layout: Layout, split: number, settings: Settings): number =>
  selectFor(halvesOf(layout, split), settings);

/** How many variants a split takes on from ranking by merit. */
export function rankingLimit(halves: Halves, settings: Settings): number {
  if (settings.screen === 'none' || settings.screen === 'custom') return Number.POSITIVE_INFINITY;
  const select = selectFor(halves, settings);
  return settings.screen === 'enet' ? Math.max(select, Math.floor(ELASTIC_NET_VALUES / halves.training)) : select;
}

export function rankingLimits(model: GroupModel, settings: Settings): number[] {
  return model.layouts.flatMap((layout) =>
    Array.from({ length: splitCountOf(model, layout) }, (_, split) => rankingLimit(halvesOf(layout, split), settings)),
  );
}

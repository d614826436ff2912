import { ELASTIC_NET_VALUES } from '../run/work-memory.js';
import { type GroupModel, splitCountOf } from './group-model.js';
import { type Layout, subsampleSize } from './layout.js';
import { DEFAULT_SELECT, type Settings } from './settings.js';
import { testHalf, trainingHalf, WHOLE } from './shapes.js';

/** J₂ of one split. */
export function selectOf(layout: Layout, split: number, settings: Settings): number {
  // A synthetic split is tested on the whole sample.
  const tested = subsampleSize(layout, layout.splitCount > 0 ? testHalf(split) : WHOLE);
  return settings.select ?? Math.max(1, Math.min(DEFAULT_SELECT, tested));
}

/** A value for each of a group's splits. */
export function bySplit<Value>(model: GroupModel, value: (layout: Layout, split: number) => Value): Value[] {
  return model.layouts.flatMap((layout) =>
    Array.from({ length: splitCountOf(model, layout) }, (_, split) => value(layout, split)),
  );
}

/** How many variants each split takes on from ranking by merit. */
export function rankingLimits(model: GroupModel, settings: Settings): number[] {
  return bySplit(model, (layout, split) => {
    if (settings.screen === 'none' || settings.screen === 'custom') return Number.POSITIVE_INFINITY;
    const select = selectOf(layout, split, settings);
    if (settings.screen !== 'enet') return select;
    return Math.max(select, Math.floor(ELASTIC_NET_VALUES / subsampleSize(layout, trainingHalf(split))));
  });
}

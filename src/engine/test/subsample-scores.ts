import type { Address } from '../../kernels/kernels.js';
import type { GroupModel } from '../model/group-model.js';
import type { Layout } from '../model/layout.js';
import type { Settings } from '../model/settings.js';
import type { VariantGroup } from '../sums/variant-group.js';
import { SaddlepointStep, saddlepointMatters } from './saddlepoint-step.js';

/** Some members' statistics in one subsample, for one trait. */
export interface SubsampleScores {
  /** Before the saddlepoint step. */
  readonly rawZ: Float64Array;
  readonly z: Float64Array;
  /** 1/√V */
  readonly inverses: Float64Array;
}

/** The saddlepoint step of a subsample, where the family has one and it is on. */
export function saddlepointStepOf(
  { family }: GroupModel,
  layout: Layout,
  subsample: number,
  settings: Settings,
): SaddlepointStep | undefined {
  const applies = settings.saddlepoint && (family === 'binomial' || family === 'poisson');
  return applies ? new SaddlepointStep(layout, family, subsample) : undefined;
}

/** Calls `use` for each of these places among `members`, whose order need not be the group's. */
export function visitPlaces(
  group: VariantGroup,
  members: readonly number[],
  places: readonly number[],
  use: (descriptor: Address, place: number) => void,
): Promise<void> {
  const rising = places.toSorted((a, b) => members[a] - members[b]);
  return group.visit(
    rising.map((place) => members[place]),
    (descriptor, at) => use(descriptor, rising[at]),
  );
}

export async function subsampleScores(
  group: VariantGroup,
  subsample: number,
  members: readonly number[],
  trait: number,
  calibration: SaddlepointStep | undefined,
): Promise<SubsampleScores> {
  const { basis, record } = group.layout.shapes;
  const count = members.length;
  const records = group.recordsOf(subsample);
  const rawZ = new Float64Array(count);
  const inverses = new Float64Array(count);
  const extreme: number[] = [];
  for (let at = 0; at < count; at++) {
    const own = members[at] * record + basis;
    inverses[at] = records[own];
    rawZ[at] = records[own + 2 + trait];
    if (calibration && saddlepointMatters(rawZ[at], records[own + 1] * records[own])) extreme.push(at);
  }
  const z = extreme.length > 0 ? rawZ.slice() : rawZ;
  if (calibration && extreme.length > 0) {
    await visitPlaces(group, members, extreme, (descriptor, at) => {
      z[at] *= calibration.ofVariant(descriptor, group.recordAddress(subsample, members[at]));
    });
  }
  return { rawZ, z, inverses };
}

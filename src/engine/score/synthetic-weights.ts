import type { GroupModel } from '../model/group-model.js';
import type { Settings } from '../model/settings.js';
import { WHOLE } from '../model/shapes.js';
import { syntheticScores } from '../model/synthetic-splits.js';
import type { VariantGroup } from '../sums/variant-group.js';
import { Calibration } from '../test/calibration.js';
import { SubsampleScores } from '../test/subsample-scores.js';
import type { TraitScores } from './score-job.js';

/** Fills in the training weights of synthetic splits. The two sides are independent only after the saddlepoint step. */
export async function weighSynthetic(
  group: VariantGroup,
  model: GroupModel,
  settings: Settings,
  scores: readonly TraitScores[],
  outside: Float64Array | undefined,
): Promise<void> {
  const { layout, rows, tallies } = group;
  const members = [...rows.keys()];
  for (const [trait, { weights }] of scores.entries()) {
    const calibration = new Calibration(model.family, layout, WHOLE, trait, settings);
    const whole = new SubsampleScores(layout, WHOLE, trait, calibration, members.length);
    await whole.collect(group, members);
    for (let split = 0; split < model.splitCount; split++) {
      syntheticScores(model, split, 'training', whole.z, group.recordsOf(WHOLE), members).forEach((z, member) => {
        const factor = (tallies[member].flipped ? -1 : 1) * (outside?.[rows[member]] ?? 1);
        weights[rows[member] * model.splitCount + split] = factor * z;
      });
    }
  }
}

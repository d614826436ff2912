import { type Address, kernelArena } from '../../kernels/kernels.js';
import { type Effect, firthAlongCarriers } from '../../stats/effects/firth.js';
import { logScoreP } from '../../stats/tails/score-law.js';
import { findTiedVariants, type TieVerdict } from '../missing/tied-variants.js';
import type { GroupModel } from '../model/group-model.js';
import { type Layout, subsampleScale } from '../model/layout.js';
import { WHOLE } from '../model/shapes.js';
import { storeBytesOf } from '../run/work-memory.js';
import type { JobContext } from '../score/score-job.js';
import { Arranger, type Tally } from '../sums/arranger.js';
import { projectCarriers, projectColumn } from '../sums/column-scores.js';
import { carriersIn } from '../sums/subsample-carriers.js';
import { VariantGroup } from '../sums/variant-group.js';
import type { VariantReader } from '../sums/variant-reader.js';
import { Calibration } from '../test/calibration.js';
import { SubsampleScores } from '../test/subsample-scores.js';
import { firthJointly } from './joint-firth.js';

/** One column's effect on one trait, for each copy of `alt`, and the p of its score. */
export interface ColumnEffect extends Effect {
  readonly logP: number;
}

export interface EffectRequest {
  /** The traits, by their place in the group. */
  readonly traits: readonly number[];
  /** Rising. */
  readonly rows: readonly number[];
  /** A binary trait's effect is Firth's where ln p is at most this, and otherwise one step from the null fit. */
  readonly firthBelow: number;
  /** Where ln p is at most this, that fit takes in the covariates, at the cost of every sample. */
  readonly jointlyBelow: number;
  /** Given to have the rows' missing calls judged. */
  readonly onTie?: TieVerdict;
}

type ColumnScore = ReturnType<typeof projectColumn>;

/**
 * Under a mixed model the fit is given the predicted genetic values, which have absorbed part of the effect. The ratio
 * of the score's two variances, that under the model being 1 / se², gives that part back.
 */
function firthEffect(model: Layout, descriptor: Address, known: ColumnScore, se: number, jointly: boolean): Effect {
  const layout = model.conditional ?? model;
  const { rank, width } = layout.shapes;
  const carriers = carriersIn(layout, WHOLE, descriptor);
  const { places } = carriers;
  const projection = model.conditional ? projectColumn(layout, WHOLE, 0, carriers) : known;
  const [projected, means, residuals] = [0, 1, 2].map(() => new Float64Array(places.length));
  projectCarriers(layout, WHOLE, carriers, projection, projected);
  for (let at = 0; at < places.length; at++) {
    means[at] = (layout.means as Float64Array)[places[at]];
    residuals[at] = layout.rows[places[at] * width + rank];
  }
  const near = firthAlongCarriers({ ...projection, projected, means, residuals });
  const ratio = model.conditional ? projection.variance * se ** 2 : 1;
  const restored = (effect: Effect): Effect => ({ beta: effect.beta * ratio, se: effect.se * Math.sqrt(ratio) });
  if (!jointly) return restored(near);
  return restored(firthJointly(layout, carriers, near.beta) ?? near);
}

/** By trait and row, an effect, or undefined where the covariates leave the column constant. */
export function columnEffects(
  job: JobContext,
  model: GroupModel,
  reader: VariantReader,
  { traits, rows, firthBelow, jointlyBelow, onTie }: EffectRequest,
): Promise<{ effects: (ColumnEffect | undefined)[][]; tallies: readonly Tally[] }> {
  const arena = kernelArena();
  const [layout] = model.layouts;
  return arena.scopeAsync(async () => {
    const group = await VariantGroup.load(
      new Arranger(reader, layout),
      layout,
      rows,
      [WHOLE],
      storeBytesOf(job.workBytes),
    );
    if (onTie) await findTiedVariants(group, model.traitIndexes.length, () => false, onTie);
    const members = [...rows.keys()];
    const effects: (ColumnEffect | undefined)[][] = [];
    for (const trait of traits) {
      const calibration = new Calibration(model.family, layout, WHOLE, trait, job.settings);
      const scores = new SubsampleScores(layout, WHOLE, trait, calibration, rows.length);
      await scores.collect(group, members);
      const own = members.map((member): ColumnEffect | undefined => {
        if (Number.isNaN(scores.z[member])) return undefined;
        const se = scores.inverses[member] / subsampleScale(layout, WHOLE, trait);
        const beta = (se * scores.rawZ[member]) / calibration.scale;
        return { beta, se, logP: logScoreP(scores.z[member], calibration.freedom) };
      });
      const isLogistic = model.family === 'binomial';
      const refitted = isLogistic ? members.filter((member) => (own[member]?.logP ?? 1) <= firthBelow) : [];
      await group.visit(refitted, (descriptor, at) => {
        const { logP, se } = own[refitted[at]] as ColumnEffect;
        const records = group.recordsOf(WHOLE);
        const inverse = records.inverseDeviation(refitted[at]);
        const known = {
          coordinates: records.coordinates(refitted[at]).slice(),
          variance: inverse ** -2,
          score: records.score(refitted[at], trait) / inverse,
        };
        const effect = arena.scope(() => firthEffect(layout, descriptor, known, se, logP <= jointlyBelow));
        own[refitted[at]] = { logP, ...effect };
      });
      // The engine counts the minor allele.
      effects.push(
        own.map((one, member) => (one && group.tallies[member].flipped ? { ...one, beta: -one.beta } : one)),
      );
    }
    return { effects, tallies: group.tallies };
  });
}

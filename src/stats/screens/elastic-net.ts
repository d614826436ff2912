import { Random } from '../random.js';
import { ElasticNet, type ElasticNetData } from './elastic-net/fit.js';
import { LOSSES } from './elastic-net/losses.js';

const FOLDS = 5;
/** The path falls geometrically from the largest useful penalty to a hundredth of it. */
const PATH_STEPS = 30;
const PATH_RATIO = 0.01 ** (1 / PATH_STEPS);
/** Steps without a better held-out deviance after which the path ends. */
const PATIENCE = 5;
/** On a link scale, a held-out prediction counts as no farther than this from the offset. */
const FARTHEST = 10;
/** A fold's fit stops at gains below this share of one sample's deviance, far less than its held-out noise. */
const FOLD_TOLERANCE = 0.01;

/**
 * The elastic net's coefficients (α = 0.5, per unit of each variant's values) at the penalty with the least deviance
 * in five-fold cross-validation. All are 0 where no variant improves on the covariates. `offset` should be the linear
 * predictor of a fit of the covariates, which are then adjusted to these samples without penalty.
 *
 * Departures from cv.glmnet: five folds, not ten; cases and controls are dealt evenly; and the folds walk down a shorter
 * path together and stop once past the best penalty, so a set with no signal costs little.
 */
export function elasticNetScreen(data: ElasticNetData & { readonly seed: number }): Float64Array {
  const whole = new ElasticNet(data);
  if (!(whole.largestPenalty > 0)) return whole.coefficients();
  const penaltyAt = (step: number): number => whole.largestPenalty * PATH_RATIO ** step;

  const folds = dealFolds(data);
  const tolerance = FOLD_TOLERANCE / folds.length;
  const fits = Array.from(
    { length: Math.min(FOLDS, folds.length) },
    (_, fold) => new ElasticNet(data, { tolerance, fitted: Float64Array.from(folds, (own) => +(own !== fold)) }),
  );
  let best = { step: 0, loss: Number.POSITIVE_INFINITY };
  for (let step = 0; step <= Math.min(PATH_STEPS, best.step + PATIENCE); step++) {
    for (const fit of fits) fit.moveTo(penaltyAt(step));
    const loss = heldOutLoss(data, folds, fits);
    if (loss < best.loss) best = { step, loss };
  }

  for (let step = 1; step <= best.step; step++) whole.moveTo(penaltyAt(step));
  return whole.coefficients();
}

function dealFolds({ outcome, family, seed }: ElasticNetData & { readonly seed: number }): Uint8Array {
  const order = new Random('elastic-net', seed).shuffle(Array.from(outcome.keys()));
  if (family === 'binomial') order.sort((left, right) => outcome[left] - outcome[right]);
  const folds = new Uint8Array(outcome.length);
  for (const [at, sample] of order.entries()) folds[sample] = at % FOLDS;
  return folds;
}

function heldOutLoss(data: ElasticNetData, folds: Uint8Array, fits: readonly ElasticNet[]): number {
  const { outcome, offset, family } = data;
  // A rare factor level can separate a fold's outcomes. Its predictor then drifts without end, whatever the penalty.
  const reach = family === 'gaussian' ? Number.POSITIVE_INFINITY : FARTHEST;
  let total = 0;
  for (let at = 0; at < outcome.length; at++) {
    const predictor = Math.min(offset[at] + reach, Math.max(offset[at] - reach, fits[folds[at]].predictor[at]));
    total += LOSSES[family].value(outcome[at], predictor);
  }
  return total;
}

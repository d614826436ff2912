import {
  AMBIGUOUS_STRAND,
  CONTRADICTED,
  DISPUTED_SCORE,
  FEW_SAMPLES,
  NO_SCORE,
  OTHER_FREQUENCY,
  RARE_IN_PANEL,
} from '../../engine/model/variant-state.js';

/** The states in which a guard leaves a variant that the GWAS has, in the order in which the guards run. */
export const GUARD_STATES = [
  DISPUTED_SCORE,
  RARE_IN_PANEL,
  AMBIGUOUS_STRAND,
  OTHER_FREQUENCY,
  FEW_SAMPLES,
  CONTRADICTED,
];

export const isGuarded = (state: number): boolean => state > NO_SCORE && GUARD_STATES.includes(state);

/** p = 5e-8 */
export const SIGNIFICANT_Z = 5.4513;

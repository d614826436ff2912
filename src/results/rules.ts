import type { RunIdentity } from './run-record.js';

// The rules are all that decides a p besides the inputs and options: the defaults, the laws and their corrections.

/** Those of the first release, whose checkpoints and run records name none. */
export const FIRST_RULES = 1;
export const CURRENT_RULES = 2;

export const rulesOf = ({ rules }: Pick<RunIdentity, 'rules'>): number => rules ?? FIRST_RULES;

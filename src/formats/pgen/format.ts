import type { Format } from '../format.js';
import { findCompanion } from '../shared/companions.js';

/** PLINK 2 also reads a bed with a .pvar and a .psam. */
const hasOnlyPvar = (path: string): boolean => !findCompanion(path, '.bim') && !!findCompanion(path, '.pvar');

export const format: Format = {
  hasSignature: (head, path) => head[0] === 0x6c && head[1] === 0x1b && (head[2] > 1 || hasOnlyPvar(path)),
  open: () => import('./open.js'),
  decode: () => import('./decode.js'),
};

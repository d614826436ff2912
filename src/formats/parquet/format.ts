import type { Format } from '../format.js';

/** Text may start with PAR1 too: it is a region of X, and a gene. A page header or a footer starts with 0x15. */
export const isParquet = (head: Buffer): boolean => head.toString('latin1', 0, 5) === 'PAR1\x15';

export const format: Format = { hasSignature: isParquet, open: () => import('../columns/open.js') };

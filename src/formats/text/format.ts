import type { Format } from '../format.js';

/** Takes whatever text the others leave, and so comes last. */
export const format: Format = { hasOpening: () => true, open: () => import('./open.js') };

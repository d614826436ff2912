import type { Format } from '../format.js';

export const format: Format = {
  hasSignature: (head) => head[0] === 0x6c && head[1] === 0x1b,
  open: () => import('./open.js'),
  decode: () => import('./decode.js'),
};

import type { Format } from '../format.js';

function hasSignature(head: Buffer): boolean {
  if (head.length < 24) return false;
  if (head.toString('latin1', 16, 20) === 'bgen') return true;
  // Older writers leave the magic number zero.
  return head.readUInt32LE(16) === 0 && head.readUInt32LE(4) >= 20 && head.readUInt32LE(4) <= head.readUInt32LE(0);
}

export const format: Format = { hasSignature, open: () => import('./open.js'), decode: () => import('./decode.js') };

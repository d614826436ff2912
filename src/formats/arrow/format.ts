import type { Format } from '../format.js';

/** Before Arrow 0.15 a stream began with its first message's length, and then the offset of that message's root. */
function isOldStream(head: Buffer): boolean {
  if (head.length < 16) return false;
  const [length, root] = [head.readUInt32LE(0), head.readUInt32LE(4)];
  return length % 8 === 4 && length > 32 && length < 2 ** 28 && root % 4 === 0 && root >= 12 && root < 20;
}

/** A file, or a stream. */
export function isArrow(head: Buffer): boolean {
  const start = head.toString('latin1', 0, 7);
  return start === 'ARROW1\0' || start.startsWith('\xff\xff\xff\xff') || isOldStream(head);
}

export const format: Format = { hasSignature: isArrow, open: () => import('../columns/open.js') };

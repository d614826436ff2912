import { UntestableError } from '../../errors.js';

/** Larger batches than this are no faster. */
const MOST_BATCH_BYTES = 2 ** 27;

/** How many items of `itemBytes` fit in a `share` of the spare memory, up to `most`. */
export function batchSize(spareBytes: number, share: number, itemBytes: number, most: number): number {
  requireMemory(spareBytes, share, itemBytes);
  return Math.max(1, Math.min(most, Math.floor(Math.min(share * spareBytes, MOST_BATCH_BYTES) / itemBytes)));
}

export function requireMemory(spareBytes: number, share: number, bytes: number): void {
  if (bytes <= share * spareBytes) return;
  const [needed, spare] = [Math.ceil(bytes / share / 2 ** 20), Math.floor(spareBytes / 2 ** 20)];
  throw new UntestableError(`needs at least ${needed} MB of spare memory and has ${spare} MB; raise --memory`);
}

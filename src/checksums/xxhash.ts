import type { XXHash, XXHashAPI } from 'xxhash-wasm';

export type { XXHashAPI };

let loading: Promise<XXHashAPI> | undefined;

/** Loaded only for zstd and LZ4, since each WebAssembly instance reserves address space. */
export function loadXxhash(): Promise<XXHashAPI> {
  loading ??= import('xxhash-wasm').then((library) => library.default());
  return loading;
}

/** The library's memory grows to the longest input, and never shrinks. */
const PIECE_BYTES = 2 ** 17;

export function feed<Digest>(hash: XXHash<Digest>, bytes: Uint8Array): XXHash<Digest> {
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) hash.update(bytes.subarray(at, at + PIECE_BYTES));
  return hash;
}

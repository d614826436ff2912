import { createHash } from 'node:crypto';
import { InputError } from '../errors.js';
import { damaged, type PositionedFile, withFileSync } from '../formats/shared/positioned-file.js';
import type { SampleIds } from '../genotypes/source.js';
import { writeWholeFile } from '../resources/whole-file.js';
import { triangleLength } from './algebra/row-products.js';
import { readBinaryRows } from './read/binary-matrix.js';
import { MatrixSamples } from './read/matrix-samples.js';
import { denseStore, type Reading } from './read/reading.js';
import type { Relationships } from './relationships.js';

// docs/related-samples.md gives the layout.
const MAGIC = 'CFLOWKIN';
const VERSION = 1;
const PREAMBLE_BYTES = 16;
const DIGEST_BYTES = 32;
const BLOCK_BYTES = 2 ** 22;

/** A dense matrix that was computed from genotypes. */
export interface ComputedKinship {
  readonly samples: SampleIds;
  readonly variants: number;
  /** The lower triangle, row by row. */
  readonly triangle: Float32Array;
}

export async function saveKinship(path: string, { samples, variants, triangle }: ComputedKinship): Promise<void> {
  const header = Buffer.from(JSON.stringify({ variants, ...samples }));
  const preamble = Buffer.alloc(PREAMBLE_BYTES, MAGIC);
  preamble.writeUInt32LE(VERSION, 8);
  preamble.writeUInt32LE(header.length, 12);
  await writeWholeFile(path, async (file) => {
    const hash = createHash('sha256');
    for (const part of [preamble, header, new Uint8Array(triangle.buffer, triangle.byteOffset, triangle.byteLength)]) {
      hash.update(part);
      await file.write(part);
    }
    await file.write(hash.digest());
  });
}

export function isSavedKinship(path: string): boolean {
  return withFileSync(path, (file) => file.readUpTo(0, MAGIC.length).toString('latin1') === MAGIC);
}

function checkDigest(file: PositionedFile): void {
  const end = Math.max(0, file.size - DIGEST_BYTES);
  const hash = createHash('sha256');
  const block = new Uint8Array(BLOCK_BYTES);
  for (let at = 0; at < end; at += BLOCK_BYTES) hash.update(file.readInto(block.subarray(0, end - at), at));
  if (!hash.digest().equals(file.readUpTo(end, DIGEST_BYTES))) throw damaged(file.path, 'its checksum is wrong');
}

export function readSavedKinship(path: string, reading: Reading): Relationships {
  return withFileSync(path, (file) => {
    const preamble = file.read(0, PREAMBLE_BYTES, 'its header');
    const version = preamble.readUInt32LE(8);
    if (version !== VERSION)
      throw new InputError(
        `${path}: this kinship file has version ${version}, and this cauchyflow reads ${VERSION}. Upgrade it.`,
      );
    checkDigest(file);
    const header = file.read(PREAMBLE_BYTES, preamble.readUInt32LE(12), 'its header');
    const { iid, fid }: SampleIds = JSON.parse(header.toString());
    const samples = new MatrixSamples({ name: path, rowWord: 'row' }, reading);
    for (const [at, id] of iid.entries()) samples.add({ line: at + 1, cells: [] }, id, fid?.[at]);
    const store = denseStore(path, samples.finish(), reading);
    const start = (row: number): number => PREAMBLE_BYTES + header.length + 4 * triangleLength(row);
    readBinaryRows(file, { valueBytes: 4, start, hasDiagonal: true, scale: 1 }, store, reading);
    return store;
  });
}

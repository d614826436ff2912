import { InputError } from '../../errors.js';
import { decodeGenotypes } from '../../formats/decode-genotypes.js';
import { checkValues } from '../../formats/shared/check-values.js';
import { widerEncoding } from '../../formats/shared/narrow.js';
import { countVariants, type Genotypes, isDeferred, takeGenotypes, variantName } from '../../genotypes/chunk.js';
import { fingerprints } from '../../genotypes/fingerprint.js';
import { rowBytes } from '../../genotypes/matrix.js';
import type { Recoder } from '../../genotypes/recode.js';
import type { GenotypeKind } from '../model/study.js';
import type { MaterializedSet } from '../screen/set-stages.js';
import type { FilteredChunk } from './scored-chunk.js';

// A set is scored from one reading and tested from another, and any operator may stand between. Deferred genotypes are
// the file's own in both. Decoded ones may have been changed, so the two readings of those are compared.

const DECODED_AT_ONCE = 16;

/** What the second reading must repeat of one decoded chunk. */
export interface ChunkNote {
  readonly index: Float64Array;
  readonly fingerprints: Int32Array;
  readonly recoders: readonly Recoder[];
  readonly rowBytes: number;
}

export function noteChunk(
  { variants, genotypes, recoders = [] }: FilteredChunk,
  kind: GenotypeKind,
): ChunkNote | undefined {
  if (isDeferred(genotypes)) return undefined;
  if (recoders.length > 0)
    checkValues(genotypes, kind.countsAlleles, (row) => `After mapGenotypes, ${variantName(variants, row)}`);
  const size = rowBytes(genotypes.encoding, genotypes.sampleCount);
  return { index: variants.index, fingerprints: fingerprints(genotypes), recoders, rowBytes: size };
}

/** Recoding may turn calls into other values. */
export function kindWith(kind: GenotypeKind, parts: readonly Genotypes[]): GenotypeKind {
  const encodings = parts.map((part) => (isDeferred(part) ? kind.encoding : part.encoding));
  return { ...kind, encoding: encodings.reduce(widerEncoding, kind.encoding) };
}

/** The last of `count` rising values that is at most `value`, or −1. */
function lastUpTo(value: number, count: number, valueAt: (at: number) => number): number {
  let [low, high] = [-1, count];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (valueAt(middle) <= value) low = middle;
    else high = middle;
  }
  return low;
}

/** The notes of a stream's chunks: 12 bytes a variant. */
export class FirstReading {
  private readonly notes: ChunkNote[] = [];

  add(note: ChunkNote): this {
    this.notes.push(note);
    return this;
  }

  get latest(): ChunkNote {
    return this.notes[this.notes.length - 1];
  }

  fingerprintOf(index: number): number | undefined {
    const { notes } = this;
    const note = notes[lastUpTo(index, notes.length, (at) => notes[at].index[0])];
    const row = note ? lastUpTo(index, note.index.length, (at) => note.index[at]) : -1;
    return note?.index[row] === index ? note.fingerprints[row] : undefined;
  }
}

export async function recodeAll(genotypes: Genotypes, recoders: readonly Recoder[]): Promise<Genotypes> {
  if (recoders.length === 0 || countVariants(genotypes) === 0) return genotypes;
  return recoders.reduce((matrix, recode) => recode(matrix), await decodeGenotypes(genotypes));
}

async function fingerprintAll(parts: readonly Genotypes[]): Promise<number[]> {
  const found: number[] = [];
  for (const part of parts) {
    const rows = [...Array(countVariants(part)).keys()];
    for (let first = 0; first < rows.length; first += DECODED_AT_ONCE) {
      const slice = takeGenotypes(part, rows.slice(first, first + DECODED_AT_ONCE));
      found.push(...fingerprints(await decodeGenotypes(slice)));
    }
  }
  return found;
}

/** Refuses a set whose genotypes are not those that were scored. */
export async function checkSecondReading(set: MaterializedSet): Promise<void> {
  const { firstReading, genotypes, fetched = genotypes, keys, labels, name } = set;
  const isReplaced = genotypes.some((part, at) => part !== fetched[at]);
  if (!firstReading && !isReplaced) return;
  const scored = Array.from(keys.index, (index) => firstReading?.fingerprintOf(index));
  const found = await fingerprintAll(genotypes);
  const original = isReplaced && scored.includes(undefined) ? await fingerprintAll(fetched) : found;
  const row = scored.findIndex((fingerprint, at) => (fingerprint ?? original[at]) !== found[at]);
  if (row < 0) return;
  throw new InputError(
    `${name}: the genotypes of ${labels.get(row)?.name ?? 'a variant'} differ between scoring and testing, so an operator changed only one of the two readings. ` +
      'Recode with mapGenotypes, or pass the changed chunks through spillGenotypes and give that spill to materializeSelected.',
  );
}

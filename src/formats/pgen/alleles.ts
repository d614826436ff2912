import { MISSING_CALL } from '../../genotypes/matrix.js';
import { callAt, type RecordReader, setCall } from './record-reader.js';

const BY_BITS = 0;
const BY_DIFFLIST = 1;
const NO_PATCHES = 15;

/** The bits that hold one of `choices` values. Values never straddle bytes. */
function widthFor(choices: number): number {
  return [0, 1, 2, 4].find((width) => choices <= 2 ** width) ?? 8;
}

function valueAt(values: Uint8Array, entry: number, width: number): number {
  return width === 0 ? 0 : (values[(entry * width) >> 3] >> ((entry * width) & 7)) & ((1 << width) - 1);
}

/** The samples with this call in the main track whose alternate alleles are not all the first. */
function readPatched(reader: RecordReader, format: number, calls: Uint8Array, call: number): ArrayLike<number> {
  if (format === NO_PATCHES) return [];
  if (format === BY_DIFFLIST) {
    const length = reader.difflist(false);
    const samples = reader.listed.subarray(0, length);
    if (samples.some((sample) => callAt(calls, sample) !== call)) throw reader.fault('gives alleles to a wrong call');
    return samples;
  }
  if (format !== BY_BITS) throw reader.fault(`has the reserved allele format ${format}`);
  const candidates: number[] = [];
  for (let sample = 0; sample < reader.sampleCount; sample++) {
    if (callAt(calls, sample) === call) candidates.push(sample);
  }
  const bits = reader.take(Math.ceil(candidates.length / 8));
  return candidates.filter((_, entry) => valueAt(bits, entry, 1) === 1);
}

/** The main track counts all alternate alleles as the first: for any other, only its missing calls carry over. */
export function startAlleleCounts(calls: Uint8Array, allele: number, counts: Uint8Array): void {
  counts.set(calls);
  if (allele === 1) return;
  for (let at = 0; at < counts.length; at++) counts[at] = (calls[at] & (calls[at] >> 1) & 0x55) * MISSING_CALL;
}

/** Reads the multi-allelic track, and corrects the `counts` of one of the `altCount` alternate alleles. */
export function patchAlleleCounts(
  reader: RecordReader,
  calls: Uint8Array,
  altCount: number,
  allele: number,
  counts: Uint8Array,
): void {
  const copiesIn = (found: number): number => {
    if (found > altCount) throw reader.fault(`uses alternate allele ${found}, but the variant file lists ${altCount}`);
    return found === allele ? 1 : 0;
  };
  const formats = reader.byte();

  const withOneAlt = readPatched(reader, formats & 15, calls, 1);
  const singleWidth = widthFor(altCount - 1);
  const singles = reader.take(Math.ceil((withOneAlt.length * singleWidth) / 8));
  for (let entry = 0; entry < withOneAlt.length; entry++) {
    setCall(counts, withOneAlt[entry], copiesIn(valueAt(singles, entry, singleWidth) + 2));
  }

  const withTwoAlts = readPatched(reader, formats >> 4, calls, 2);
  const width = widthFor(altCount);
  // With two alternate alleles, the second of a patched pair can only be the second allele, and is left out.
  const stored = altCount === 2 ? 1 : 2;
  const pairs = reader.take(Math.ceil((withTwoAlts.length * stored * width) / 8));
  for (let entry = 0; entry < withTwoAlts.length; entry++) {
    const first = valueAt(pairs, stored * entry, width) + 1;
    const second = stored === 1 ? 2 : valueAt(pairs, 2 * entry + 1, width) + 1;
    setCall(counts, withTwoAlts[entry], copiesIn(first) + copiesIn(second));
  }
}

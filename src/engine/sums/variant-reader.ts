import { InputError } from '../../errors.js';
import { decodeGenotypes } from '../../formats/decode-genotypes.js';
import { countVariants, type Genotypes, isDeferred, takeGenotypes } from '../../genotypes/chunk.js';
import { type GenotypeMatrix, rowBytes } from '../../genotypes/matrix.js';
import type { GenotypeKind } from '../model/study.js';

const DECODE_BYTES = 2 * 2 ** 20;

let buffer = new Uint8Array(0);

/** One buffer serves every decoding of this thread: fresh ones would pile up until the next collection. */
function reuseBuffer(byteLength: number): Uint8Array {
  if (buffer.length < byteLength) buffer = new Uint8Array(Math.max(byteLength, 2 * buffer.length));
  return buffer.subarray(0, byteLength);
}

/** How many variants one decoding takes. Formats with large blocks get more, so as to open each block less often. */
export function decodeBatchSize({ encoding, sampleCount, decodeBytes }: GenotypeKind): number {
  const fitting = Math.floor(Math.max(DECODE_BYTES, decodeBytes / 4) / rowBytes(encoding, sampleCount));
  return encoding === 'calls' ? 16 * Math.max(1, Math.floor(fitting / 16)) : Math.max(1, fitting);
}

/** The variants of a job, numbered by row across its parts, and decoded only on demand. */
export class VariantReader {
  readonly count: number;

  constructor(
    readonly parts: readonly Genotypes[],
    readonly kind: GenotypeKind,
  ) {
    this.count = parts.reduce((total, part) => total + countVariants(part), 0);
  }

  /**
   * Decodes rising `rows` a batch at a time. `first` is the batch's place in `rows`, and `matrixRows` are its rows of
   * the matrix, which is valid only during the call.
   */
  async read(
    rows: readonly number[],
    visit: (matrix: GenotypeMatrix, matrixRows: readonly number[], first: number) => void,
  ): Promise<void> {
    const batchSize = decodeBatchSize(this.kind);
    let first = 0;
    let partStart = 0;
    for (const part of this.parts) {
      const partEnd = partStart + countVariants(part);
      while (first < rows.length && rows[first] < partEnd) {
        const local: number[] = [];
        for (let at = first; local.length < batchSize && rows[at] < partEnd; at++) local.push(rows[at] - partStart);
        if (isDeferred(part)) {
          const matrix = await decodeGenotypes(takeGenotypes(part, local), reuseBuffer);
          visit(this.checked(matrix), [...local.keys()], first);
        } else visit(this.checked(part), local, first);
        first += local.length;
      }
      partStart = partEnd;
    }
  }

  private checked(matrix: GenotypeMatrix): GenotypeMatrix {
    const { sampleCount, encoding } = this.kind;
    if (matrix.sampleCount !== sampleCount) {
      throw new InputError(`Genotypes came for ${matrix.sampleCount} samples, but their source lists ${sampleCount}.`);
    }
    if (encoding === 'calls' && matrix.encoding !== 'calls') {
      throw new InputError(`Genotypes came as ${matrix.encoding}, but their source declares the encoding calls.`);
    }
    return matrix;
  }
}

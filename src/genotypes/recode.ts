import { InputError } from '../errors.js';
import { createMatrix, type GenotypeMatrix, MISSING_CALL, setVariantValues, variantValues } from './matrix.js';

/** Gives a genotype its new value. NaN makes it missing. */
export type Recode = (value: number) => number;

export type Recoder = (matrix: GenotypeMatrix) => GenotypeMatrix;

const isCall = (value: number): boolean => value === 0 || value === 1 || value === 2 || Number.isNaN(value);

/** What each byte of four calls becomes. */
function byteTable(images: readonly number[]): Uint8Array {
  const codes = [...images.map((image) => (Number.isNaN(image) ? MISSING_CALL : image)), MISSING_CALL];
  return new Uint8Array(256).map((_, byte) =>
    [0, 2, 4, 6].reduce((packed, shift) => packed | (codes[(byte >> shift) & 3] << shift), 0),
  );
}

/** Recodes copies of matrices. Missing values stay missing, and calls stay packed where they can. */
export function recoderOf(recode: Recode): Recoder {
  const imageOf = (value: number): number => {
    const image: unknown = recode(value);
    if (typeof image === 'number' && Math.abs(image) !== Number.POSITIVE_INFINITY) return image;
    throw new InputError(
      `mapGenotypes: the function gave ${String(image)} for ${value}. Return a finite number, or NaN for a missing value.`,
    );
  };
  let images: number[] | undefined;
  return (matrix) => {
    const { encoding, sampleCount, variantCount, bytes } = matrix;
    const ofCalls = encoding === 'calls' ? (images ?? [0, 1, 2].map(imageOf)) : undefined;
    images ??= ofCalls;
    if (ofCalls?.every(isCall)) {
      const table = byteTable(ofCalls);
      const packed = new Uint8Array(bytes.length);
      for (let at = 0; at < bytes.length; at++) packed[at] = table[bytes[at]];
      return { encoding, sampleCount, variantCount, bytes: packed };
    }
    const isNarrow = ofCalls?.every((image) => Object.is(Math.fround(image), image));
    const recoded = createMatrix(isNarrow ? 'float32' : 'float64', sampleCount, variantCount);
    const values = new Float64Array(sampleCount);
    for (let row = 0; row < variantCount; row++) {
      variantValues(matrix, row, values);
      for (let sample = 0; sample < sampleCount; sample++) {
        const value = values[sample];
        if (!Number.isNaN(value)) values[sample] = ofCalls ? ofCalls[value] : imageOf(value);
      }
      setVariantValues(recoded, row, values);
    }
    return recoded;
  };
}

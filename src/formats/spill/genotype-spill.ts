import type { DeferredGenotypes, GenotypeChunk, VariantKeys } from '../../genotypes/chunk.js';
import { type Encoding, type GenotypeMatrix, rowBytes } from '../../genotypes/matrix.js';
import { SpillFile } from '../../resources/spill-file.js';
import type { NativeLocation } from '../native/decode.js';

const ENCODINGS: readonly Encoding[] = ['calls', 'float32', 'float64'];

/**
 * Random access for a source that has none, such as a pipe: decoded genotypes in a temporary file. Close it when the
 * pipeline has ended.
 */
export class GenotypeSpill {
  private file: SpillFile | undefined;
  private length = 0;
  private sampleCount = 0;

  constructor(private readonly options: { readonly tmp?: string } = {}) {}

  /** @internal The chunk with its genotypes here. A variant's address becomes its row's offset and encoding. */
  store<Chunk extends GenotypeChunk>(chunk: Chunk, matrix: GenotypeMatrix): Chunk {
    const size = rowBytes(matrix.encoding, matrix.sampleCount);
    const offsets = chunk.variants.index.map((_, row) => this.length + row * size);
    this.file ??= new SpillFile(this.options.tmp);
    this.file.write(matrix.bytes.subarray(0, offsets.length * size), this.length);
    this.length += offsets.length * size;
    this.sampleCount = matrix.sampleCount;
    const code = ENCODINGS.indexOf(matrix.encoding);
    const address = offsets.map((offset) => offset * ENCODINGS.length + code);
    return { ...chunk, variants: { ...chunk.variants, address }, genotypes: this.defer(address) };
  }

  async fetch({ address }: VariantKeys): Promise<DeferredGenotypes[]> {
    const parts: DeferredGenotypes[] = [];
    for (let first = 0, end = 1; first < address.length; first = end++) {
      while (end < address.length && (address[end] - address[first]) % ENCODINGS.length === 0) end++;
      parts.push(this.defer(address.subarray(first, end)));
    }
    return parts;
  }

  close(): void {
    this.file?.remove();
    this.file = undefined;
    this.length = 0;
  }

  /** For addresses of one encoding. */
  private defer(address: Float64Array): DeferredGenotypes {
    const encoding = ENCODINGS[address[0] % ENCODINGS.length];
    const { path } = this.file as SpillFile;
    const location: NativeLocation = { path, encoding, sampleCount: this.sampleCount, countsAlleles: false };
    return { format: 'native', location, addresses: address.map((own) => Math.floor(own / ENCODINGS.length)) };
  }
}

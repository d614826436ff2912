import type { Observable } from 'rxjs';
import type { OptionTable } from '../src/arguments/option-table.js';
import { OPERATOR_OPTIONS, type OperatorOptions, runtimeOf } from '../src/engine/run/runtime.js';
import type { GenotypeChunk } from '../src/genotypes/chunk.js';
import { rowBytes } from '../src/genotypes/matrix.js';
import type { GenotypeSource } from '../src/genotypes/source.js';
import { checkInteger } from '../src/option-checks.js';
import { fromPaced } from './from-paced.js';

export interface ReadOptions extends OperatorOptions {
  /** The most variants in a chunk. Default: planned from the memory. */
  readonly chunkSize?: number;
  /** @internal */
  readonly chromosomes?: ReadonlySet<string>;
}

export const READ_OPTIONS: OptionTable<ReadOptions> = {
  ...OPERATOR_OPTIONS,
  chunkSize: 'number',
  chromosomes: 'object',
};

/** Large enough that a job's fixed cost vanishes, small enough that threads finish together. */
const LARGEST_CHUNK = 1024;
const CHUNK_BYTES = 16 * 2 ** 20;

/**
 * Streams a source's variants in chunks, reading each only when the operators after it have room. Most formats defer
 * decoding to the thread that needs the values. It holds one chunk; unsubscribing closes what the reading opened.
 *
 * @example
 * readGenotypes(await openGenotypes('cohort.bed')).pipe(accumulateScores(study));
 */
export function readGenotypes(source: GenotypeSource, options: ReadOptions = {}): Observable<GenotypeChunk> {
  return fromPaced(
    () => {
      const { plan } = runtimeOf(options);
      // A source that cannot read again carries its genotypes in its chunks.
      const bytes = source.fetch ? CHUNK_BYTES : Math.min(CHUNK_BYTES, plan.queueBytes / (2 * plan.threads));
      const fitting = Math.floor(bytes / rowBytes(source.encoding, source.samples.iid.length));
      const planned = Math.max(source.fetch ? 128 : 1, Math.min(plan.chunkSize ?? LARGEST_CHUNK, fitting));
      const chunkSize = checkInteger('--chunk-size', options.chunkSize ?? planned, 1, 65_536);
      return source.chunks({ chunkSize, chromosomes: options.chromosomes });
    },
    { runtime: options.runtime, origin: source },
  );
}

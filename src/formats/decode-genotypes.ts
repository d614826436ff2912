import type { RowSink } from '../genotypes/carriers.js';
import { type DeferredGenotypes, type Genotypes, isDeferred } from '../genotypes/chunk.js';
import { type Allocate, allocateFresh, type GenotypeMatrix } from '../genotypes/matrix.js';
import type { Decoder } from './format.js';
import { FORMATS } from './registry.js';
import { decodeReordered, REORDERED, type ReorderedLocation } from './several/decode.js';
import { ReorderingSink } from './several/reordering-sink.js';

const loaded = new Map<string, Decoder>();

async function decoderOf(name: string): Promise<Decoder> {
  const known = loaded.get(name);
  if (known) return known;
  const load = Object.hasOwn(FORMATS, name) ? (await FORMATS[name]()).format.decode : undefined;
  if (!load) throw new Error(`No decoder is named ${name}.`);
  const decoder = await load();
  loaded.set(name, decoder);
  return decoder;
}

/** A decoder that hands variants to a sink, and the number of samples that it gives. */
export interface RowDecoder {
  readonly sampleCount: number;
  decode(addresses: Float64Array, sink: RowSink): Promise<void>;
}

/** Undefined for a format without `decodeRows`. */
export async function rowDecoderOf({
  format,
  location,
}: Omit<DeferredGenotypes, 'addresses'>): Promise<RowDecoder | undefined> {
  if (format === REORDERED) {
    const { order, fileSampleCount } = location as ReorderedLocation;
    const own = await rowDecoderOf(location as ReorderedLocation);
    return (
      own && {
        sampleCount: order.length,
        decode: (addresses, sink) => own.decode(addresses, new ReorderingSink(order, fileSampleCount, sink)),
      }
    );
  }
  const { decodeRows } = await decoderOf(format);
  const { sampleCount } = location as { sampleCount: number };
  return decodeRows && { sampleCount, decode: (addresses, sink) => decodeRows(location as never, addresses, sink) };
}

/**
 * Reads and decodes genotypes, in any thread. A matrix that is already decoded comes back as it is, and `allocate` is
 * then not called.
 */
export async function decodeGenotypes(
  genotypes: Genotypes,
  allocate: Allocate = allocateFresh,
): Promise<GenotypeMatrix> {
  if (!isDeferred(genotypes)) return genotypes;
  const { format, location, addresses } = genotypes;
  if (format === REORDERED) return decodeReordered(location as ReorderedLocation, addresses, allocate, decodeGenotypes);
  return (await decoderOf(format)).decode(location as never, addresses, allocate);
}

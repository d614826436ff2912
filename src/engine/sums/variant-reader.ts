import { InputError } from '../../errors.js';
import { decodeGenotypes, rowDecoderOf } from '../../formats/decode-genotypes.js';
import { CarrierList, type RowSink, sendMatrixRow } from '../../genotypes/carriers.js';
import {
  countVariants,
  type DeferredGenotypes,
  type Genotypes,
  isDeferred,
  takeNumbers,
} from '../../genotypes/chunk.js';
import { listCalls, listDosages } from '../../genotypes/list-carriers.js';
import { type GenotypeMatrix, rowBytes } from '../../genotypes/matrix.js';
import type { GenotypeKind } from '../model/study.js';
import { RecentLists, RememberingSink } from './recent-lists.js';

const DECODE_BYTES = 2 * 2 ** 20;

let recent: RecentLists | undefined;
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

  /** Hands rising `rows` to the sink in turn. A rare variant comes as its carriers, whatever form it is stored in. */
  async stream(rows: readonly number[], sink: RowSink): Promise<void> {
    let first = 0;
    let partStart = 0;
    for (const part of this.parts) {
      const partEnd = partStart + countVariants(part);
      const local: number[] = [];
      for (; first < rows.length && rows[first] < partEnd; first++) local.push(rows[first] - partStart);
      partStart = partEnd;
      if (local.length === 0) continue;
      if (isDeferred(part)) await this.streamDeferred(part, takeNumbers(part.addresses, local), sink);
      else this.sendRows(part, local, new ListingSink(this.kind, sink));
    }
  }

  private async streamDeferred(part: DeferredGenotypes, addresses: Float64Array, sink: RowSink): Promise<void> {
    const { format, location } = part;
    const decoder = await rowDecoderOf(part);
    recent ??= new RecentLists();
    const remembering = new RememberingSink(recent, location as object, addresses, sink, this.kind.isReread === true);
    const { unknown } = remembering;
    const listing = new ListingSink(this.kind, remembering);
    if (decoder) {
      this.checkSamples(decoder.sampleCount);
      if (unknown.length > 0) await decoder.decode(unknown, listing);
    } else {
      const batchSize = decodeBatchSize(this.kind);
      for (let first = 0; first < unknown.length; first += batchSize) {
        const batch = { format, location, addresses: unknown.slice(first, first + batchSize) };
        this.sendRows(await decodeGenotypes(batch, reuseBuffer), batch.addresses.keys(), listing);
      }
    }
    remembering.sendKnown();
  }

  private sendRows(matrix: GenotypeMatrix, rows: Iterable<number>, sink: RowSink): void {
    this.checkSamples(matrix.sampleCount);
    if (this.kind.encoding === 'calls' && matrix.encoding !== 'calls') {
      throw new InputError(`Genotypes came as ${matrix.encoding}, but their source declares the encoding calls.`);
    }
    for (const row of rows) sendMatrixRow(matrix, row, sink);
  }

  private checkSamples(found: number): void {
    const { sampleCount } = this.kind;
    if (found !== sampleCount) {
      throw new InputError(`Genotypes came for ${found} samples, but their source lists ${sampleCount}.`);
    }
  }
}

const listed = new CarrierList();

/** Passes on each whole row that has few carriers as a list. */
class ListingSink implements RowSink {
  constructor(
    private readonly kind: GenotypeKind,
    private readonly sink: RowSink,
  ) {}

  addCalls(calls: Uint8Array, isDense = false): void {
    if (!isDense && this.kind.countsAlleles && listCalls(calls, this.kind.sampleCount, listed))
      this.sink.addCarriers(listed);
    else this.sink.addCalls(calls);
  }

  addDosages(values: Float32Array | Float64Array): void {
    if (this.kind.countsAlleles && listDosages(values, listed)) this.sink.addCarriers(listed);
    else this.sink.addDosages(values);
  }

  addCarriers(list: CarrierList): void {
    this.sink.addCarriers(list);
  }
}

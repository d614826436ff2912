import { CarrierList, type RowSink } from '../../genotypes/carriers.js';
import { createMatrix, type GenotypeMatrix } from '../../genotypes/matrix.js';
import { reorderInto } from './reorder.js';

const inverses = new WeakMap<Int32Array, Int32Array>();

/** For each of a file's samples, its number in the scan, or −1. */
function inverseOf(order: Int32Array, fileSampleCount: number): Int32Array {
  let inverse = inverses.get(order);
  if (!inverse) {
    inverse = new Int32Array(fileSampleCount).fill(-1);
    for (let sample = 0; sample < order.length; sample++) inverse[order[sample]] = sample;
    inverses.set(order, inverse);
  }
  return inverse;
}

/** Passes on a file's variants for the scan's samples. Sample `s` of the scan is sample `order[s]` of the file. */
export class ReorderingSink implements RowSink {
  private readonly list = new CarrierList();
  private calls: GenotypeMatrix | undefined;
  /** By the scan's sample. */
  private values: Float64Array | undefined;

  constructor(
    private readonly order: Int32Array,
    private readonly fileSampleCount: number,
    private readonly sink: RowSink,
  ) {}

  addCalls(bytes: Uint8Array): void {
    this.calls ??= createMatrix('calls', this.order.length, 1);
    const row: GenotypeMatrix = { encoding: 'calls', sampleCount: this.fileSampleCount, variantCount: 1, bytes };
    reorderInto(this.calls, 0, row, this.order);
    this.sink.addCalls(this.calls.bytes);
  }

  addDosages(own: Float32Array | Float64Array): void {
    const { order } = this;
    this.values ??= new Float64Array(order.length);
    for (let sample = 0; sample < order.length; sample++) this.values[sample] = own[order[sample]];
    this.sink.addDosages(this.values);
  }

  addCarriers({ background, length, samples, values }: CarrierList): void {
    const inverse = inverseOf(this.order, this.fileSampleCount);
    this.values ??= new Float64Array(this.order.length);
    const kept = new Int32Array(length);
    let count = 0;
    for (let at = 0; at < length; at++) {
      const sample = inverse[samples[at]];
      if (sample < 0) continue;
      kept[count++] = sample;
      this.values[sample] = values[at];
    }
    this.list.clear(background);
    for (const sample of kept.subarray(0, count).sort()) this.list.add(sample, this.values[sample]);
    this.sink.addCarriers(this.list);
  }
}

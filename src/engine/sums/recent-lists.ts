import { CarrierList, type RowSink } from '../../genotypes/carriers.js';

/** The entries that one thread remembers. A variant takes one for each listed sample, and `VARIANT_COST` more. */
const CAPACITY = 2 ** 19;
const VARIANT_COST = 8;
export const RECENT_LIST_BYTES = 12 * CAPACITY;

/** For whole rows, which are remembered only where several groups of traits will ask for each. */
export const RECENT_ROW_BYTES = 16 * 2 ** 20;

type WholeRow = Uint8Array | Float32Array | Float64Array;
/** A whole row, or where a list starts. */
type Remembered = WholeRow | number;
/** A file's remembered variants, by address. */
type ListStarts = Map<number, Remembered>;

/**
 * The carriers of the rare variants that this thread has lately decoded. A variant is filtered, scored, merged for each
 * mask and tested, and need be decoded only for the first of these.
 */
export class RecentLists {
  private readonly samples = new Int32Array(CAPACITY);
  private readonly values = new Float64Array(CAPACITY);
  private readonly list = new CarrierList();
  private byLocation = new WeakMap<object, ListStarts>();
  private end = 0;
  private rows: ArrayBuffer | undefined;
  private rowsEnd = 0;

  /** Starts a reading. What is remembered then stays so until the next one starts. */
  startsOf(location: object): ListStarts {
    if (this.end > 0.75 * CAPACITY || this.rowsEnd > 0.75 * RECENT_ROW_BYTES) {
      this.byLocation = new WeakMap();
      this.end = 0;
      this.rowsEnd = 0;
    }
    const starts = this.byLocation.get(location) ?? new Map();
    this.byLocation.set(location, starts);
    return starts;
  }

  /** Remembers the list if there is room. */
  add(starts: ListStarts, address: number, list: CarrierList): void {
    const { samples, values, end } = this;
    if (end + list.length + VARIANT_COST > CAPACITY) return;
    samples[end] = list.length;
    values[end] = list.background;
    for (let at = 0; at < list.length; at++) {
      samples[end + 1 + at] = list.samples[at];
      values[end + 1 + at] = list.values[at];
    }
    starts.set(address, end);
    this.end += list.length + VARIANT_COST;
  }

  addRow(starts: ListStarts, address: number, row: WholeRow): void {
    if (this.rowsEnd + row.byteLength > RECENT_ROW_BYTES) return;
    this.rows ??= new ArrayBuffer(RECENT_ROW_BYTES);
    const Row = row instanceof Uint8Array ? Uint8Array : row instanceof Float32Array ? Float32Array : Float64Array;
    const copy = new Row(this.rows, this.rowsEnd, row.length);
    copy.set(row);
    starts.set(address, copy);
    this.rowsEnd += 8 * Math.ceil(row.byteLength / 8);
  }

  /** The list lasts until the next call. */
  at(start: number): CarrierList {
    const { samples, values } = this;
    const list = this.list.clear(values[start] === 0 ? 0 : 2);
    const length = samples[start];
    list.reserve(length);
    const { samples: ownSamples, values: ownValues } = list;
    for (let at = 0; at < length; at++) {
      ownSamples[at] = samples[start + 1 + at];
      ownValues[at] = values[start + 1 + at];
    }
    list.length = length;
    return list;
  }
}

/** Takes the variants at `unknown` from a decoder, and passes them on in order with the remembered ones between. */
export class RememberingSink implements RowSink {
  readonly unknown: Float64Array;
  private readonly starts: ListStarts;
  private readonly known: (Remembered | undefined)[] = [];
  private next = 0;

  constructor(
    private readonly recent: RecentLists,
    location: object,
    private readonly addresses: Float64Array,
    private readonly sink: RowSink,
    private readonly keepsRows: boolean,
  ) {
    this.starts = recent.startsOf(location);
    const unknown = new Float64Array(addresses.length);
    let count = 0;
    for (let at = 0; at < addresses.length; at++) {
      this.known[at] = this.starts.get(addresses[at]);
      if (this.known[at] === undefined) unknown[count++] = addresses[at];
    }
    this.unknown = unknown.subarray(0, count);
  }

  addCalls(calls: Uint8Array): void {
    this.takeRow(calls);
    this.sink.addCalls(calls);
  }

  addDosages(values: Float32Array | Float64Array): void {
    this.takeRow(values);
    this.sink.addDosages(values);
  }

  addCarriers(list: CarrierList): void {
    this.recent.add(this.starts, this.advance(), list);
    this.sink.addCarriers(list);
  }

  /** Passes on the remembered variants up to the next unknown one, or to the end. */
  sendKnown(): void {
    const { known, sink } = this;
    for (let own = known[this.next]; own !== undefined; own = known[++this.next]) {
      if (typeof own === 'number') sink.addCarriers(this.recent.at(own));
      else if (own instanceof Uint8Array) sink.addCalls(own);
      else sink.addDosages(own);
    }
  }

  private takeRow(row: WholeRow): void {
    const address = this.advance();
    if (this.keepsRows) this.recent.addRow(this.starts, address, row);
  }

  /** Gives the address of the variant that the decoder is handing over. */
  private advance(): number {
    this.sendKnown();
    return this.addresses[this.next++];
  }
}

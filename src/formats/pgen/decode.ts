import { InputError } from '../../errors.js';
import type { RowSink } from '../../genotypes/carriers.js';
import { rowBytes } from '../../genotypes/matrix.js';
import { bedToCalls } from '../bed/recode.js';
import type { Decode, DecodeRows } from '../format.js';
import { FileWindow } from '../shared/file-window.js';
import { withFile } from '../shared/positioned-file.js';
import { RowCollector } from '../shared/row-collector.js';
import { type PgenVariant, pgenVariant } from './address.js';
import { patchAlleleCounts, startAlleleCounts } from './alleles.js';
import { MainTrack, readCalls, readCallsFromBase } from './calls.js';
import { expectNoMoreTracks, readDosages } from './dosages.js';
import type { PgenHeader } from './header.js';
import { RecordReader } from './record-reader.js';
import { DOSAGE_BITS, isLdCompressed, type RecordPlace, RecordTable, tablePath } from './record-table.js';

export interface PgenLocation extends PgenHeader {
  readonly encoding: 'calls' | 'float32';
  readonly starts: Float64Array;
}

const IS_MULTIALLELIC = 0x08;
const READ_AHEAD_BYTES = 2 ** 17;
/** Reading ahead pays when the next variant wanted is at most this many records away. */
const NEAR_RECORDS = 4;

class VariantDecoder {
  private readonly reader: RecordReader;
  /** The calls of record `last.base`, on which LD-compressed records build. */
  private readonly base: MainTrack;
  private readonly derived: MainTrack;
  private alleleCounts: Uint8Array | undefined;
  private dosages: Float32Array | undefined;
  private last = { record: -1, base: -1 };

  constructor(
    private readonly location: PgenLocation,
    private readonly table: RecordTable,
    private readonly window: FileWindow,
  ) {
    const { path, sampleCount } = location;
    this.reader = new RecordReader(path, sampleCount);
    this.base = new MainTrack(sampleCount);
    this.derived = new MainTrack(sampleCount);
  }

  decode({ record, altCount, allele }: PgenVariant, ahead: number, rows: RowSink): void {
    const { reader } = this;
    const place = this.table.place(record);
    const { type } = place;
    const calls = this.readMainTrack(place, ahead);
    if (type & IS_MULTIALLELIC && altCount === 1) {
      throw reader.fault('has several alternate alleles, but the variant file lists one');
    }
    if (type & DOSAGE_BITS) {
      if (altCount > 1) throw this.multiallelicDosages(record);
      this.dosages ??= new Float32Array(reader.sampleCount);
      readDosages(reader, type, calls.row, this.dosages);
      rows.addDosages(this.dosages);
      return;
    }
    if (altCount === 1) {
      expectNoMoreTracks(reader, type);
      if (calls.list) rows.addCarriers(calls.list);
      else rows.addCalls(calls.row.bytes);
      return;
    }
    this.alleleCounts ??= new Uint8Array(rowBytes('calls', reader.sampleCount));
    startAlleleCounts(calls.row.bytes, allele, this.alleleCounts);
    if (type & IS_MULTIALLELIC) patchAlleleCounts(reader, calls.row.bytes, altCount, allele, this.alleleCounts);
    expectNoMoreTracks(reader, type);
    rows.addCalls(this.alleleCounts);
  }

  private readMainTrack(place: RecordPlace, ahead: number): MainTrack {
    const { record, type } = place;
    if (!isLdCompressed(type)) return this.readBase(place, ahead);
    const base = this.table.baseOf(record, this.last);
    if (base !== this.last.base) this.readBase(this.table.place(base), ahead);
    this.last = { record, base };
    this.load(place, ahead);
    readCallsFromBase(this.reader, type, this.base, this.derived);
    return this.derived;
  }

  private readBase(place: RecordPlace, ahead: number): MainTrack {
    const { layout } = this.location;
    this.load(place, ahead);
    readCalls(this.reader, place.type, this.base);
    if (layout.kind === 'fixed' && layout.isBed) bedToCalls(this.base.row.bytes);
    this.last = { record: place.record, base: place.record };
    return this.base;
  }

  private load({ record, offset, length }: RecordPlace, ahead: number): void {
    this.reader.start(record, this.window.view(offset, length, ahead, "a variant's record"));
  }

  private multiallelicDosages(record: number): InputError {
    return new InputError(
      `${this.location.path}: variant ${record + 1} has dosages for several alternate alleles, which PGEN does not ` +
        'define yet. Split such variants, or keep their calls with plink2 --make-pgen erase-dosage.',
    );
  }
}

export const decodeRows: DecodeRows<PgenLocation> = (location, addresses, sink) =>
  withFile(location.path, (file) =>
    withFile(tablePath(location), (tableFile) => {
      const decoder = new VariantDecoder(location, new RecordTable(location, tableFile), new FileWindow(file));
      const variants = Array.from(addresses, pgenVariant);
      variants.forEach((variant, row) => {
        const nextIsNear = row + 1 < variants.length && variants[row + 1].record - variant.record <= NEAR_RECORDS;
        decoder.decode(variant, nextIsNear ? READ_AHEAD_BYTES : 0, sink);
      });
    }),
  );

export const decode: Decode<PgenLocation> = async (location, addresses, allocate) => {
  const rows = new RowCollector(location.sampleCount, addresses.length, location.encoding, allocate);
  await decodeRows(location, addresses, rows);
  return rows.finish();
};

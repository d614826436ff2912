import { variantName } from '../../genotypes/chunk.js';
import { SpillLog } from '../../resources/spill-log.js';
import { UNLISTED } from '../model/variant-state.js';
import type { ScoredChunk } from '../score/scored-chunk.js';
import type { VariantLabel } from './set-stages.js';

/** Places in a variant's record. Each trait's part follows: its state, its allele count, its excess variance, its z, its weights and perhaps its merits. */
export const FIELD = {
  index: 0,
  address: 1,
  pos: 2,
  chrom: 3,
  labelAt: 4,
  labelBytes: 5,
  weight: 6,
  firstSet: 7,
} as const;
const HEADER = 8;
const PIECE_BYTES = 256 * 1024;

export interface TraitFields {
  readonly state: number;
  readonly minorCount: number;
  readonly excess: number;
  readonly z: number;
  readonly weights: number;
  /** Undefined where the merit is the weight's size. */
  readonly merits: number | undefined;
}

/** One record per scored variant, whatever the number of sets that hold it, numbered in the order of arrival. */
export class ScoreStore {
  readonly width: number;
  readonly traits: readonly TraitFields[];
  readonly chromosomes: string[] = [];
  private readonly numberOf = new Map<string, number>();
  private readonly records: SpillLog;
  private readonly labels: SpillLog;
  private readonly piece: Float64Array;
  private text = Buffer.alloc(1024);

  constructor(
    private readonly splitCounts: readonly number[],
    hasMerits: boolean,
    memoryBytes: number,
    tmp: string | undefined,
  ) {
    let width = HEADER;
    this.traits = splitCounts.map((splits) => {
      const state = width;
      width += 4 + splits * (hasMerits ? 2 : 1);
      return {
        state,
        minorCount: state + 1,
        excess: state + 2,
        z: state + 3,
        weights: state + 4,
        merits: hasMerits ? state + 4 + splits : undefined,
      };
    });
    this.width = width;
    this.piece = new Float64Array(width * Math.ceil(PIECE_BYTES / (8 * width)));
    this.records = new SpillLog(0.75 * memoryBytes, tmp);
    this.labels = new SpillLog(0.25 * memoryBytes, tmp);
  }

  get count(): number {
    return this.records.length / (8 * this.width);
  }

  /** Adds these rows of a chunk. `firstSets` holds the lowest set that each belongs to. */
  append(chunk: ScoredChunk, rows: readonly number[], firstSets: readonly number[]): void {
    const { variants, scores } = chunk;
    const records = new Float64Array(rows.length * this.width);
    const texts = rows.map((row) => `${variantName(variants, row)}\0${variants.ref[row]}\0${variants.alt[row]}`);
    let labelAt = this.labels.length;
    rows.forEach((row, at) => {
      const own = at * this.width;
      const labelBytes = Buffer.byteLength(texts[at]);
      records[own + FIELD.index] = variants.index[row];
      records[own + FIELD.address] = variants.address[row];
      records[own + FIELD.pos] = variants.pos[row];
      records[own + FIELD.chrom] = this.chromosomeNumber(variants.chrom[row]);
      records[own + FIELD.labelAt] = labelAt;
      records[own + FIELD.labelBytes] = labelBytes;
      records[own + FIELD.weight] = chunk.outsideWeights?.[row] ?? 1;
      records[own + FIELD.firstSet] = firstSets[at];
      labelAt += labelBytes;
      for (let trait = 0; trait < this.traits.length; trait++) {
        const scored = scores[trait];
        if (!scored) continue;
        const { state, minorCount, excess, z, weights, merits } = this.traits[trait];
        const splits = this.splitCounts[trait];
        records[own + state] = scored.states[row];
        records[own + minorCount] = scored.minorCounts[row];
        records[own + excess] = scored.excesses[row];
        records[own + z] = scored.z[row];
        for (let split = 0; split < splits; split++)
          records[own + weights + split] = scored.weights[row * splits + split];
        if (merits !== undefined && scored.merits)
          records.set(scored.merits.subarray(row * splits, (row + 1) * splits), own + merits);
      }
    });
    this.records.append(new Uint8Array(records.buffer));
    this.labels.append(Buffer.from(texts.join('')));
  }

  /** Visits `count` records from `first`. The array is reused, and `own` is where the record starts in it. */
  scan(first: number, count: number, visit: (records: Float64Array, own: number) => void): void {
    const { piece, width } = this;
    for (let done = 0; done < count; ) {
      const size = Math.min(count - done, piece.length / width);
      this.records.read(8 * width * (first + done), new Uint8Array(piece.buffer, 0, 8 * width * size));
      for (let at = 0; at < size; at++) visit(piece, at * width);
      done += size;
    }
  }

  /** Gives a record that `scan` is visiting another outside weight, or none with NaN. What is stored stays as it is. */
  reweigh(records: Float64Array, own: number, weight: number): void {
    const stored = records[own + FIELD.weight];
    if (weight === stored) return;
    records[own + FIELD.weight] = weight;
    for (const [trait, { state, weights, merits }] of this.traits.entries()) {
      if (Number.isNaN(weight)) records[own + state] = UNLISTED;
      for (let split = 0; split < this.splitCounts[trait]; split++) {
        // The stored weight is the variant's greatest, so it is not 0 here.
        records[own + weights + split] *= weight / stored;
        if (merits !== undefined) records[own + merits + split] *= weight / stored;
      }
    }
  }

  label(records: Float64Array, own: number): VariantLabel {
    const length = records[own + FIELD.labelBytes];
    if (this.text.length < length) this.text = Buffer.alloc(2 * length);
    this.labels.read(records[own + FIELD.labelAt], this.text.subarray(0, length));
    const [name, ref, alt] = this.text.toString('utf8', 0, length).split('\0');
    return { name, chrom: this.chromosomes[records[own + FIELD.chrom]], pos: records[own + FIELD.pos], ref, alt };
  }

  discardBefore(record: number): void {
    let labelAt = this.labels.length;
    this.scan(record, record < this.count ? 1 : 0, (records, own) => {
      labelAt = records[own + FIELD.labelAt];
    });
    this.labels.discardBefore(labelAt);
    this.records.discardBefore(8 * this.width * record);
  }

  close(): void {
    this.records.close();
    this.labels.close();
  }

  private chromosomeNumber(name: string): number {
    let number = this.numberOf.get(name);
    if (number === undefined) {
      number = this.chromosomes.push(name) - 1;
      this.numberOf.set(name, number);
    }
    return number;
  }
}

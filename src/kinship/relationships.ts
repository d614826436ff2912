import { InputError } from '../errors.js';
import { ABSENT } from '../study/samples/sample-index.js';
import { MOST_PAIRS } from './limits.js';

const PAGE = 2 ** 16;

/** Pairs in runs of consecutive columns of one row, so that a dense matrix takes 4 bytes a pair. */
interface Page {
  readonly values: Float32Array;
  /** A row, a first column and a length for each run. */
  runs: Int32Array;
  runCount: number;
  count: number;
}

/** What a reader is to keep. */
export interface Wanted {
  /** 1 for each genotyped sample that may be analysed. */
  readonly samples: Uint8Array;
  /** Pairs below this count as unrelated. */
  readonly cutoff: number | undefined;
}

/**
 * Relationships among genotyped samples, on the scale where a parent and a child have 0.5. They are in single precision,
 * as GCTA keeps them. A pair that is not here is unrelated.
 */
export class Relationships {
  /** By genotyped sample. NaN where none was given. */
  readonly diagonal: Float32Array;
  pairCount = 0;
  belowCutoff = 0;
  private readonly pages: Page[] = [];

  /** `sampleOf` gives the genotyped sample of each row, or `ABSENT`. Without it, rows are those samples. */
  constructor(
    readonly name: string,
    private readonly wanted: Wanted,
    readonly sampleOf?: Int32Array,
  ) {
    this.diagonal = new Float32Array(wanted.samples.length).fill(Number.NaN);
  }

  wants(row: number): boolean {
    const sample = this.sampleAt(row);
    return sample !== ABSENT && this.wanted.samples[sample] === 1;
  }

  add(row: number, column: number, value: number): void {
    if (!this.wants(row) || !this.wants(column)) return;
    if (row === column) this.diagonal[this.sampleAt(row)] = value;
    else if (value === 0) return;
    else if (Math.fround(value) < Math.fround(this.wanted.cutoff ?? Number.NEGATIVE_INFINITY)) this.belowCutoff++;
    else this.store(row, column, value);
  }

  forEachPair(visit: (one: number, other: number, value: number) => void): void {
    for (const { values, runs, runCount } of this.pages) {
      for (let run = 0, at = 0; run < 3 * runCount; run += 3) {
        const one = this.sampleAt(runs[run]);
        for (let step = 0; step < runs[run + 2]; step++) visit(one, this.sampleAt(runs[run + 1] + step), values[at++]);
      }
    }
  }

  private sampleAt(row: number): number {
    return this.sampleOf ? this.sampleOf[row] : row;
  }

  private store(row: number, column: number, value: number): void {
    if (++this.pairCount > MOST_PAIRS) {
      throw new InputError(
        `${this.name}: it has more than ${MOST_PAIRS} related pairs, which is the limit. Keep only close relatives, as with --kinship-cutoff 0.05.`,
      );
    }
    let page = this.pages[this.pages.length - 1];
    if (!page || page.count === PAGE) {
      page = { values: new Float32Array(PAGE), runs: new Int32Array(3 * 64), runCount: 0, count: 0 };
      this.pages.push(page);
    }
    page.values[page.count++] = value;
    const last = 3 * (page.runCount - 1);
    if (last >= 0 && page.runs[last] === row && page.runs[last + 1] + page.runs[last + 2] === column) {
      page.runs[last + 2]++;
      return;
    }
    if (page.runs.length === 3 * page.runCount) {
      const grown = new Int32Array(2 * page.runs.length);
      grown.set(page.runs);
      page.runs = grown;
    }
    page.runs.set([row, column, 1], 3 * page.runCount++);
  }
}

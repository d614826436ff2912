import { InputError } from '../../errors.js';
import {
  createMatrix,
  type Encoding,
  type GenotypeMatrix,
  setVariantValues,
  variantValues,
} from '../../genotypes/matrix.js';
import { narrowestEncoding, widerEncoding } from '../shared/narrow.js';
import { Spill, type Stage } from './spill.js';
import type { Work } from './work.js';

/** Variants' rows, back to back, in the smallest encoding that holds every value exactly. */
export class RowStore {
  rowCount = 0;
  spill: Spill;
  /** The first two distinct values outside 0 to 2. A lone one may be a code for missing. */
  strays: number[] = [];
  hasValueAboveOne = false;
  private row: GenotypeMatrix;
  /** The rows that are not calls, and those of them that leave 0 to 2. */
  private others = { rows: [] as number[], outside: [] as number[] };

  constructor(
    private readonly name: string,
    readonly sampleCount: number,
    readonly stage: Stage,
    private readonly missingCodes: readonly number[] = [],
  ) {
    this.spill = new Spill(stage);
    this.row = createMatrix('calls', sampleCount, 1);
  }

  get encoding(): Encoding {
    return this.row.encoding;
  }

  /** May change `values`. */
  *add(values: Float64Array): Work {
    for (const code of this.missingCodes) markMissing(values, code);
    const needed = narrowestEncoding(values);
    if (needed !== 'calls') {
      this.noteStrays(values);
      this.others.rows.push(this.rowCount);
      if (values.some((value) => value < 0 || value > 2)) this.others.outside.push(this.rowCount);
    }
    this.hasValueAboveOne ||= values.some((value) => value > 1 && value <= 2);
    if (widerEncoding(this.encoding, needed) !== this.encoding) {
      for (const earlier of this.restart(needed)) yield this.append(earlier);
    }
    yield this.append(values);
  }

  /** The rows with values that are no allele counts, if they are the minority. */
  oddRows(mayHoldDosages: boolean): number[] {
    const rows = mayHoldDosages ? this.others.outside : this.others.rows;
    return 2 * rows.length < this.rowCount ? rows : [];
  }

  *replaceByMissing(code: number): Work {
    this.others = { rows: [], outside: [] };
    this.strays = [];
    for (const values of this.restart('calls')) yield* this.add(markMissing(values, code));
  }

  /** Empties the store, and gives the rows that it held. */
  private *restart(encoding: Encoding): Generator<Float64Array> {
    const { spill, row, rowCount } = this;
    const values = new Float64Array(this.sampleCount);
    this.spill = new Spill(this.stage);
    this.row = createMatrix(encoding, this.sampleCount, 1);
    this.rowCount = 0;
    for (let at = 0; at < rowCount; at++) {
      yield variantValues({ ...row, bytes: spill.read(at * row.bytes.length, row.bytes.length) }, 0, values);
    }
    spill.remove();
  }

  private append(values: Float64Array): undefined {
    setVariantValues(this.row, 0, values);
    this.spill.append(this.row.bytes);
    this.rowCount++;
  }

  private noteStrays(values: Float64Array): void {
    for (let sample = 0; sample < values.length; sample++) {
      const value = values[sample];
      if (!(value < 0 || value > 2)) continue;
      if (!Number.isFinite(value)) {
        throw new InputError(
          `${this.name}: variant ${this.rowCount + 1} has the value ${value} for sample ${sample + 1}. ` +
            'Give finite numbers, and leave a missing value empty.',
        );
      }
      if (this.strays.length < 2 && !this.strays.includes(value)) this.strays.push(value);
    }
  }
}

function markMissing(values: Float64Array, code: number): Float64Array {
  for (let at = 0; at < values.length; at++) if (values[at] === code) values[at] = Number.NaN;
  return values;
}

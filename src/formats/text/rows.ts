import { InputError } from '../../errors.js';
import type { SampleIds } from '../../genotypes/source.js';
import { LIMITS } from '../../limits.js';
import { detach } from '../../tables/lines.js';
import type { OpenOptions } from '../format.js';
import { checkSampleCount } from '../shared/limits.js';
import { areCalls } from '../shared/narrow.js';
import { layOutSampleRows, requireVariants } from '../shared/sample-rows.js';
import type { Stage } from '../staging/spill.js';
import { missingCodes } from '../staging/staged-source.js';
import { Transposer } from '../staging/transposer.js';
import { CellScanner, splitCells, ValueParser } from './cells.js';
import type { Header } from './header.js';

/** What a spreadsheet calls a row that sums up the others. */
const SUMMARY = /^(grand |sub)?(totals?|sum|mean|average):?$/i;

/** Takes the rows of a table with a row per sample, one at a time. */
export class SampleRows {
  readonly variantNames: readonly string[];
  readonly isRaw: boolean;
  readonly transposer: Transposer;
  readonly iid: string[] = [];
  private readonly fid: string[] = [];
  private readonly idColumn: number;
  private readonly familyColumn: number;
  private readonly isIdGuessed: boolean;
  /** For each column, how many columns of variants follow without a break, itself included. */
  private readonly runs: Int32Array;
  private readonly values: Float64Array;
  private readonly parser: ValueParser;
  private readonly codes: readonly number[];

  constructor(
    private readonly path: string,
    private readonly header: Header,
    stage: Stage,
    private readonly options: OpenOptions,
  ) {
    const { names } = header;
    const layout = layOutSampleRows(path, names, options.log);
    this.isIdGuessed = layout.iid < 0;
    this.idColumn = Math.max(layout.iid, 0);
    this.familyColumn = layout.fid === this.idColumn ? -1 : layout.fid;
    const columns = layout.variants.filter((column) => column !== this.idColumn);
    requireVariants(path, names, columns.length);
    const unnamed = names.findIndex((name, column) => name === '' && column > Math.max(0, layout.iid));
    if (unnamed >= 0) options.log?.warn(`${path}: columns without a name are left out, such as column ${unnamed + 1}.`);
    this.runs = new Int32Array(names.length + 1);
    for (const column of columns.toReversed()) this.runs[column] = this.runs[column + 1] + 1;
    this.variantNames = columns.map((column) => names[column]);
    this.isRaw = layout.isRaw;
    this.values = new Float64Array(columns.length);
    this.transposer = new Transposer(columns.length, stage);
    this.parser = new ValueParser(options.missing);
    this.codes = missingCodes(options);
  }

  add(line: string, lineNumber: number): void {
    const { runs, values } = this;
    const { names, separator } = this.header;
    const fail = (cause: string): InputError => new InputError(`${this.path}, line ${lineNumber}: ${cause}.`);
    const failOnWidth = (): InputError =>
      fail(
        `there are ${splitCells(line, separator).length} cells, not ${names.length}. ` +
          'Give every row a cell per column, with NA for a missing value; or copy the file again, if it is cut off',
      );
    const scanner = new CellScanner(line, separator);
    for (let column = 0, variant = 0; column < names.length; column++) {
      const digits = scanner.readDigits(values, variant, variant + runs[column] - 1) - variant;
      variant += digits;
      column += digits;
      if (!scanner.hasMore()) throw failOnWidth();
      const text = scanner.readText();
      if (runs[column] > 0) {
        const value = this.parser.parse(text);
        if (typeof value === 'string') throw fail(`"${text.slice(0, 40)}" in the column "${names[column]}" ${value}`);
        values[variant++] = this.codes.includes(value) ? Number.NaN : value;
      } else if (column === this.idColumn) {
        if (text === '') throw fail('the sample ID is empty. Give it one');
        this.iid.push(detach(text));
      } else if (column === this.familyColumn) {
        this.fid.push(detach(text));
      }
    }
    while (scanner.hasMore()) if (scanner.readText() !== '') throw failOnWidth();
    if (SUMMARY.test(this.iid[this.iid.length - 1]) && !areCalls(values)) {
      this.fid.length = Math.min(this.fid.length, this.iid.length - 1);
      this.options.log?.warn(
        `${this.path}, line ${lineNumber}: the row "${this.iid.pop()}" is not taken for a sample. Rename it if it is one.`,
      );
      return;
    }
    if (this.iid.length > LIMITS.samples) checkSampleCount(this.path, this.iid.length);
    this.transposer.addSample(values);
  }

  samples(): SampleIds {
    const { iid, fid, path } = this;
    checkSampleCount(path, iid.length);
    if (this.isIdGuessed && new Set(iid).size < iid.length) {
      throw new InputError(
        `${path}: no column is named IID, and the first ("${this.header.names[0]}") repeats values, so it holds no ` +
          'sample IDs. Add a column named IID.',
      );
    }
    return fid.length > 0 ? { iid, fid } : { iid };
  }
}

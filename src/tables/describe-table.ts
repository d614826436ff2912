import { DEFAULT_MISSING, isMissingWord, parseNumber } from './numbers.js';
import { withTable } from './read-table.js';
import type { TableShape } from './table.js';

export interface ColumnDescription {
  readonly name: string;
  readonly numbers: number;
  readonly texts: number;
  readonly missing: number;
  /** Of the numbers; absent without any. */
  readonly range?: readonly [least: number, most: number];
  /** The first distinct values. */
  readonly examples: readonly string[];
  /** Whether `examples` has them all. */
  readonly isComplete: boolean;
}

export interface TableDescription {
  readonly rowCount: number;
  readonly columns: readonly ColumnDescription[];
}

const MOST_EXAMPLES = 5;

class ColumnTally {
  private numbers = 0;
  private texts = 0;
  private missing = 0;
  private least = Number.POSITIVE_INFINITY;
  private most = Number.NEGATIVE_INFINITY;
  private readonly distinct = new Set<string>();

  constructor(private readonly missingCodes: readonly string[]) {}

  add(cell: string): void {
    const value = parseNumber(cell);
    if (
      isMissingWord(cell) ||
      this.missingCodes.includes(cell) ||
      (this.missingCodes.includes(`${value}`) && !Number.isNaN(value))
    ) {
      this.missing++;
      return;
    }
    if (this.distinct.size <= MOST_EXAMPLES) this.distinct.add(cell);
    if (Number.isNaN(value)) {
      this.texts++;
      return;
    }
    this.numbers++;
    this.least = Math.min(this.least, value);
    this.most = Math.max(this.most, value);
  }

  describe(name: string): ColumnDescription {
    const { numbers, texts, missing, distinct } = this;
    const range = numbers > 0 ? ([this.least, this.most] as const) : undefined;
    const examples = [...distinct].slice(0, MOST_EXAMPLES);
    return { name, numbers, texts, missing, range, examples, isComplete: distinct.size <= MOST_EXAMPLES };
  }
}

/** Counts what each column holds, in one pass. */
export function describeTable(
  path: string,
  shape: TableShape,
  missingCodes: readonly string[] = DEFAULT_MISSING,
): Promise<TableDescription> {
  return withTable(path, shape, async (table) => {
    const tallies = table.columns.map(() => new ColumnTally(missingCodes));
    let rowCount = 0;
    for await (const rows of table.rows()) {
      rowCount += rows.length;
      for (const { cells } of rows) for (const [at, tally] of tallies.entries()) tally.add(cells[at]);
    }
    return { rowCount, columns: tallies.map((tally, at) => tally.describe(table.columns[at])) };
  });
}

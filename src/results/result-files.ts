import { createHash } from 'node:crypto';
import { dirname, relative } from 'node:path';
import type { OptionTable } from '../arguments/option-table.js';
import { InputError } from '../errors.js';
import { checkOutputs } from '../resources/check-outputs.js';
import { isDevice, writeWholeFile } from '../resources/whole-file.js';
import { formatCells, parseCells } from './cells.js';
import { chooseEncoder } from './formats/choose-encoder.js';
import { type RunRecord, runRecordPath, type TableRecord } from './run-record.js';
import type { ScanColumns } from './scan-result.js';
import type { Column, Row } from './table.js';
import { isStandardOutput, openTableWriter, type TableWriter } from './table-writer.js';

export interface OutputOptions {
  /** `.tsv`, `.csv`, `.jsonl`, `.parquet` or `.arrow`; `FILE.run.json` goes beside it. Default: TSV on standard output. */
  readonly out?: string;
  /** A table with the p-values of every split. */
  readonly splitsOut?: string;
  /** A table with every selected variant. */
  readonly variantsOut?: string;
  /** A table with every variant's own effect and p, under the column names of GWAS-SSF. */
  readonly gwasOut?: string;
  /** An HTML report. */
  readonly report?: string;
}

export const OUTPUT_OPTIONS: OptionTable<OutputOptions> = {
  out: 'text',
  splitsOut: 'text',
  variantsOut: 'text',
  gwasOut: 'text',
  report: 'text',
};

/** The path, if it names an ordinary file, which can have others beside it. */
export const asFile = (path: string | undefined): string | undefined =>
  isStandardOutput(path) || isDevice(path) ? undefined : path;

export const checkpointPath = (out: string | undefined): string | undefined => asFile(out) && `${out}.checkpoint`;

/** The outputs that no other run may write at the same time. */
export const claimedFiles = ({ out, splitsOut, variantsOut, gwasOut }: OutputOptions): (string | undefined)[] =>
  [out, splitsOut, variantsOut, gwasOut].map(asFile);

/** Refuses at the start what would otherwise fail at the end. */
export async function checkResultFiles(
  { out, splitsOut, variantsOut, gwasOut, report, writeKinship }: OutputOptions & { readonly writeKinship?: string },
  otherTables: readonly (string | undefined)[],
  inputs: readonly string[],
): Promise<void> {
  const tables = [out ?? '-', splitsOut, variantsOut, gwasOut, ...otherTables];
  if (tables.filter((path) => path === '-').length > 1)
    throw new InputError('Only one table can go to standard output. Give the others a file name.');
  if (report === '-') throw new InputError('--report cannot go to standard output. Give it a file name.');
  const file = asFile(out);
  const named = tables.filter((path) => path !== '-');
  await checkOutputs([...named, file && runRecordPath(file), checkpointPath(out), report, writeKinship], inputs);
  for (const path of named) chooseEncoder(path);
}

/** Counts rows and digests their cells as they print. */
export class TableDigest {
  private readonly hash = createHash('sha256');
  private rows = 0;

  constructor(readonly columns: readonly Column[]) {}

  /** Returns the row as it prints. */
  add(row: Row): Row {
    const cells = formatCells(row, this.columns);
    const printed = parseCells(cells, this.columns);
    // A logarithm follows from its p, and may differ from the given one in the last digit.
    this.hash.update(JSON.stringify(cells.filter((_, at) => !this.columns[at].name.startsWith('mlog10p_'))));
    this.rows++;
    return printed;
  }

  record(): TableRecord {
    return { columns: this.columns, rows: this.rows, sha256: this.hash.copy().digest('hex') };
  }
}

export type TableName = keyof ScanColumns | 'gwas';
export type TableColumns = Partial<Record<TableName, readonly Column[]>>;

interface OpenTable {
  readonly path: string | undefined;
  readonly digest: TableDigest;
  readonly writers: TableWriter[];
}

/** The tables of one scan and their record. None gets its name until all are written. */
export class ResultFiles {
  private readonly tables = new Map<TableName, OpenTable>();

  /** `recorded` is the result file that the record goes beside: `out`, or a copy of what goes to standard output. */
  private constructor(private readonly recorded: string | undefined) {}

  static async open(outputs: OutputOptions, columns: TableColumns, recorded: string | undefined): Promise<ResultFiles> {
    const files = new ResultFiles(recorded);
    try {
      await files.openTable('splits', columns.splits, [outputs.splitsOut]);
      await files.openTable('variants', columns.variants, [outputs.variantsOut]);
      await files.openTable('gwas', columns.gwas, [outputs.gwasOut]);
      await files.openTable('results', columns.results, [outputs.out ?? '-', recorded]);
    } catch (error) {
      await files.abort();
      throw error;
    }
    return files;
  }

  wants(name: TableName): boolean {
    return this.tables.has(name);
  }

  /** Returns the row as it prints. */
  async write(name: TableName, row: Row): Promise<Row> {
    const table = this.tables.get(name);
    const printed = table?.digest.add(row) ?? row;
    for (const writer of table?.writers ?? []) await writer.write(printed);
    return printed;
  }

  records(): RunRecord['tables'] {
    const entries = [...this.tables].map(([name, { path, digest }]) => {
      const file = name !== 'results' && this.recorded && asFile(path);
      return [name, { ...(file && { file: relative(dirname(this.recorded ?? ''), file) }), ...digest.record() }];
    });
    return Object.fromEntries(entries.reverse());
  }

  /** The result file comes last, so whoever waits for it finds the others. */
  async commit(record: RunRecord): Promise<void> {
    for (const writer of this.writers()) await writer.end();
    if (this.recorded) await writeWholeFile(runRecordPath(this.recorded), `${JSON.stringify(record, null, 1)}\n`);
    for (const writer of this.writers()) await writer.close();
  }

  /** Does nothing after `commit`. */
  async abort(): Promise<void> {
    for (const writer of this.writers()) await writer.abort();
  }

  private writers(): TableWriter[] {
    return [...this.tables.values()].flatMap(({ writers }) => writers);
  }

  private async openTable(
    name: TableName,
    columns: readonly Column[] | undefined,
    paths: readonly (string | undefined)[],
  ): Promise<void> {
    if (!columns || paths[0] === undefined) return;
    const table: OpenTable = { path: paths[0], digest: new TableDigest(columns), writers: [] };
    this.tables.set(name, table);
    for (const path of new Set(paths)) if (path !== undefined) table.writers.push(await openTableWriter(path, columns));
  }
}

import { SILENT } from '../log.js';
import { gwasVcfTable, isGwasVcf } from '../summary/gwas-vcf.js';
import { mainTest, traitChooser } from '../summary/row-choice.js';
import type { Row } from '../tables/cells.js';
import { withTable } from '../tables/read-table.js';
import type { Table, TableShape } from '../tables/table.js';
import type { MemoryTable } from '../tables/typed-rows.js';
import { findGwasColumns, type GwasColumns, isGwasHeader, type NamedColumns, whyUnsigned } from './gwas-columns.js';
import type { RowCounts } from './match-rows.js';

export type GwasInput = string | MemoryTable;

export interface GwasChoices {
  readonly named: NamedColumns;
  /** The name that the user gave, which chooses among the traits of a file that has several. */
  readonly trait?: string;
}

const IN_MEMORY = 'The table of summary statistics';
export const nameOf = (input: GwasInput): string => (typeof input === 'string' ? input : IN_MEMORY);

const VCF_FIELDS = { ES: 'BETA', SE: 'SE', EZ: 'Z', AF: 'AF', SS: 'N' };
/** The columns before a VCF's studies. */
const VCF_COLUMNS = 9;

export function withGwas<T>(
  input: GwasInput,
  { named, trait }: GwasChoices,
  use: (table: Table, columns: GwasColumns) => Promise<T>,
): Promise<T> {
  const shape: TableShape = {
    expected:
      'columns for the variant (an ID, or a chromosome and a position) and for its result (a p-value, a z, or an ' +
      'effect with its standard error; --sumstats-columns names unusual ones)',
    isHeader: (cells) => isGwasVcf(cells) || isGwasHeader(cells, named),
  };
  const open = (given: Table): Promise<T> => {
    const study = given.columns.length > VCF_COLUMNS + 1 ? trait : undefined;
    const table = isGwasVcf(given.columns) ? gwasVcfTable(given, 'LP', study, VCF_FIELDS) : given;
    return use(table, findGwasColumns(table.name, table.columns, named));
  };
  return withTable(input, shape, open, IN_MEMORY);
}

/** Reads only the header. */
export function findWhyUnsigned(input: GwasInput, choices: GwasChoices): Promise<string | undefined> {
  return withGwas(input, choices, async (table, columns) => {
    const reason = whyUnsigned(columns);
    return reason && `${table.name} has ${reason}`;
  });
}

/** The rows about the trait and about the variant's own test, which PLINK lists among the covariates'. */
export async function* ownRows(
  table: Table,
  columns: GwasColumns,
  trait: string | undefined,
  counts: RowCounts,
): AsyncGenerator<Row[]> {
  const isWanted = traitChooser(table, columns.trait, trait, SILENT);
  const variantOf = ({ cells }: Row): string => [columns.id, columns.chrom, columns.pos].map((at) => cells[at]).join();
  let chosen: { test: string | undefined } | undefined;
  for await (const all of table.rows(Object.values(columns).filter((place) => place >= 0))) {
    const rows = columns.trait < 0 ? all : all.filter(isWanted);
    if (columns.test >= 0 && rows.length > 0) chosen ??= { test: mainTest(rows, columns.test, variantOf) };
    const test = chosen?.test;
    const own = test === undefined ? rows : rows.filter(({ cells }) => cells[columns.test] === test);
    counts.rows += all.length;
    counts.otherTests += all.length - own.length;
    yield own;
  }
}

import { InputError } from '../errors.js';
import type { VariantTable } from '../genotypes/chunk.js';
import { findVariantColumns, type VariantColumns, variantOfRow } from '../sets/variant-columns.js';
import type { Row } from '../tables/cells.js';
import { findKnownColumn, findNamedColumn, headerKey, shorten } from '../tables/column-names.js';
import { isMissingWord, parseLogarithm, parseNumber } from '../tables/numbers.js';
import { withTable } from '../tables/read-table.js';
import { placeOf, type Table, type TableShape } from '../tables/table.js';
import type { MemoryTable } from '../tables/typed-rows.js';

/** regenie, PLINK 2 and GWAS-SSF. Each holds −log10 p, whatever its name says. */
const LOG_KEYS = ['log10p', 'neglog10p', 'neglog10pvalue', 'mlog10p', 'mlogp', 'minuslog10p'];

/** SAIGE's `p.value` and GWAS-SSF's `p_value` are `pvalue`. Then come BOLT-LMM and GEMMA. */
const P_KEYS = ['p', 'pvalue', 'pval', 'pboltlmm', 'pboltlmminf', 'pwald', 'plrt', 'pscore'];

/** A p of exactly 0 has underflowed in the program that wrote it, so it is at most the smallest double. */
const LOG_OF_ZERO = Math.log(Number.MIN_VALUE);

/** Consecutive variants of a summary file, each with its ln p. */
export interface PValueBatch {
  readonly variants: VariantTable;
  readonly logP: Float64Array;
}

/** Rises as files are read. */
export interface PValueCounts {
  rows: number;
  missing: number;
  zeros: number;
  /** Rows about a covariate or an interaction, by the `TEST` column. */
  otherTests: number;
}

interface Layout extends VariantColumns {
  readonly p: number;
  readonly isLog: boolean;
  readonly test: number;
}

function findLayout(name: string, columns: readonly string[], pColumn: string | undefined): Layout | undefined {
  const variant = findVariantColumns(columns);
  if (variant === undefined) return undefined;
  const p =
    pColumn === undefined
      ? findKnownColumn(columns, [...LOG_KEYS, ...P_KEYS])
      : findNamedColumn({ name, columns }, pColumn);
  if (p < 0) return undefined;
  return { ...variant, p, isLog: /log10|mlogp/.test(headerKey(columns[p])), test: findKnownColumn(columns, ['test']) };
}

/** Streams a table of single-variant results to `take`. Rows without a p-value are counted and left out. */
export function readPValues(
  input: string | MemoryTable,
  pColumn: string | undefined,
  counts: PValueCounts,
  take: (batch: PValueBatch) => void,
): Promise<void> {
  const name = typeof input === 'string' ? input : 'The table of p-values';
  const p = pColumn === undefined ? 'a p-value (P or LOG10P; name another with --p-column)' : pColumn;
  const shape: TableShape = {
    expected: `columns for ${p} and for the variant (ID, or CHROM and POS)`,
    isHeader: (cells) => findLayout(name, cells, pColumn) !== undefined,
  };
  const read = async (table: Table): Promise<void> => {
    const layout = findLayout(name, table.columns, pColumn);
    if (layout === undefined) throw new InputError(`${name} needs ${shape.expected}.`);
    const { isLog: _, ...places } = layout;
    let mainTest: string | undefined;
    const isMainTest = ({ cells }: Row): boolean => {
      // PLINK lists a variant's own test first, after the intercept if that was asked for.
      if (mainTest === undefined && cells[layout.test] !== 'INTERCEPT') mainTest = cells[layout.test];
      return cells[layout.test] === mainTest;
    };
    for await (const rows of table.rows(Object.values(places).filter((place) => place >= 0))) {
      const tested = layout.test < 0 ? rows : rows.filter(isMainTest);
      counts.rows += rows.length;
      counts.otherTests += rows.length - tested.length;
      take(parseBatch(table, layout, tested, counts));
    }
  };
  return withTable(input, shape, read, name);
}

function parseBatch(table: Table, layout: Layout, rows: readonly Row[], counts: PValueCounts): PValueBatch {
  const texts = { chrom: [] as string[], id: [] as string[], ref: [] as string[], alt: [] as string[] };
  const pos = new Float64Array(rows.length);
  const lines = new Float64Array(rows.length);
  const logP = new Float64Array(rows.length);
  let count = 0;
  for (const row of rows) {
    const text = row.cells[layout.p];
    const value = layout.isLog ? fromMinusLog(text) : parseLogarithm(text);
    if (!(value <= 0)) {
      if (!isMissingWord(text) && text !== '#NA') throw notAPValue(table, layout, row);
      counts.missing++;
      continue;
    }
    const variant = variantOfRow(row.cells, layout);
    if (variant === undefined) {
      throw new InputError(
        `${placeOf(table, row)}: the position "${shorten(row.cells[layout.pos])}" is not a whole number.`,
      );
    }
    if (value === Number.NEGATIVE_INFINITY) counts.zeros++;
    texts.chrom.push(variant.chrom);
    texts.id.push(variant.id);
    texts.ref.push(variant.ref);
    texts.alt.push(variant.alt);
    pos[count] = variant.pos;
    lines[count] = row.line;
    logP[count++] = value === Number.NEGATIVE_INFINITY ? LOG_OF_ZERO : value;
  }
  const index = lines.subarray(0, count);
  return { variants: { ...texts, pos: pos.subarray(0, count), index, address: index }, logP: logP.subarray(0, count) };
}

function fromMinusLog(text: string): number {
  const value = parseNumber(text);
  return Number.isNaN(value) && /^inf(inity)?$/i.test(text) ? Number.NEGATIVE_INFINITY : -value * Math.LN10;
}

function notAPValue(table: Table, { p, isLog }: Layout, row: Row): InputError {
  const expected = isLog ? '-log10 of a p-value, which is 0 or more' : 'a p-value from 0 to 1';
  return new InputError(
    `${placeOf(table, row)}: ${table.columns[p]} is "${shorten(row.cells[p])}", which is not ${expected}. ` +
      'Mend it, write NA, or name another column with --p-column.',
  );
}

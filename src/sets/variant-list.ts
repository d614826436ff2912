import { InputError } from '../errors.js';
import type { VariantTable } from '../genotypes/chunk.js';
import { SILENT } from '../log.js';
import { parseWhole } from '../tables/numbers.js';
import { parseRecords, type RecordFormat, type Records, withRecords } from '../tables/read-records.js';
import {
  findVariantColumns,
  isChromosome,
  type RowVariant,
  type VariantColumns,
  variantOfRow,
} from './variant-columns.js';
import { VariantNames } from './variant-names.js';

const BIM: VariantColumns = { chrom: 0, id: 1, pos: 3, alt: 4, ref: 5 };
const POSITIONS: VariantColumns = { chrom: 0, pos: 1, id: -1, ref: -1, alt: -1 };

export interface VariantList {
  (variants: VariantTable, row: number): boolean;
  readonly names: VariantNames;
}

/**
 * Reads a list of variants: IDs or `chrom:pos[:ref:alt]` names, any number to a line; `chrom pos` lines; a `.bim`; or a
 * table whose header names its columns.
 */
export function readVariantList(path: string): Promise<VariantNames> {
  return withRecords(path, async (records) => {
    const names = new VariantNames();
    const format = tableFormat(records);
    if (format) {
      await parseRecords(records, format, SILENT, (variant) => {
        if (variant.id !== '.') names.add(variant.id);
        else names.addLocus(variant);
      });
    } else {
      for await (const batch of records.rows()) {
        for (const { cells } of batch) for (const name of cells) if (name !== '' && name !== '.') names.add(name);
      }
    }
    return names;
  });
}

/** The function that it returns says whether a variant is listed. */
export async function loadVariantList(path: string): Promise<VariantList> {
  const names = await readVariantList(path);
  return Object.assign((variants: VariantTable, row: number) => names.match(variants, row).length > 0, { names });
}

const isPosition = (text = ''): boolean => parseWhole(text) >= 0;

/** Undefined for a plain list of names. */
function tableFormat({ name, opening }: Records): RecordFormat<RowVariant> | undefined {
  const format = (columns: VariantColumns, headerLine?: number): RecordFormat<RowVariant> => ({
    description: 'a table of variants',
    headerLine,
    parse: (cells) => (cells.length > Math.max(columns.id, columns.pos) ? variantOfRow(cells, columns) : undefined),
  });
  for (const { line, cells } of opening.slice(0, 10)) {
    const columns = findVariantColumns(cells);
    const isTitle = opening.some((row) => row.line > line && row.cells.length === 1) && cells.length > 1;
    if (columns && !isTitle) return format(columns, line);
  }
  const isMostly = (fits: (cells: readonly string[]) => boolean): boolean =>
    opening.filter(({ cells }) => isChromosome(cells[0]) && fits(cells)).length > opening.length / 2;
  if (isMostly((cells) => cells.length === 6 && !Number.isNaN(parseWhole(cells[3])) && !/^[-+.]$/.test(cells[5])))
    return format(BIM);
  if (isMostly((cells) => isPosition(cells[1]) && isPosition(cells[2]))) {
    throw new InputError(
      `${name}: these are ranges, but a list of variants is needed. To test ranges, give them to --genes.`,
    );
  }
  if (isMostly((cells) => cells.length === 4 && isPosition(cells[1]))) return format({ ...POSITIONS, ref: 2, alt: 3 });
  return isMostly((cells) => cells.length === 2 && isPosition(cells[1])) ? format(POSITIONS) : undefined;
}

import { MEBIBYTE } from '../resources/sizes.js';
import { isBinaryTable } from './formats/choose-encoder.js';
import type { OutputOptions } from './result-files.js';
import type { ScanColumns } from './scan-result.js';

/** A writer's library and one batch of rows. */
const BINARY_TABLE_BYTES = 16 * MEBIBYTE;
/** The report holds every row, as columns and again as the page's text. */
const REPORT_CELL_BYTES = 64;

/** The memory for a scan's outputs, beyond that of writing text a row at a time. */
export function outputBytes(outputs: OutputOptions, rowCount: number, columns: ScanColumns): number {
  const tables = [outputs.out, outputs.splitsOut, outputs.variantsOut, outputs.gwasOut].filter(isBinaryTable).length;
  const reportCells = outputs.report === undefined ? 0 : rowCount * columns.results.length;
  return tables * BINARY_TABLE_BYTES + reportCells * REPORT_CELL_BYTES;
}

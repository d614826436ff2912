import { Readable } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import { InputError } from '../../errors.js';
import { readBytes } from '../../tables/bytes.js';
import { decodeText, readLines } from '../../tables/lines.js';
import { parseCells } from '../cells.js';
import type { Column, Row } from '../table.js';
import type { StoredTable } from './encoder.js';
import { MISSING, unguard } from './spreadsheet-guard.js';
import { isOtherTable, notResults, storedColumns } from './stored-columns.js';

const NUMBER = /^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|Inf)$/i;
const THOUSANDS = /^[1-9]\d{0,2}\.\d{3}$/;
const NO_NUMBER = /^(|NA|N\/A|#N\/A|NaN|null|none|\.|-)$/i;
const JSON_NUMBER = /[{,]\s*"([^"]+)"\s*:\s*(\d[\d.eE+-]*)/g;
const MOST_LINES_BEFORE_HEADER = 50;
const HEADER = /(^|[\t,;|])\s*#?"?set"?\s*([\t,;|]|$)/i;

const broken = (path: string, line: number, cause: string): InputError =>
  new InputError(`${path}, line ${line}: ${cause}. The file is cut off or was changed: write it again.`);

function parseRow(path: string, line: number, cells: readonly (string | null)[], columns: readonly Column[]): Row {
  const texts = columns.map(({ name, type }, at) => {
    const cell = cells[at];
    if (cell === null || type === 'text') return cell;
    if (NO_NUMBER.test(cell.trim())) return null;
    // In a whole number a comma is no decimal mark.
    const text = type === 'integer' ? cell.trim() : cell.trim().replace(',', '.');
    if (!NUMBER.test(text)) throw broken(path, line, `"${cell.slice(0, 40)}" in column ${name} is not a number`);
    if (type === 'integer' && (!Number.isInteger(Number(text)) || THOUSANDS.test(text)))
      throw broken(path, line, `${text} in column ${name} is not a whole number`);
    if (type === 'p' && !(Number(text) <= 1 && !text.startsWith('-')))
      throw broken(path, line, `${text} in column ${name} is not a p-value`);
    return text.replace(/inf$/i, 'Inf');
  });
  return parseCells(texts, columns);
}

async function* numberedLines(path: string): AsyncGenerator<[number, string]> {
  let line = 0;
  for await (const batch of readLines(path)) for (const text of batch) yield [++line, text];
}

async function* delimitedRows(path: string, header: number, delimiter: string, columns: Column[]): AsyncGenerator<Row> {
  const text = Readable.from(decodeText(readBytes(path), path));
  const parser = parse({
    delimiter,
    record_delimiter: '\n',
    from_line: header + 1,
    relax_column_count: true,
    relax_quotes: true,
  });
  text.on('error', (error) => parser.destroy(error));
  let line = header;
  try {
    for await (const cells of text.pipe(parser) as AsyncIterable<string[]>) {
      line++;
      if (cells.every((cell) => cell.trim() === '')) continue;
      if (cells.length < columns.length || cells.slice(columns.length).some((cell) => cell.trim() !== ''))
        throw broken(path, line, `it has ${cells.length} cells, and the header has ${columns.length}`);
      const texts = cells.map((cell) => (cell === MISSING || cell === '' ? null : unguard(cell)));
      yield parseRow(path, line, texts, columns);
      for (const cell of cells) if (cell.includes('\n')) line += cell.split('\n').length - 1;
    }
  } catch (error) {
    throw error instanceof CsvError ? broken(path, line + 1, 'a quote is not closed') : error;
  } finally {
    text.destroy();
  }
}

function parseObject(path: string, line: number, text: string): Record<string, unknown> {
  try {
    const value = JSON.parse(text);
    if (value?.constructor === Object) return value;
  } catch {}
  throw broken(path, line, 'it is not a whole JSON object');
}

async function* jsonRows(path: string, columns: readonly Column[]): AsyncGenerator<Row> {
  for await (const [line, text] of numberedLines(path)) {
    if (text.trim() === '') continue;
    const object = parseObject(path, line, text);
    const cells = columns.map(({ name, type }) => {
      const value = object[name];
      // JSON.parse loses a p below the range of a double, so that is taken as it is written.
      const isTiny = type === 'p' && typeof value === 'number' && value < 1e-290;
      const written = isTiny ? [...text.matchAll(JSON_NUMBER)].find((match) => match[1] === name) : undefined;
      return written?.[2] ?? value?.toString() ?? null;
    });
    yield parseRow(path, line, cells, columns);
  }
}

/** TSV, CSV or JSON Lines, also as a spreadsheet saves them again. */
export async function readText(path: string, known: readonly Column[]): Promise<StoredTable> {
  let first: string | undefined;
  for await (const [line, text] of numberedLines(path)) {
    if (text.trim() === '') continue;
    if (first === undefined && text.trimStart().startsWith('{')) {
      const columns = storedColumns(path, Object.keys(parseObject(path, line, text)), known);
      return { columns, rows: jsonRows(path, columns) };
    }
    first ??= text;
    if (HEADER.test(text) || isOtherTable(text.trim().split(/[\t,]/), known)) {
      const delimiter = ['\t', ';', ',', '|'].find((candidate) => text.includes(candidate)) ?? '\t';
      const names = text.split(delimiter).map((name) =>
        name
          .replace(/^[\s"#]+|[\s"]+$/g, '')
          .replaceAll(' ', '_')
          .toLowerCase(),
      );
      while (names.at(-1) === '') names.pop();
      const columns = storedColumns(path, names, known);
      return { columns, rows: delimitedRows(path, line, delimiter, columns) };
    }
    if (line > MOST_LINES_BEFORE_HEADER) break;
  }
  // JSON Lines has no header, so a table without rows is an empty file.
  if (first === undefined && /\.jsonl(\.gz)?$/i.test(path)) return { columns: known, rows: jsonRows(path, known) };
  if (first === undefined) throw new InputError(`${path} is empty. Give a file that scan, merge or combine wrote.`);
  throw notResults(path, first.split(/[\t,;]/));
}

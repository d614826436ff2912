import { InputError } from '../errors.js';
import type { Log } from '../log.js';
import { dropTrailingEmpty, type Row, type Separator, splitWords } from './cells.js';
import { shorten } from './column-names.js';
import { type Content, withContent } from './content.js';
import { placeOf } from './table.js';

/** A file whose rows need no header and may differ in length: sets, genes, pathways, lists. */
export interface Records {
  readonly name: string;
  readonly rowWord: 'line' | 'row';
  /** The first rows, from which the format is recognised. */
  readonly opening: readonly Row[];
  /** Streams every row, once, the opening too. Comments, empty rows and empty cells at a row's end are left out. */
  rows(): AsyncIterable<Row[]>;
}

const OPENING_ROWS = 200;
const MOST_TITLE_ROWS = 10;

/** It may be a header, which its reader must see. */
const HASHED_HEADER = /^#(chr|fid|iid|id\b)/i;

const SPREADSHEET_ERROR = /^#(N\/A|NAME\?|[A-Z/0]+!)/;

const isComment = (text: string): boolean =>
  text[0] === '#' && !HASHED_HEADER.test(text) && !SPREADSHEET_ERROR.test(text);

/** Opens a file of records (text, xlsx, Parquet or Arrow), gives it to `use`, and closes it. */
export function withRecords<T>(path: string, use: (records: Records) => Promise<T>): Promise<T> {
  return withContent(path, async (content) => {
    const batches = tidyRows(content);
    let held: Row[] = [];
    while (held.length < OPENING_ROWS) {
      const next = await batches.next();
      if (next.done) break;
      held = held.concat(next.value);
    }
    return use({
      name: path,
      rowWord: 'text' in content ? 'line' : 'row',
      opening: held.slice(0, OPENING_ROWS),
      async *rows() {
        yield held.splice(0);
        yield* batches;
      },
    });
  });
}

async function* tidyRows(content: Content): AsyncGenerator<Row[]> {
  if ('sheets' in content) {
    const fullest = content.sheets.reduce((most, rows) => (rows.length > most.length ? rows : most), []);
    yield fullest.filter(({ cells }) => !isComment(cells[0]));
  } else if ('table' in content) {
    yield [{ line: 0, cells: [...content.table.columns] }];
    for await (const batch of content.table.rows())
      yield batch.filter(({ cells }) => dropTrailingEmpty(cells).length > 0);
  } else {
    const { opening } = content.text;
    const separator = findSeparator(opening.map(({ text }) => text).filter((text) => !isComment(text)));
    for await (const batch of content.text.rows({
      firstLine: opening[0]?.line ?? 1,
      separator,
      isIgnored: isComment,
    })) {
      // A row added by hand often has spaces, whatever the rest has.
      yield batch.map(({ line, cells }) => ({
        line,
        cells: cells.length === 1 && separator !== ' ' ? splitWords(cells[0]) : dropTrailingEmpty(cells, 1),
      }));
    }
  }
}

function findSeparator(lines: readonly string[]): Separator {
  const share = (holds: (line: string) => boolean): number => lines.filter(holds).length / lines.length;
  if (share((line) => line.trim().includes('\t')) >= 0.5) return '\t';
  for (const separator of [';', ','] as const) if (share((line) => separates(line, separator)) > 0.6) return separator;
  return ' ';
}

/** A comma after three words starts regenie's list of variants, and one in the last word's digits is a decimal comma. */
function separates(line: string, separator: Separator): boolean {
  const at = line.indexOf(separator);
  return at >= 0 && splitWords(line.slice(0, at)).length <= 3 && !/^[^,;]*\s-?\d+,\d+(e[-+]?\d+)?\s*$/i.test(line);
}

/** One way to read a file's records. */
export interface RecordFormat<T> {
  /** For messages: `a SKAT SetID file (set variant)`. */
  readonly description: string;
  /** The header's line, where there is one. */
  readonly headerLine?: number;
  /** Whether a row that does not fit is a damaged record, and so no title. */
  isDamaged?(cells: readonly string[]): boolean;
  /** Undefined if the row is not of this format. */
  parse(cells: readonly string[]): T | undefined;
}

/** The format that reads most of the opening rows, and at least half. The earlier one wins a tie. */
export function bestFormat<F extends RecordFormat<unknown>>(records: Records, formats: readonly F[]): F | undefined {
  const counts = formats.map(
    (format) => records.opening.filter(({ cells }) => format.parse(cells) !== undefined).length,
  );
  const most = Math.max(...counts);
  return most > 0 && 2 * most >= records.opening.length ? formats[counts.indexOf(most)] : undefined;
}

export function unknownFormat(records: Records, expected: string): InputError {
  const [first] = records.opening;
  if (first === undefined) return new InputError(`${records.name}: the file is empty. It must be ${expected}.`);
  return new InputError(
    `${records.name}: this is not ${expected}. It starts with "${shorten(first.cells.join(' '))}".`,
  );
}

/** Gives `take` each record. A row that does not fit is a title if it is above them all, and an error otherwise. */
export async function parseRecords<T>(
  records: Records,
  format: RecordFormat<T>,
  log: Log,
  take: (record: T, row: Row) => void,
): Promise<void> {
  let titlesLeft = format.headerLine === undefined ? MOST_TITLE_ROWS : 0;
  for await (const batch of records.rows()) {
    for (const row of batch) {
      if (row.line <= (format.headerLine ?? -1)) continue;
      const record = format.parse(row.cells);
      if (record !== undefined) {
        titlesLeft = 0;
        take(record, row);
      } else if (!HASHED_HEADER.test(row.cells[0])) {
        const problem = `${placeOf(records, row)}: "${shorten(row.cells.join(' '))}" does not fit ${format.description}`;
        if (titlesLeft-- <= 0 || format.isDamaged?.(row.cells))
          throw new InputError(`${problem}. Mend or remove it, and check that the file is whole.`);
        log.warn(`${problem}, and is skipped as a title.`);
      }
    }
  }
}

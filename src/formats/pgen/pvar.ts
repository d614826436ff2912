import { InputError } from '../../errors.js';
import { readLines } from '../../tables/lines.js';
import { parseAlts, parsePosition } from '../shared/site.js';

export interface PvarRecord {
  readonly chrom: string;
  readonly pos: number;
  readonly id: string;
  readonly ref: string;
  readonly alts: readonly string[];
  readonly filter: string;
}

/** The places of POS, ID, REF and ALT, then of FILTER if there is one. CHROM is always first. */
type Columns = readonly number[];

const NAMES = ['POS', 'ID', 'REF', 'ALT'];
const BIM_COLUMNS: Columns = [3, 1, 5, 4];
const BIM_COLUMNS_WITHOUT_CM: Columns = [2, 1, 4, 3];
/** Sample columns follow these when a VCF stands in for the .pvar. */
const MOST_COLUMNS = 9;
const BLANKS = /[ \t]+/;

function namedColumns(line: string, place: () => string): Columns {
  const found = line.toUpperCase().split(BLANKS, MOST_COLUMNS);
  const absent = NAMES.filter((name) => !found.includes(name));
  if (absent.length === 0) return [...NAMES, 'FILTER'].map((name) => found.indexOf(name));
  throw new InputError(
    `${place()}: the header has no ${absent.join(' or ')} column; it has "${found.join(' ').slice(0, 80)}". ` +
      'Separate the columns with tabs or spaces.',
  );
}

/** As `line.split(BLANKS, count)` for a trimmed line, in a third of the time. */
function firstFields(line: string, count: number): string[] {
  const fields: string[] = [];
  for (let start = 0, at = 0; at <= line.length && fields.length < count; at++) {
    const code = at < line.length ? line.charCodeAt(at) : 9;
    if (code !== 9 && code !== 32) continue;
    if (at > start) fields.push(line.slice(start, at));
    start = at + 1;
  }
  return fields;
}

/** PLINK 1 writes an allele that was never seen as 0. */
function allele(text: string): string {
  return text === '0' ? '.' : text;
}

/** Streams a .pvar in batches. Without a header line it is a .bim. */
export async function* readPvar(path: string): AsyncGenerator<PvarRecord[]> {
  let columns: Columns | undefined;
  let number = 0;
  const place = (): string => `${path}, line ${number}`;

  const parse = (line: string): PvarRecord => {
    columns ??= line.split(BLANKS, 6).length === 5 ? BIM_COLUMNS_WITHOUT_CM : BIM_COLUMNS;
    const [pos, id, ref, alt, filter = -1] = columns;
    const needed = Math.max(pos, id, ref, alt) + 1;
    const fields = firstFields(line, Math.max(needed, filter + 1));
    if (fields.length < needed) {
      throw new InputError(
        `${place()}: there are ${fields.length} fields, and a variant needs ${needed}, separated by tabs or spaces. ` +
          'Mend the line, or copy the file again.',
      );
    }
    return {
      chrom: fields[0],
      pos: parsePosition(fields[pos], place),
      id: fields[id],
      ref: allele(fields[ref]),
      alts: parseAlts(allele(fields[alt]), place),
      filter: filter < 0 ? '.' : (fields[filter] ?? '.'),
    };
  };

  for await (const lines of readLines(path)) {
    const records: PvarRecord[] = [];
    for (const untrimmed of lines) {
      number++;
      const line = untrimmed.trim();
      if (!columns && /^#?CHROM\b/i.test(line)) columns = namedColumns(line, place);
      else if (line !== '' && !line.startsWith('#')) records.push(parse(line));
    }
    yield records;
  }
}

import type { Log } from '../log.js';
import { splitWords } from '../tables/cells.js';
import { findKnownColumn } from '../tables/column-names.js';
import {
  bestFormat,
  parseRecords,
  type RecordFormat,
  type Records,
  unknownFormat,
  withRecords,
} from '../tables/read-records.js';
import { ListedSets } from './listed-sets.js';
import { parseLocus } from './locus.js';
import type { SetDefinition } from './set-collection.js';
import { VARIANT_ID_KEYS } from './variant-columns.js';

interface SetRecord extends SetDefinition {
  readonly variants: readonly string[];
  readonly chrom?: string;
}

const SET_KEYS = ['setid', 'set', 'setname', 'group', 'groupid', 'gene', 'genename', 'geneid', 'region', 'pathway'];

/** Files mix tabs and spaces between variants, whose names hold neither. */
function words(cells: readonly string[]): string[] {
  return cells.flatMap((cell) => (cell === '' ? [] : splitWords(cell)));
}

/** A line of a SAIGE group file: `set var id …`, `set anno word …` or `set weight number …`. */
export function parseGroupLine(cells: readonly string[]): { name: string; kind: string; values: string[] } | undefined {
  const first = /\s(var|anno|weight)(\s|$)/i.test(cells[0]) ? splitWords(cells[0]) : [cells[0]];
  const [name, kind = '', ...values] = [...first, ...words(cells.slice(1))];
  return /^(var|anno|weight(:.*)?)$/i.test(kind) ? { name, kind: kind.toLowerCase().split(':')[0], values } : undefined;
}

const SAIGE: RecordFormat<SetRecord> = {
  description: 'a SAIGE group file (set var id ...)',
  parse(cells) {
    const line = parseGroupLine(cells);
    return line && { name: line.name, variants: line.kind === 'var' ? line.values : [] };
  },
};

const MAGMA: RecordFormat<SetRecord> = {
  description: 'a MAGMA annotation (gene chrom:start:end id ...)',
  parse(cells) {
    const [place, ...variants] = words(cells.slice(1));
    const [, chrom, start, end] = /^([^:]+):(-?\d+):(\d+)$/.exec(place ?? '') ?? [];
    if (chrom === undefined) return undefined;
    const region = { chrom, start: Math.max(1, Number(start)), end: Number(end) };
    return { name: cells[0], region, variants: variants.filter((variant) => variant !== 'NA') };
  },
};

const REGENIE: RecordFormat<SetRecord> = {
  description: 'a regenie set list (set chrom pos id,id,...)',
  parse(cells) {
    const [name, chrom, pos, ...lists] = cells.length >= 4 ? cells : words(cells);
    if (lists.length === 0 || !/^\d+(\.\d+)?(e\+?\d+)?$/.test(pos)) return undefined;
    return {
      name,
      chrom,
      variants: lists
        .join(',')
        .split(/[,\s]+/)
        .filter(Boolean),
    };
  },
};

const SET_ID: RecordFormat<SetRecord> = {
  description: 'a SKAT SetID file (set variant)',
  parse: (cells) => (cells.length === 2 && cells[0] !== '' ? { name: cells[0], variants: [cells[1]] } : undefined),
};

const OLD_SAIGE: RecordFormat<SetRecord> = {
  description: 'a group file (set chrom:pos_ref/alt ...)',
  parse(cells) {
    const variants = words(cells.slice(1));
    return variants.length > 0 && variants.every(parseLocus) ? { name: cells[0], variants } : undefined;
  },
};

/** A table whose header names a set and a variant column, in any order and among others. */
function headedFormat(records: Records): RecordFormat<SetRecord> | undefined {
  for (const { line, cells: header } of records.opening.slice(0, 10)) {
    const set = findKnownColumn(header, SET_KEYS);
    const variant = findKnownColumn(header, VARIANT_ID_KEYS);
    if (set < 0 || variant < 0) continue;
    const parse = (cells: readonly string[]): SetRecord | undefined => {
      if (!cells[set] || !cells[variant] || cells.length > header.length) return undefined;
      return { name: cells[set], variants: cells[variant].split(/\s*,\s*/).filter(Boolean) };
    };
    return { description: `a table of sets (${header[set]}, ${header[variant]})`, headerLine: line, parse };
  }
  return undefined;
}

export function readSetFile(path: string, log: Log): Promise<ListedSets> {
  return withRecords(path, async (records) => {
    const isGroupFile = records.opening.some(({ cells }) => parseGroupLine(cells)?.values.length);
    const format = isGroupFile
      ? SAIGE
      : (headedFormat(records) ?? bestFormat(records, [MAGMA, REGENIE, SET_ID, OLD_SAIGE]));
    if (format === undefined || (format === REGENIE && looksLikeGenes(records))) {
      const expected =
        'a SetID file, a regenie set list, a SAIGE group file or a MAGMA annotation (gene ranges go to --genes)';
      throw unknownFormat(records, expected);
    }
    const sets = new ListedSets();
    await parseRecords(records, format, log, (record) => sets.add(record, record.variants, record.chrom));
    log.info(`${path}: ${sets.definitions.length} sets, read as ${format.description}.`);
    return sets.seal();
  });
}

/** `chrom start end name` also has a number in the third place, but one in the second that is no chromosome. */
function looksLikeGenes({ opening }: Records): boolean {
  return opening.filter(({ cells }) => /^\d{3,}$/.test(cells[1])).length > opening.length / 2;
}

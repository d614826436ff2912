import type { Log } from '../../log.js';
import { splitWords } from '../../tables/cells.js';
import { findKnownColumn } from '../../tables/column-names.js';
import { isMissingWord, parseChromosome, parseNumber, parseWhole } from '../../tables/numbers.js';
import {
  bestFormat,
  parseRecords,
  type RecordFormat,
  type Records,
  unknownFormat,
  withRecords,
} from '../../tables/read-records.js';
import type { Gene } from '../gene-sets.js';
import { ListedSets } from '../listed-sets.js';
import { parseLocus } from '../locus.js';
import type { SetDefinition } from '../set-collection.js';
import { findVariantColumns, variantOfRow, WEIGHT_KEYS } from '../variant-columns.js';
import { isRangeSetFile, readRangeSets } from './range-sets.js';

interface SetRecord extends SetDefinition {
  readonly variants: readonly string[];
  readonly chrom?: string;
  /** What the line holds beside the set's variants. */
  readonly holds?: 'weights' | 'annotations';
}

export const SET_KEYS = [
  'setid',
  'set',
  'setname',
  'group',
  'groupid',
  'gene',
  'genename',
  'geneid',
  'region',
  'pathway',
];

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
    if (line === undefined) return undefined;
    const { name, kind, values } = line;
    if (kind === 'var') return { name, variants: values };
    return { name, variants: [], holds: kind === 'weight' ? 'weights' : 'annotations' };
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
    if (name === '' || lists.length === 0 || !/^\d+(\.\d+)?(e\+?\d+)?$/.test(pos)) return undefined;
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

const ALLELE = /^([ACGTN*-]+|<[^>]+>)$/i;

const GMMAT: RecordFormat<SetRecord> = {
  description: 'a GMMAT group file (set chrom pos ref alt weight)',
  isDamaged: (cells) => ALLELE.test(cells[3] ?? '') && ALLELE.test(cells[4] ?? ''),
  parse(cells) {
    const [name, chrom, pos, ref, alt, weight = '1'] = cells;
    if (cells.length < 5 || cells.length > 6 || !(parseWhole(pos) > 0) || !ALLELE.test(ref) || !ALLELE.test(alt))
      return undefined;
    if (name === '' || isMissingWord(chrom) || /[\s#]/.test(chrom)) return undefined;
    const variants = [`${parseChromosome(chrom)}:${parseWhole(pos)}:${ref}:${alt}`];
    return { name, variants, holds: parseNumber(weight) === 1 ? undefined : 'weights' };
  },
};

const isVariantName = (text: string): boolean => /^rs\d+$/.test(text) || parseLocus(text) !== undefined;

const VARIANT_FIRST: RecordFormat<SetRecord> = {
  description: 'a list of variants with their sets (variant set)',
  parse: (cells) =>
    cells.length === 2 && isVariantName(cells[0]) && !/\d[:_]\d|^rs\d/.test(cells[1])
      ? { name: cells[1], variants: [cells[0]] }
      : undefined,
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
    const columns = findVariantColumns(header);
    if (set < 0 || columns === undefined) continue;
    const weight = findKnownColumn(header, WEIGHT_KEYS);
    const parse = (cells: readonly string[]): SetRecord | undefined => {
      if (!cells[set] || cells.length > header.length) return undefined;
      const holds = weight >= 0 && parseNumber(cells[weight] ?? '') !== 1 ? 'weights' : undefined;
      const ids = (cells[columns.id] ?? '').split(/\s*,\s*/).filter((id) => id !== '' && id !== '.');
      if (ids.length > 0) return { name: cells[set], variants: ids, holds };
      const { chrom, pos = 0, ref, alt } = variantOfRow(cells, columns) ?? {};
      const variants = [alt === '.' ? `${chrom}:${pos}` : `${chrom}:${pos}:${ref}:${alt}`];
      return pos > 0 ? { name: cells[set], variants, holds } : undefined;
    };
    const naming = columns.id < 0 ? 'position' : header[columns.id];
    return { description: `a table of sets (${header[set]}, ${naming})`, headerLine: line, parse };
  }
  return undefined;
}

/** The other options of a run that may take up what a set file holds beside its sets. */
export interface SetFileUses {
  readonly weights?: unknown;
  readonly annotations?: unknown;
}

/** The sets of a file, or their ranges where it gives those in place of variants. */
export function readSetFile(path: string, log: Log, uses: SetFileUses = {}): Promise<ListedSets | Gene[]> {
  return withRecords(path, async (records) => {
    // A table may show each set's range beside its variants.
    if (isRangeSetFile(records) && !headedFormat(records) && !bestFormat(records, [MAGMA, REGENIE]))
      return readRangeSets(records, log);
    const isGroupFile = records.opening.some(({ cells }) => parseGroupLine(cells)?.values.length);
    const format = isGroupFile ? SAIGE : (headedFormat(records) ?? plainFormat(records));
    if (format === undefined || (format === REGENIE && looksLikeGenes(records))) {
      const expected =
        'a SetID file of two columns, a set file of regenie, SAIGE, GMMAT, rvtests or MAGMA, or a table whose header names set and variant (gene ranges go to --genes)';
      throw unknownFormat(records, expected);
    }
    const sets = new ListedSets();
    sets.hasAnnotations = records.opening.some(({ cells }) => parseGroupLine(cells)?.kind === 'anno');
    const held = new Set<SetRecord['holds']>();
    await parseRecords(records, format, log, (record) => {
      sets.add(record, record.variants, record.chrom);
      held.add(record.holds);
    });
    log.info(`${path}: ${sets.definitions.length} sets, read as ${format.description}.`);
    if (held.has('weights') && uses.weights === undefined)
      log.warn(`${path} also holds weights, which are not used. To use them, add --weights ${path}.`);
    if (held.has('annotations') && uses.annotations === undefined)
      log.info(
        `${path}: its anno lines are not used, so every variant counts. For masks, give it to scan --annotations.`,
      );
    return sets.seal();
  });
}

/** GMMAT's lines also fit regenie's format, and `variant set` fits SKAT's, so the narrower ones are tried first. */
function plainFormat(records: Records): RecordFormat<SetRecord> | undefined {
  if (bestFormat(records, [VARIANT_FIRST]))
    return { ...VARIANT_FIRST, parse: (cells) => SET_ID.parse(cells.toReversed()) };
  return bestFormat(records, [GMMAT]) ?? bestFormat(records, [MAGMA, REGENIE, SET_ID, OLD_SAIGE]);
}

/** `chrom start end name` also has a number in the third place, but one in the second that is no chromosome. */
function looksLikeGenes({ opening }: Records): boolean {
  return opening.filter(({ cells }) => /^\d{3,}$/.test(cells[1])).length > opening.length / 2;
}

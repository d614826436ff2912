import { InputError } from '../../errors.js';
import type { Log } from '../../log.js';
import { splitWords } from '../../tables/cells.js';
import { findKnownColumn, headerKey } from '../../tables/column-names.js';
import { detach } from '../../tables/lines.js';
import { isMissingWord, parseChromosome, parseWhole } from '../../tables/numbers.js';
import {
  bestFormat,
  parseRecords,
  type RecordFormat,
  type Records,
  unknownFormat,
  withRecords,
} from '../../tables/read-records.js';
import { placeOf } from '../../tables/table.js';
import type { Gene } from '../gene-sets.js';
import { CHROMOSOME_KEYS } from '../variant-columns.js';
import { isFeatureLine, readFeatureGenes } from './gene-features.js';
import { bareEnsemblId, type FileGene, guessNameColumns, notNames, settleGeneNames } from './gene-names.js';
import { isRangeSetFile, readRangeSets } from './range-sets.js';

const START_KEYS = [
  'start',
  'chromstart',
  'genestartbp',
  'genestart',
  'startposition',
  'startpos',
  'startbp',
  'begin',
  'from',
  'bp1',
];
const END_KEYS = ['end', 'stop', 'chromend', 'geneendbp', 'geneend', 'endposition', 'endpos', 'endbp', 'to', 'bp2'];
const NAME_KEYS = [
  'symbol',
  'genesymbol',
  'hgncsymbol',
  'hgnc',
  'genename',
  'externalgenename',
  'name',
  'gene',
  'set',
  'setid',
  'region',
];
const ID_KEYS = ['geneid', 'genestableid', 'ensemblgeneid', 'entrezid', 'id', 'gene'];

/** The places of a format's columns; -1 for one that it lacks. */
interface Layout {
  readonly chrom: number;
  readonly start: number;
  readonly end: number;
  readonly name: number;
  readonly id: number;
  readonly isBed?: boolean;
  /** Whether `id` is surely a gene's, and not that of a transcript or a row. */
  readonly isGeneId?: boolean;
}

interface GeneFormat extends RecordFormat<FileGene> {
  readonly layout: Layout;
}

function geneFormat(description: string, layout: Layout, headerLine?: number): GeneFormat {
  const parse = (row: readonly string[]): FileGene | undefined => {
    const cells = row.length < 3 ? splitWords(row.join(' ')) : row;
    const textAt = (place: number): string | undefined =>
      isMissingWord(cells[place] ?? '') ? undefined : detach(cells[place]);
    const chrom = parseChromosome(textAt(layout.chrom) ?? '');
    const start = parseWhole(cells[layout.start] ?? '') + (layout.isBed ? 1 : 0);
    const end = parseWhole(cells[layout.end] ?? '');
    const id = textAt(layout.id);
    const name = textAt(layout.name) ?? id ?? (layout.isBed ? `${chrom}:${start}-${end}` : undefined);
    if (!/^[^\s#]+$/.test(chrom) || name === undefined || !(start >= 0 && end >= 0)) return undefined;
    const identity = layout.isGeneId && id !== undefined ? bareEnsemblId(id) : undefined;
    return { name, chrom, start, end, aliases: id === undefined || id === name ? [] : [id], identity };
  };
  const isDamaged = (cells: readonly string[]): boolean =>
    [layout.start, layout.end].some((at) => /^\d{5,}$/.test(cells[at]));
  return { description, headerLine, parse, isDamaged, layout };
}

const RANGE_LAYOUT: Layout = { chrom: 0, start: 1, end: 2, name: 3, id: -1 };
const RANGES = geneFormat('a PLINK range list (chrom start end name; 1-based)', RANGE_LAYOUT);
const BED = 'a BED file (chrom start end name; 0-based, half-open)';
const GENE_LOC = geneFormat('a MAGMA gene.loc file (id chrom start end strand symbol)', {
  id: 0,
  chrom: 1,
  start: 2,
  end: 3,
  name: 5,
  isGeneId: true,
});

/** A BED file of four columns reads just as a range list does, and only its name tells them apart. */
function bedFormat({ name, opening }: Records): GeneFormat | undefined {
  const lastTrack = opening.findLast(({ cells }, at) => at < 10 && /^(track|browser)(\s|$)/.test(cells[0]));
  const isBedRow = (cells: readonly string[]): boolean =>
    cells.length === 3 || (/^([\d.]+)$/.test(cells[4]) && /^[-+.]$/.test(cells[5]));
  const isBed =
    lastTrack ||
    /\.bed(\.(b?gz|zst))?$/i.test(name) ||
    opening.filter(({ cells }) => isBedRow(cells)).length > opening.length / 2;
  return isBed ? geneFormat(BED, { ...RANGE_LAYOUT, isBed: true }, lastTrack?.line) : undefined;
}

function headedFormat(records: Records): GeneFormat | undefined {
  for (const { line, cells } of records.opening.slice(0, 10)) {
    const [chrom, start, end, name, id] = [CHROMOSOME_KEYS, START_KEYS, END_KEYS, NAME_KEYS, ID_KEYS].map((keys) =>
      findKnownColumn(cells, keys),
    );
    if (chrom < 0 || start < 0 || end < 0) continue;
    const isBed = headerKey(cells[start]) === 'chromstart' || (chrom === 0 && bedFormat(records) !== undefined);
    const isGeneId = id >= 0 && headerKey(cells[id]) !== 'id';
    const firstOther = cells.findIndex((text, at) => text !== '' && ![chrom, start, end].includes(at));
    const layout = { chrom, start, end, name: name < 0 && id < 0 ? firstOther : name, id, isBed, isGeneId };
    return geneFormat(isBed ? BED : 'a table of genes (1-based)', layout, line);
  }
  return undefined;
}

/** With numbers for names, both layouts fit. Chromosomes are the column with the shorter texts. */
function plainFormats(records: Records): GeneFormat[] {
  const lengthAt = (place: number): number =>
    records.opening.reduce((sum, { cells }) => sum + (cells[place]?.length ?? 0), 0);
  const ranges = bedFormat(records) ?? RANGES;
  const isLocFirst = lengthAt(1) < lengthAt(0) && records.opening.every(({ cells }) => !/^chr/i.test(cells[0]));
  return isLocFirst || /\.loc(\.gz)?$/i.test(records.name) ? [GENE_LOC, ranges] : [ranges, GENE_LOC];
}

/** The same format, with another column for the name if its own holds none. */
function withCheckedName(format: GeneFormat, records: Records): GeneFormat {
  const { layout, description, headerLine } = format;
  const rows = records.opening
    .filter(({ line, cells }) => line > (headerLine ?? -1) && format.parse(cells))
    .map(({ cells }) => cells);
  const held = notNames(rows.map((cells) => cells[layout.name] ?? ''));
  if (held === undefined) return format;
  const taken = [layout.chrom, layout.start, layout.end, layout.name];
  const others = [...Array(Math.max(...rows.map(({ length }) => length))).keys()].filter((at) => !taken.includes(at));
  const guessed = guessNameColumns(rows, others);
  if (guessed.name < 0 && guessed.id < 0) {
    throw new InputError(
      `${records.name}: column ${layout.name + 1} holds ${held}, and no other holds names. Add a column of gene names, with the header "name".`,
    );
  }
  const isGeneId = layout.id < 0 ? rows.every((cells) => /^ENS[A-Z]*G/.test(cells[guessed.id] ?? '')) : layout.isGeneId;
  return geneFormat(
    description,
    { ...layout, name: guessed.name, id: layout.id < 0 ? guessed.id : layout.id, isGeneId },
    headerLine,
  );
}

/** Which column names the genes, where the file has more than one that could. */
function describeNaming({ layout, headerLine }: GeneFormat, { opening }: Records, [first]: readonly Gene[]): string {
  const width = opening.at(-1)?.cells.length ?? 0;
  const place = layout.name >= 0 && layout.name < width ? layout.name : layout.id;
  if (width <= 4 || place < 0 || first === undefined) return '';
  const column = opening.find(({ line }) => line === headerLine)?.cells[place] ?? place + 1;
  return ` Column ${column} names them, as in ${first.name}.`;
}

/** Reads genes from a PLINK range list, BED, MAGMA gene.loc, GTF, GFF3 or a table with a header. */
export function readGeneFile(path: string, log: Log): Promise<Gene[]> {
  return withRecords(path, async (records) => {
    if (records.opening.some(({ cells }) => isFeatureLine(cells)))
      return settleGeneNames(path, await readFeatureGenes(records, log), log);
    const found = headedFormat(records) ?? bestFormat(records, plainFormats(records));
    if (found === undefined && isRangeSetFile(records)) return readRangeSets(records, log);
    if (found === undefined)
      throw unknownFormat(records, 'a range list (chrom start end name), BED, MAGMA gene.loc, GTF or GFF3');
    const format = withCheckedName(found, records);
    const genes: FileGene[] = [];
    await parseRecords(records, format, log, (gene, row) => {
      // BED allows an empty range, which holds no variant.
      if (gene.end < gene.start - (format.description === BED ? 1 : 0)) {
        throw new InputError(
          `${placeOf(records, row)}: ${gene.name} ends before it starts. Put the smaller position first.`,
        );
      }
      genes.push(gene);
    });
    log.info(
      `${path}: ${genes.length} ranges, read as ${format.description}.${describeNaming(format, records, genes)}`,
    );
    return settleGeneNames(path, genes, log);
  });
}

import { InputError } from '../errors.js';
import type { Log } from '../log.js';
import type { Row } from '../tables/cells.js';
import { findKnownColumn, shorten } from '../tables/column-names.js';
import { isMissingWord, parseNumber } from '../tables/numbers.js';
import {
  bestFormat,
  parseRecords,
  type RecordFormat,
  type Records,
  unknownFormat,
  withRecords,
} from '../tables/read-records.js';
import { placeOf } from '../tables/table.js';
import { parseGroupLine, SET_KEYS } from './files/set-file.js';
import { placeInName } from './locus.js';
import type { VariantWeights } from './set-collection.js';
import {
  findVariantColumns,
  isChromosome,
  type RowVariant,
  type VariantColumns,
  variantOfRow,
  WEIGHT_KEYS,
} from './variant-columns.js';
import { NO_WEIGHT, WeightTable } from './weight-table.js';

/** Checks a file's weights on their way into the table. */
class WeightReader {
  readonly table = new WeightTable();
  missing = 0;

  constructor(private readonly records: Records) {}

  parse(text: string, row: Row): number {
    const weight = parseNumber(text);
    if (weight >= 0) return weight;
    if (!isMissingWord(text))
      throw new InputError(
        `${placeOf(this.records, row)}: the weight "${shorten(text)}" is not a number of 0 or more.`,
      );
    this.missing++;
    return NO_WEIGHT;
  }

  add(id: number, set: string, weight: number, row: Row): void {
    const other = this.table.add(id, set, weight);
    if (other === undefined) return;
    const remedy = set === '' ? 'Keep one, or add a column named set.' : `Give it one weight in ${set}.`;
    throw new InputError(
      `${placeOf(this.records, row)}: ${this.table.names.nameOf(id)} has the weight ${weight} here and ${other} above. ${remedy}`,
    );
  }
}

/** Reads weights from a table of variants, by ID or position, or from a group file of SAIGE or GMMAT. */
export function loadVariantWeights(path: string, log: Log): Promise<VariantWeights> {
  return withRecords(path, async (records) => {
    const reader = new WeightReader(records);
    const isGroupFile = records.opening.some(({ cells }) => parseGroupLine(cells)?.kind === 'var');
    await (isGroupFile ? readGroupWeights : readTableWeights)(records, reader, log);
    const { table, missing } = reader;
    if (table.greatest === 0) {
      throw new InputError(
        `${path}: it has no weight above 0${isGroupFile ? '. Add a line "SET weight ..." to each set' : ''}.`,
      );
    }
    log.info(`${path}: weights for ${table.count} variants${missing > 0 ? `, and ${missing} missing` : ''}.`);
    if (table.differing > 0) {
      log.info(
        `${path}: ${table.differing} variants have weights that differ by set. Each set uses its own, and one that the ` +
          'file does not name, such as a pathway, the greatest.',
      );
    }
    return table.lookUp();
  });
}

function readGroupWeights(records: Records, reader: WeightReader, log: Log): Promise<void> {
  let group: { name: string; values: string[] } | undefined;
  return parseRecords(records, { description: 'a SAIGE group file', parse: parseGroupLine }, log, (line, row) => {
    if (line.kind === 'var') group = line;
    if (line.kind !== 'weight') return;
    if (group?.name !== line.name || group.values.length !== line.values.length) {
      throw new InputError(
        `${placeOf(records, row)}: the ${line.values.length} weights of ${line.name} must follow a var line with as many variants.`,
      );
    }
    for (const [at, variant] of group.values.entries())
      reader.add(reader.table.names.add(variant), line.name, reader.parse(line.values[at], row), row);
  });
}

type WeightFormat = RecordFormat<{ variant: RowVariant; weight: string; set: string }>;

const NO_COLUMNS: VariantColumns = { id: -1, chrom: -1, pos: -1, ref: -1, alt: -1 };

/** Without a header, the weight is the last cell, and must look like one. */
function plainFormat(description: string, places: Partial<VariantColumns> & { set?: number }): WeightFormat {
  const width = Object.keys(places).length + 1;
  const columns = { ...NO_COLUMNS, ...places };
  return {
    description: `a table of weights (${description})`,
    parse(cells) {
      const weight = cells[width - 1];
      const isWeight = cells.length === width && (isMissingWord(weight) || !Number.isNaN(parseNumber(weight)));
      // Two numbers after a name are no set, variant and weight.
      const isName = places.id !== 1 || Number.isNaN(parseNumber(cells[1] ?? ''));
      const variant = isWeight && isName ? variantOfRow(cells, columns) : undefined;
      return variant && { variant, weight, set: cells[places.set ?? -1] ?? '' };
    },
  };
}

const BY_ID = plainFormat('variant weight', { id: 0 });
const BY_SET: readonly WeightFormat[] = [
  plainFormat('set variant weight', { set: 0, id: 1 }),
  plainFormat('set chrom pos ref alt weight', { set: 0, chrom: 1, pos: 2, ref: 3, alt: 4 }),
];

const BY_POSITION: readonly WeightFormat[] = [
  plainFormat('chrom pos weight', { chrom: 0, pos: 1 }),
  plainFormat('chrom pos ref alt weight', { chrom: 0, pos: 1, ref: 2, alt: 3 }),
];

function headedFormat({ opening }: Records): WeightFormat | undefined {
  const formats = opening.slice(0, 10).flatMap(({ line, cells: header }): WeightFormat[] => {
    const columns = findVariantColumns(header);
    if (columns === undefined) return [];
    const set = findKnownColumn(header, SET_KEYS);
    const others = header.flatMap((name, at) =>
      name === '' || at === set || Object.values(columns).includes(at) ? [] : [at],
    );
    const place = others.length === 1 ? others[0] : findKnownColumn(header, WEIGHT_KEYS);
    if (place < 0) return [];
    const parse: WeightFormat['parse'] = (cells) => {
      const variant = cells.length <= header.length ? variantOfRow(cells, columns) : undefined;
      return variant && { variant, weight: cells[place] ?? '', set: cells[set] ?? '' };
    };
    return [{ description: `a table of weights, in the column ${header[place]}`, headerLine: line, parse }];
  });
  // A title such as `SNP weights` may stand above the header.
  return formats.at(-1);
}

function readTableWeights(records: Records, reader: WeightReader, log: Log): Promise<void> {
  const hasPositions = records.opening.some(({ cells }) => isChromosome(cells[0]));
  const format = headedFormat(records) ?? bestFormat(records, [BY_ID, ...(hasPositions ? BY_POSITION : []), ...BY_SET]);
  if (format === undefined) {
    throw unknownFormat(
      records,
      'a table with a column named weight and either ID or CHROM and POS, or a SAIGE group file',
    );
  }
  const { table } = reader;
  log.info(`${records.name}: read as ${format.description}.`);
  return parseRecords(records, format, log, ({ variant, weight: text, set }, row) => {
    const weight = reader.parse(text, row);
    if (weight === NO_WEIGHT && set === '') return;
    const hasId = variant.id !== '.';
    if (!hasId && variant.pos === 0)
      throw new InputError(`${placeOf(records, row)}: the variant has neither an ID nor a position.`);
    const isByLocus = variant.pos > 0 && (variant.alt !== '.' || !hasId);
    reader.add(isByLocus ? table.names.addLocus(variant) : table.names.add(variant.id), set, weight, row);
    if (isByLocus && hasId) table.add(table.names.add(variant.id), set, weight, true);
    // The position in `1:100:D` is not given apart from the name, and would lend its weight to a SNP there.
    else if (variant.pos > 0 && hasId && !placeInName(variant.id))
      table.add(table.names.addLocus(variant), set, weight, true);
  });
}

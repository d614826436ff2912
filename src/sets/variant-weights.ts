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
import { withRoom } from './growing.js';
import type { VariantWeights } from './set-collection.js';
import { parseGroupLine } from './set-file.js';
import {
  findVariantColumns,
  isChromosome,
  type RowVariant,
  type VariantColumns,
  variantOfRow,
} from './variant-columns.js';
import { VariantNames } from './variant-names.js';

const WEIGHT_KEYS = ['weight', 'weights', 'w', 'wt', 'score'];

/** In place of a weight: this ID stands for several variants with different weights, which their positions tell apart. */
const SHARED_ID = -1;

class WeightTable {
  readonly names = new VariantNames();
  weights = new Float64Array(64);
  count = 0;
  missing = 0;
  private filled = 0;

  constructor(private readonly records: Records) {}

  /** Undefined for a missing weight. */
  parse(text: string, row: Row): number | undefined {
    const weight = parseNumber(text);
    if (weight >= 0) return weight;
    if (isMissingWord(text)) return void this.missing++;
    throw new InputError(`${placeOf(this.records, row)}: the weight "${shorten(text)}" is not a number of 0 or more.`);
  }

  set(id: number, weight: number, row: Row): void {
    const isNew = id === this.filled;
    if (!this.store(id, weight)) {
      throw new InputError(
        `${placeOf(this.records, row)}: ${this.names.nameOf(id)} has the weight ${weight} here and ${this.weights[id]} above. ` +
          'A variant has one weight, in every set.',
      );
    }
    if (isNew) this.count++;
  }

  setAlias(id: number, weight: number): void {
    if (!this.store(id, weight)) this.weights[id] = SHARED_ID;
  }

  /** False if the name has another weight already. */
  private store(id: number, weight: number): boolean {
    if (id < this.filled) return this.weights[id] === weight;
    this.weights = withRoom(this.weights, ++this.filled);
    this.weights[id] = weight;
    return true;
  }
}

/** Reads weights from a table of variants, by ID or position, or from the `weight` lines of a SAIGE group file. */
export function loadVariantWeights(path: string, log: Log): Promise<VariantWeights> {
  return withRecords(path, async (records) => {
    const table = new WeightTable(records);
    const isGroupFile = records.opening.some(({ cells }) => parseGroupLine(cells)?.kind === 'var');
    await (isGroupFile ? readGroupWeights : readTableWeights)(records, table, log);
    const { names, weights, count, missing } = table;
    if (!weights.some((weight) => weight > 0)) {
      throw new InputError(
        `${path}: it has no weight above 0${isGroupFile ? '. Add a line "SET weight ..." to each set' : ''}.`,
      );
    }
    log.info(`${path}: weights for ${count} variants${missing > 0 ? `, and ${missing} missing` : ''}.`);
    return (variants, row) => {
      for (const id of names.match(variants, row)) if (weights[id] !== SHARED_ID) return weights[id];
      return undefined;
    };
  });
}

function readGroupWeights(records: Records, table: WeightTable, log: Log): Promise<void> {
  let group: { name: string; values: string[] } | undefined;
  return parseRecords(records, { description: 'a SAIGE group file', parse: parseGroupLine }, log, (line, row) => {
    if (line.kind === 'var') group = line;
    if (line.kind !== 'weight') return;
    if (group?.name !== line.name || group.values.length !== line.values.length) {
      throw new InputError(
        `${placeOf(records, row)}: the ${line.values.length} weights of ${line.name} must follow a var line with as many variants.`,
      );
    }
    for (const [at, variant] of group.values.entries()) {
      const weight = table.parse(line.values[at], row);
      if (weight !== undefined) table.set(table.names.add(variant), weight, row);
    }
  });
}

type WeightFormat = RecordFormat<{ variant: RowVariant; weight: string }>;

const NO_COLUMNS: VariantColumns = { id: -1, chrom: -1, pos: -1, ref: -1, alt: -1 };

/** Without a header, the weight is the last cell, and must look like one. */
function plainFormat(description: string, places: Partial<VariantColumns>): WeightFormat {
  const width = Object.keys(places).length + 1;
  const columns = { ...NO_COLUMNS, ...places };
  return {
    description: `a table of weights (${description})`,
    parse(cells) {
      const weight = cells[width - 1];
      const isWeight = cells.length === width && (isMissingWord(weight) || !Number.isNaN(parseNumber(weight)));
      const variant = isWeight ? variantOfRow(cells, columns) : undefined;
      return variant && { variant, weight };
    },
  };
}

const BY_ID = plainFormat('variant weight', { id: 0 });

const BY_POSITION: readonly WeightFormat[] = [
  plainFormat('chrom pos weight', { chrom: 0, pos: 1 }),
  plainFormat('chrom pos ref alt weight', { chrom: 0, pos: 1, ref: 2, alt: 3 }),
];

function headedFormat({ opening }: Records): WeightFormat | undefined {
  const formats = opening.slice(0, 10).flatMap(({ line, cells: header }): WeightFormat[] => {
    const columns = findVariantColumns(header);
    if (columns === undefined) return [];
    const others = header.flatMap((name, at) => (name === '' || Object.values(columns).includes(at) ? [] : [at]));
    const place = others.length === 1 ? others[0] : findKnownColumn(header, WEIGHT_KEYS);
    if (place < 0) return [];
    const parse: WeightFormat['parse'] = (cells) => {
      const variant = cells.length <= header.length ? variantOfRow(cells, columns) : undefined;
      return variant && { variant, weight: cells[place] ?? '' };
    };
    return [{ description: `a table of weights (${header.join(' ')})`, headerLine: line, parse }];
  });
  // A title such as `SNP weights` may stand above the header.
  return formats.at(-1);
}

function readTableWeights(records: Records, table: WeightTable, log: Log): Promise<void> {
  const hasPositions = records.opening.some(({ cells }) => isChromosome(cells[0]));
  const format = headedFormat(records) ?? bestFormat(records, hasPositions ? [BY_ID, ...BY_POSITION] : [BY_ID]);
  if (format === undefined) {
    throw unknownFormat(
      records,
      'a table with a column named weight and either ID or CHROM and POS, or a SAIGE group file',
    );
  }
  return parseRecords(records, format, log, ({ variant, weight: text }, row) => {
    const weight = table.parse(text, row);
    if (weight === undefined) return;
    const hasId = variant.id !== '.';
    if (!hasId && variant.pos === 0)
      throw new InputError(`${placeOf(records, row)}: the variant has neither an ID nor a position.`);
    const isByLocus = variant.pos > 0 && (variant.alt !== '.' || !hasId);
    table.set(isByLocus ? table.names.addLocus(variant) : table.names.add(variant.id), weight, row);
    if (isByLocus && hasId) table.setAlias(table.names.add(variant.id), weight);
    else if (variant.pos > 0 && hasId) table.setAlias(table.names.addLocus(variant), weight);
  });
}

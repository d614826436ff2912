import { InputError } from '../../errors.js';
import type { Row } from '../../tables/cells.js';
import { shorten } from '../../tables/column-names.js';
import { parseNumber } from '../../tables/numbers.js';
import type { Records } from '../../tables/read-records.js';
import { placeOf } from '../../tables/table.js';
import { Relationships } from '../relationships.js';
import type { KinshipFiles } from './kinship-files.js';
import { readMatrixSamples } from './matrix-samples.js';
import { denseStore, giveUnitDiagonal, type Reading, relationshipIn } from './reading.js';

/** A list of a matrix's entries, each after its row and column. */
interface PairFormat {
  readonly description: string;
  /** The number of the first sample. */
  readonly base: 0 | 1;
  readonly width: number;
}

const GCTA_SPARSE: PairFormat = { description: "GCTA's sparse matrix (row column value, from 0)", base: 0, width: 3 };
const GCTA_LIST: PairFormat = { description: "GCTA's list (row column variants value, from 1)", base: 1, width: 4 };
const MATRIX_MARKET: PairFormat = { description: 'a MatrixMarket file (row column value, from 1)', base: 1, width: 3 };

const bannerOf = ({ opening }: Records): string | undefined =>
  opening.map(({ cells }) => cells.join(' ')).find((text) => /^%%MatrixMarket/i.test(text));

export function numberedFormat(records: Records, { plainName }: KinshipFiles): PairFormat | undefined {
  if (bannerOf(records) !== undefined || plainName.endsWith('.mtx')) return MATRIX_MARKET;
  if (/\.sp(\.\w+)?$/.test(plainName)) return GCTA_SPARSE;
  return /\.grm$/.test(plainName) && records.opening.at(-1)?.cells.length === 4 ? GCTA_LIST : undefined;
}

const WHOLE = 'Check that both files are whole, and from one run.';

/** The number of entries that a MatrixMarket file declares. */
function declaredEntries(records: Records, row: Row, count: number, ids: string | undefined): number {
  const [height, width, entries] = row.cells.map(parseNumber);
  if (height === count && width === count) return entries;
  throw new InputError(
    `${placeOf(records, row)}: the matrix is ${height} by ${width}, but ${ids} lists ${count} samples. ${WHOLE}`,
  );
}

export async function readNumberedPairs(
  records: Records,
  format: PairFormat,
  files: KinshipFiles,
  reading: Reading,
): Promise<Relationships> {
  const { name } = records;
  const banner = bannerOf(records);
  if (banner !== undefined && !/coordinate (real|integer|double) (symmetric|general)/i.test(banner))
    throw new InputError(`${name}: it is "${shorten(banner)}". Write it as coordinate real symmetric, as SAIGE does.`);
  const sampleOf = await readMatrixSamples(files, reading);
  const count = sampleOf.length;
  const store = format === GCTA_LIST ? denseStore(name, sampleOf, reading) : new Relationships(name, reading, sampleOf);
  const hasDiagonal = new Uint8Array(count);
  const first = records.opening.find(({ cells }) => /^\d/.test(cells[0]) && cells.length === format.width);
  let declared: number | undefined;
  let entries = 0;
  for await (const batch of records.rows()) {
    for (const row of batch) {
      if (row.cells[0].startsWith('%') || (first && row.line < first.line && !/^\d+$/.test(row.cells[0]))) continue;
      const one = parseNumber(row.cells[0]) - format.base;
      const other = parseNumber(row.cells[1] ?? '') - format.base;
      if (
        row.cells.length !== format.width ||
        !Number.isInteger(one) ||
        !Number.isInteger(other) ||
        one < 0 ||
        other < 0
      ) {
        throw new InputError(
          `${placeOf(records, row)}: "${shorten(row.cells.join(' '))}" does not fit ${format.description}. Mend it, and check that the file is whole.`,
        );
      }
      if (format === MATRIX_MARKET && declared === undefined) {
        declared = declaredEntries(records, row, count, files.ids);
        continue;
      }
      if (Math.max(one, other) >= count) {
        throw new InputError(
          `${placeOf(records, row)}: there is no sample ${Math.max(one, other) + format.base} in ${format.description}, since ${files.ids} lists ${count}. ${WHOLE}`,
        );
      }
      entries++;
      if (one === other) hasDiagonal[one] = 1;
      if (store.wants(one) && store.wants(other)) store.add(one, other, relationshipIn(records, row, format.width - 1));
    }
  }
  if (entries === 0) throw new InputError(`${name}: the file has no entries. It must be ${format.description}.`);
  if (declared !== undefined && declared !== entries)
    throw new InputError(`${name}: it declares ${declared} entries, and has ${entries}. Copy or make the file again.`);
  if (!hasDiagonal.includes(1)) {
    reading.log.warn(`${name} has no diagonal, so 1 is taken for it. A parent and a child should then have 0.5.`);
    giveUnitDiagonal(store);
  } else if (hasDiagonal.includes(0)) {
    throw new InputError(
      `${name}: sample ${hasDiagonal.indexOf(0) + 1} of the ${count} in ${files.ids} has no diagonal entry. ${WHOLE}`,
    );
  }
  return store;
}

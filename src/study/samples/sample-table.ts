import { InputError } from '../../errors.js';
import type { Log } from '../../log.js';
import { headerKey } from '../../tables/column-names.js';
import { detach } from '../../tables/lines.js';
import { parseNumber } from '../../tables/numbers.js';
import type { PlainLine } from '../../tables/plain-line.js';
import type { Table, TableShape } from '../../tables/table.js';
import { type MissingValues, ValueColumn } from '../value-column.js';
import { isOxfordTypeRow } from './bookkeeping.js';
import { RivalIds } from './rival-ids.js';
import { ABSENT, findIdColumns, type SampleIndex } from './sample-index.js';
import { SampleJoin } from './sample-join.js';

const FAM_COLUMNS = ['FID', 'IID', 'PAT', 'MAT', 'SEX'];

/** A table with a row per sample. Without a header, as in a `.fam` or `.eigenvec`, its columns are `prefix`1, 2, … */
export function sampleTableShape(path: unknown, prefix: string, index: SampleIndex): TableShape {
  const named = (ids: readonly string[], width: number): string[] =>
    Array.from({ length: width }, (_, at) => ids[at] ?? `${prefix}${at - ids.length + 1}`);
  return {
    expected: 'a column of sample IDs, named IID',
    isHeader: (cells) => {
      const { iid } = findIdColumns(cells);
      return iid >= 0 && index.find(cells[iid]) === ABSENT;
    },
    inventHeader: (cells) => {
      const isFam =
        /\.fam(\.gz|\.zst)?$/i.test(String(path)) ||
        (cells.length === 6 && /^0 0 [012]$/.test(cells.slice(2, 5).join(' ')));
      if (isFam && cells.length >= FAM_COLUMNS.length) return named(FAM_COLUMNS, cells.length);
      if (cells.length > 2 && index.find(cells[1], cells[0]) >= 0 && isSecondId(cells, index))
        return named(['FID', 'IID'], cells.length);
      return cells.length > 1 && index.find(cells[0]) >= 0 ? named(['IID'], cells.length) : undefined;
    },
  };
}

/** With numbers for IDs, `7 1 0.3` could also be sample 7 with two values. */
function isSecondId([first, second]: readonly string[], index: SampleIndex): boolean {
  const isPair = index.label(index.find(second, first)) === `${first} ${second}`;
  return isPair || first === second || Number.isNaN(parseNumber(second)) || index.find(first) === ABSENT;
}

/** Whether the table is PLINK's `.fam` or `.psam`, where 0 is an unknown sex or case status. */
export function isPedigree(table: Table): boolean {
  return /\.psam(\.gz|\.zst)?$/i.test(table.name) || FAM_COLUMNS.every((name, at) => table.columns[at] === name);
}

/** The places of the columns that may be traits or covariates: those with a name that are no kind of ID. */
export function dataColumns(table: Table): number[] {
  const { iid, fid } = findIdColumns(table.columns);
  const isId = (name: string, at: number): boolean =>
    at === iid || at === fid || ['pat', 'mat', 'sid'].includes(headerKey(name));
  return table.columns.flatMap((name, at) =>
    name === '' || /^Unnamed: \d+$/.test(name) || isId(name, at) ? [] : [at],
  );
}

export interface SampleColumns {
  /** By the column's place in the table. */
  readonly columns: ReadonlyMap<number, ValueColumn>;
  /** Why a column's numbers cannot be trusted. */
  readonly doubts: ReadonlyMap<ValueColumn, string>;
  /** Rows of samples that have no genotypes. */
  readonly notGenotyped: number;
  /** Each sample's line in the table, or 0. */
  readonly lines: Uint32Array;
  /** In an Oxford `.sample` file, the type of each column by its place. */
  readonly types: readonly string[] | undefined;
}

export interface ColumnRequest {
  readonly places: readonly number[];
  readonly traits: readonly number[];
  readonly categorical: readonly number[];
  readonly missing: MissingValues;
}

/** Streams the wanted columns into the genotypes' sample order. A table in memory with no ID column is in that order. */
export async function readSampleColumns(
  table: Table,
  request: ColumnRequest,
  index: SampleIndex,
  log: Log,
): Promise<SampleColumns> {
  const { places, categorical, missing } = request;
  const { iid, fid } = findIdColumns(table.columns);
  const hasRow = new Uint8Array(index.count);
  const lines = new Uint32Array(index.count);
  const columns = places.map(
    (at) => new ValueColumn(table.columns[at], table.name, hasRow, missing, categorical.includes(at)),
  );
  const join = new SampleJoin(index, table);
  const respelt = new Map<number, string>();
  let types: readonly string[] | undefined;
  let rowCount = 0;
  let previous = -1;
  const takePlain = (plain: PlainLine): boolean => {
    const sample = index.findExactAfter(previous, plain.cell(iid), fid < 0 ? '' : plain.cell(fid));
    if (sample < 0 || hasRow[sample]) return false;
    previous = sample;
    rowCount++;
    join.matched++;
    hasRow[sample] = 1;
    lines[sample] = plain.line;
    for (let at = 0; at < places.length; at++) {
      if (!columns[at].setNumber(sample, plain.numbers[places[at]])) columns[at].set(sample, plain.cell(places[at]));
    }
    return true;
  };
  const rivals = new RivalIds(table, iid, index);
  const wanted = [iid, fid, ...places, ...rivals.places].filter((at) => at >= 0);
  for await (const batch of table.rows(wanted, iid < 0 || rivals.places.length > 0 ? undefined : takePlain)) {
    for (const row of batch) {
      const { cells } = row;
      if (rowCount === 0 && !types && isOxfordTypeRow(table.columns, cells) && index.findExact('0') === ABSENT) {
        types = cells;
        continue;
      }
      const sample = iid < 0 ? rowCount : join.match(row, cells[iid], fid < 0 ? '' : cells[fid]);
      rowCount++;
      rivals.see(cells);
      if (sample === ABSENT || sample >= index.count) continue;
      // `007` and `7` in one table are two people, and the one spelt as in the genotypes is meant.
      const isRespelt = iid >= 0 && !/\.0$|e\+/i.test(cells[iid]) && index.findExact(cells[iid]) === ABSENT;
      if (hasRow[sample]) {
        const earlier = respelt.get(sample);
        if (isRespelt === (earlier !== undefined)) throw join.repeated(row, sample, lines[sample]);
        join.retract(earlier ?? cells[iid]);
        if (isRespelt) continue;
        respelt.delete(sample);
        for (const column of columns) column.clear(sample);
      } else if (isRespelt) respelt.set(sample, detach(cells[iid]));
      hasRow[sample] = 1;
      lines[sample] = row.line;
      for (let at = 0; at < places.length; at++) columns[at].set(sample, cells[places[at]]);
    }
  }
  rivals.check(join.matched, log);
  if (iid >= 0) join.requireMatches();
  else if (rowCount !== index.count) {
    throw new InputError(
      `${table.name} has ${rowCount} rows and no IID column, but there are ${index.count} genotyped samples. ` +
        'Give a row for each sample in their order, or add an IID column.',
    );
  }
  join.report(log, 'rows', join.matched < Math.min(rowCount, index.count) * 0.9);
  for (const [at, column] of columns.entries()) if (hasPlinkCodes(table, places[at], request)) forgetZeros(column, log);
  return {
    columns: new Map(places.map((place, at) => [place, columns[at]])),
    doubts: findDoubts(table, columns, index),
    notGenotyped: join.unmatched,
    lines,
    types,
  };
}

/** Only the sex and the traits have them. A covariate, or a column after a `.raw`'s PHENOTYPE, may count alleles. */
function hasPlinkCodes(table: Table, place: number, { traits }: ColumnRequest): boolean {
  if (!isPedigree(table)) return false;
  const isRaw = table.columns[FAM_COLUMNS.length] === 'PHENOTYPE' && !/\.psam/i.test(table.name);
  const isOwn = /^(sex|pheno1?|phenotype)$/.test(headerKey(table.columns[place]));
  return isOwn || (!isRaw && traits.includes(place));
}

/** In PLINK's sample files, a column of 1 and 2 has 0 for unknown. */
function forgetZeros({ name, source, values, isText }: ValueColumn, log: Log): void {
  const isCode = (value: number): boolean => Number.isNaN(value) || value === 0 || value === 1 || value === 2;
  if (isText || !values.includes(0) || !values.includes(2) || !values.every(isCode)) return;
  for (let sample = 0; sample < values.length; sample++) if (values[sample] === 0) values[sample] = Number.NaN;
  log.info(`${source}: 0 in ${name} is missing, as PLINK defines it.`);
}

function findDoubts(table: Table, columns: readonly ValueColumn[], index: SampleIndex): Map<ValueColumn, string> {
  const hasPoints = columns.some(({ point }) => point.isDecimal);
  const hasDecimalCommas = columns.some(({ comma }) => comma.isDecimal) || (table.separator === ';' && !hasPoints);
  const doubts = new Map<ValueColumn, string>();
  for (const column of columns) {
    const example = column.ambiguousNumber(hasDecimalCommas);
    if (example === undefined) continue;
    doubts.set(
      column,
      `${table.name}: "${example.text}" in column ${column.name}, for sample ${index.label(example.sample)}, could have a ` +
        'decimal mark or a thousands separator. Save the numbers with decimal points and no thousands separators.',
    );
  }
  return doubts;
}

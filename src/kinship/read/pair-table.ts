import { InputError } from '../../errors.js';
import { ABSENT } from '../../study/samples/sample-index.js';
import { SampleJoin } from '../../study/samples/sample-join.js';
import { findKnownColumn, headerKey } from '../../tables/column-names.js';
import { parseNumber } from '../../tables/numbers.js';
import type { Records } from '../../tables/read-records.js';
import { withTable } from '../../tables/read-table.js';
import { placeOf, type Table, type TableShape } from '../../tables/table.js';
import { Relationships } from '../relationships.js';
import type { KinshipFiles } from './kinship-files.js';
import { giveUnitDiagonal, KINSHIP_TO_RELATIONSHIP, type Reading } from './reading.js';

/** The columns that give a pair's relatedness, best first, and what turns each into a relationship. */
const SCALES: Readonly<Record<string, number>> = {
  kinship: KINSHIP_TO_RELATIONSHIP,
  kin: KINSHIP_TO_RELATIONSHIP,
  propibd: 1,
  pihat: 1,
  relationship: 1,
};

/** Twins have 1, and only the most inbred lines come near 2. */
const GREATEST_RELATIONSHIP = 2;
/** Estimates of kinship stay below 0.5, but for a little noise. */
const GREATEST_ESTIMATE = 1.2;

const idColumn = (cells: readonly string[], side: number): number =>
  findKnownColumn(cells, [`iid${side}`, `id${side}`, `sample${side}`]);

const namesPairs = (cells: readonly string[]): boolean => idColumn(cells, 1) >= 0 && idColumn(cells, 2) >= 0;

const SHAPE: TableShape = {
  isHeader: (cells) => namesPairs(cells) && findKnownColumn(cells, Object.keys(SCALES)) >= 0,
  expected: 'the columns ID1, ID2 and one of Kinship, PropIBD, PI_HAT or Relationship',
};

/** A labelled matrix may have samples named id1 and id2, but then its next rows start with them. */
export function isPairTable({ opening }: Records, { plainName }: KinshipFiles): boolean {
  const header = opening.slice(0, 20).find(({ cells }) => namesPairs(cells));
  if (!header) return /\.(kin0?|seg|genome)$/.test(plainName);
  return SHAPE.isHeader(header.cells) || !header.cells.includes(opening[opening.length - 1].cells[0]);
}

async function readPairs(table: Table, store: Relationships, { index, log }: Reading): Promise<void> {
  const { columns, name } = table;
  const valueAt = findKnownColumn(columns, Object.keys(SCALES));
  const scale = SCALES[headerKey(columns[valueAt])];
  const sides = [1, 2].map((side) => ({
    iid: idColumn(columns, side),
    fid: findKnownColumn(columns, [`fid${side}`, 'fid']),
  }));
  const join = new SampleJoin(index, table);
  let strangers = 0;
  let pairs = 0;
  for await (const batch of table.rows([valueAt, ...sides.flatMap(({ iid, fid }) => [iid, fid])])) {
    for (const row of batch) {
      const [one, other] = sides.map(({ iid, fid }) => join.match(row, row.cells[iid], row.cells[fid]));
      pairs++;
      if (one === ABSENT || other === ABSENT) strangers++;
      if (!store.wants(one) || !store.wants(other)) continue;
      const text = row.cells[valueAt];
      const value = scale * parseNumber(text);
      if (!(value <= (one === other || scale === 1 ? GREATEST_RELATIONSHIP : GREATEST_ESTIMATE) && value > -1e6)) {
        const remedy =
          value > 0
            ? `A parent and a child have ${0.5 / scale} there. If they have 0.5 in this table, name the column Relationship.`
            : '--remove any sample that has too few calls for an estimate.';
        throw new InputError(`${placeOf(table, row)}: "${text}" cannot be a pair's ${columns[valueAt]}. ${remedy}`);
      }
      store.add(one, other, value);
    }
  }
  if (pairs > 0) join.requireMatches();
  join.report(log, 'IDs');
  const doubled = scale === 1 ? '' : ', doubled';
  const left = strangers > 0 ? ` ${strangers} of them have a sample that is not genotyped.` : '';
  log.info(`${name}: ${pairs} pairs, by the column ${columns[valueAt]}${doubled}.${left}`);
}

/** plink2's and KING's tables, and their like. They name only related samples, so every other one has no relative. */
export async function readPairTable({ matrix, otherPairs }: KinshipFiles, reading: Reading): Promise<Relationships> {
  const store = new Relationships(matrix, reading);
  const isKings = await withTable(matrix, SHAPE, async (table) => {
    await readPairs(table, store, reading);
    return findKnownColumn(table.columns, ['id1']) >= 0;
  });
  if (isKings && otherPairs !== undefined)
    await withTable(otherPairs, SHAPE, (table) => readPairs(table, store, reading));
  giveUnitDiagonal(store);
  return store;
}

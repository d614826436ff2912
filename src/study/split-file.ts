import { InputError } from '../errors.js';
import type { SampleIds } from '../genotypes/source.js';
import type { Row } from '../tables/cells.js';
import { findKnownColumn, listSome, shorten } from '../tables/column-names.js';
import { parseNumber } from '../tables/numbers.js';
import { withTable } from '../tables/read-table.js';
import { placeOf, type Table } from '../tables/table.js';
import { ABSENT, findIdColumns, SampleIndex } from './samples/sample-index.js';
import { SampleJoin } from './samples/sample-join.js';
import { dataColumns, sampleTableShape } from './samples/sample-table.js';
import type { FittedTrait } from './trait.js';

/** The rows of one trait, by genotyped sample. A line of 0 means that the sample has no row. */
interface Assignment {
  readonly lines: Uint32Array;
  readonly splits: readonly Uint8Array[];
}

const EVERY_TRAIT = '';

/**
 * Reads a table with sample IDs, a 0/1 column per split and, optionally, a `trait` column. The function that it returns
 * gives a trait's splits, each over `trait.samples`, with 1 for training.
 */
export async function readSplitFile(path: string, samples: SampleIds): Promise<(trait: FittedTrait) => Uint8Array[]> {
  const index = new SampleIndex(samples);
  const { names, byTrait } = await withTable(path, sampleTableShape(path, 'split', index), (table) =>
    readAssignments(table, index),
  );
  return (trait) => {
    const assignment = byTrait.get(trait.name) ?? byTrait.get(EVERY_TRAIT);
    if (assignment === undefined) {
      throw new InputError(
        `${path}: it has no rows for the trait ${trait.name}, only for ${listSome([...byTrait.keys()])}.`,
      );
    }
    const lacking = trait.samples.filter((sample) => assignment.lines[sample] === 0);
    if (lacking.length > 0) {
      const examples = Array.from(lacking.subarray(0, 3), (sample) => index.label(sample)).join(', ');
      throw new InputError(
        `${path}: ${lacking.length} of the samples analysed for ${trait.name} have no row, such as ${examples}. ` +
          'Add their rows, or leave them out with --remove.',
      );
    }
    return assignment.splits.map((split, place) => {
      const training = new Uint8Array(trait.samples.length).map((_, at) => split[trait.samples[at]]);
      if (training.includes(0) && training.includes(1)) return training;
      throw new InputError(
        `${path}: ${names[place]} puts every sample of ${trait.name} in one half. A split needs both 0 and 1.`,
      );
    });
  };
}

async function readAssignments(
  table: Table,
  index: SampleIndex,
): Promise<{ names: string[]; byTrait: Map<string, Assignment> }> {
  const { iid, fid } = findIdColumns(table.columns);
  const traitPlace = findKnownColumn(table.columns, ['trait']);
  const places = dataColumns(table).filter((place) => place !== traitPlace);
  if (places.length === 0) throw new InputError(`${table.name}: it has no splits. Give each a column of 0 and 1.`);
  const byTrait = new Map<string, Assignment>();
  const join = new SampleJoin(index, table);
  for await (const batch of table.rows()) {
    for (const row of batch) {
      const sample = join.match(row, row.cells[iid], fid < 0 ? '' : row.cells[fid]);
      if (sample === ABSENT) continue;
      const trait = traitPlace < 0 ? EVERY_TRAIT : row.cells[traitPlace];
      let assignment = byTrait.get(trait);
      if (assignment === undefined) {
        assignment = { lines: new Uint32Array(index.count), splits: places.map(() => new Uint8Array(index.count)) };
        byTrait.set(trait, assignment);
      }
      if (assignment.lines[sample] !== 0) throw join.repeated(row, sample, assignment.lines[sample]);
      assignment.lines[sample] = row.line;
      for (let at = 0; at < places.length; at++) assignment.splits[at][sample] = readHalf(table, row, places[at]);
    }
  }
  join.requireMatches();
  return { names: places.map((place) => table.columns[place]), byTrait };
}

function readHalf(table: Table, row: Row, place: number): number {
  const text = row.cells[place];
  const value = parseNumber(text);
  if (value === 0 || value === 1) return value;
  if (/^(true|false)$/i.test(text)) return Number(text.toLowerCase() === 'true');
  throw new InputError(
    `${placeOf(table, row)}: ${table.columns[place]} has "${shorten(text)}". Write 1 for training and 0 for testing.`,
  );
}

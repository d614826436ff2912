import { InputError } from '../errors.js';
import type { Log } from '../log.js';
import { requireMemory } from '../resources/require-memory.js';
import { FIRST_RULES } from '../results/rules.js';
import { findNamedColumn, listSome, unknownColumn } from '../tables/column-names.js';
import { expandRanges } from '../tables/column-ranges.js';
import { withTable } from '../tables/read-table.js';
import type { Table } from '../tables/table.js';
import { bookkeepingRole, oxfordRole } from './samples/bookkeeping.js';
import type { SampleIndex } from './samples/sample-index.js';
import { dataColumns, isPedigree, readSampleColumns, sampleTableShape } from './samples/sample-table.js';
import type { TraitOptions } from './trait-options.js';
import { MissingValues, type ValueColumn } from './value-column.js';

/** The columns that a scan's options name, from the trait and covariate tables. */
export interface StudyColumns {
  readonly traits: ValueColumn[];
  readonly covariates: readonly ValueColumn[];
  readonly offset: ValueColumn | undefined;
  readonly doubts: ReadonlyMap<ValueColumn, string>;
  /** Rows of the trait table whose sample has no genotypes. */
  readonly notGenotyped: number;
}

/** Smaller tables are left to the scan's plan, whose advice is exact. */
const PLANNED_LATER = 32 * 2 ** 20;

interface Choice {
  readonly table: Table;
  readonly place: number;
}

export function readStudyColumns(options: TraitOptions, index: SampleIndex, log: Log): Promise<StudyColumns> {
  const { pheno = '', covar } = options;
  const withCovariates = (traitTable: Table): Promise<StudyColumns> => {
    if (covar === undefined) return readChosen(traitTable, undefined, options, index, log);
    const read = (table: Table): Promise<StudyColumns> => readChosen(traitTable, table, options, index, log);
    return withTable(covar, sampleTableShape(covar, 'COVAR', index), read, 'The covar table');
  };
  return withTable(pheno, sampleTableShape(pheno, 'PHENO', index), withCovariates, 'The pheno table');
}

function choose(name: string, tables: readonly Table[]): Choice {
  for (const table of tables) {
    const place = findNamedColumn(table, name);
    if (place >= 0) return { table, place };
  }
  throw unknownColumn(name, tables);
}

const nameOf = ({ table, place }: Choice): string => table.columns[place];

const isAmong = (choices: readonly Choice[], { table, place }: Choice): boolean =>
  choices.some((choice) => choice.table === table && choice.place === place);

function chooseAll(names: readonly string[], tables: readonly Table[]): Choice[] {
  const chosen = new Map<string, Choice>();
  for (const choice of names.map((name) => choose(name, tables)))
    chosen.set(`${tables.indexOf(choice.table)} ${choice.place}`, choice);
  return [...chosen.values()];
}

/** Every column that is no ID and has no other role. */
function remainingColumns(table: Table, taken: readonly Choice[]): Choice[] {
  const takenNames = new Set(taken.map((choice) => nameOf(choice).toLowerCase()));
  const names = dataColumns(table).map((place) => table.columns[place]);
  return chooseAll(
    names.filter((name) => !takenNames.has(name.toLowerCase())),
    [table],
  );
}

function noTrait({ name, columns }: Table): InputError {
  return new InputError(
    `${name}: each of its columns (${listSome(columns, 20)}) is an ID or a covariate. Name a trait with --trait.`,
  );
}

async function readChosen(
  pheno: Table,
  covar: Table | undefined,
  options: TraitOptions,
  index: SampleIndex,
  log: Log,
): Promise<StudyColumns> {
  const tables = covar ? [covar, pheno] : [pheno];
  const namedTraits = chooseAll(options.trait ?? [], [pheno]);
  const offsets = chooseAll(options.offset === undefined ? [] : [options.offset], tables);
  const covariates = options.covarNames
    ? chooseAll(expandRanges(options.covarNames, tables), tables)
    : covar
      ? remainingColumns(covar, [...namedTraits, ...offsets])
      : [];
  const categorical = chooseAll(expandRanges(options.categorical ?? [], tables), tables);
  // As in regenie, naming a column as categorical makes it a covariate.
  covariates.push(...categorical.filter((choice) => !isAmong(covariates, choice)));
  const isSex = (choice: Choice): boolean => isPedigree(pheno) && nameOf(choice) === 'SEX';
  const traits =
    namedTraits.length > 0
      ? namedTraits
      : remainingColumns(pheno, [...covariates, ...offsets]).filter((choice) => !isSex(choice));
  if (traits.length === 0) throw noTrait(pheno);

  const columnCount = traits.length + covariates.length;
  // A design is made as columns, and then copied into rows.
  const bytes = 8 * index.count * (columnCount + 2 * covariates.length);
  const remedy = traits.length > 1 ? ', or name fewer with --trait' : '';
  const memory = 'memory' in options ? (options.memory as number | string | undefined) : undefined;
  if (bytes > PLANNED_LATER)
    requireMemory(memory, bytes, `${columnCount} traits and covariates of ${index.count} samples`, remedy);

  const missing = new MissingValues(options.missing);
  const placesIn = (table: Table, choices: readonly Choice[]): number[] => [
    ...new Set(choices.filter((choice) => choice.table === table).map((choice) => choice.place)),
  ];
  const read = (table: Table): ReturnType<typeof readSampleColumns> => {
    const places = placesIn(table, [...traits, ...covariates, ...offsets]);
    return readSampleColumns(
      table,
      { places, traits: placesIn(table, traits), categorical: placesIn(table, categorical), missing },
      index,
      log,
    );
  };
  const fromPheno = await read(pheno);
  const fromCovar = covar ? await read(covar) : fromPheno;
  const columnsOf = (choices: readonly Choice[], role?: 'trait' | 'covariate'): ValueColumn[] =>
    choices.flatMap((choice) => {
      const { columns, lines, types } = choice.table === pheno ? fromPheno : fromCovar;
      const column = columns.get(choice.place) as ValueColumn;
      const type = types?.[choice.place];
      // A scan that the first release began must go on with its model.
      if ('rules' in options && options.rules === FIRST_RULES) return [column];
      if (role === 'covariate' && type === 'D') column.makeCategorical();
      const isGuessed =
        role === 'trait' ? namedTraits.length === 0 : role && !options.covarNames && !isAmong(categorical, choice);
      const isCovariate = role === 'covariate';
      const reason = isGuessed && (oxfordRole(type, isCovariate) ?? bookkeepingRole(column, lines, index, isCovariate));
      if (!reason) return [column];
      const flag = isCovariate ? '--covar-names' : '--trait';
      log.info(
        `${column.source}: the column ${column.name} ${reason}, so it is no ${role}. To use it, name it in ${flag}.`,
      );
      return [];
    });
  const traitColumns = columnsOf(traits, 'trait');
  if (traitColumns.length === 0) throw noTrait(pheno);
  return {
    traits: traitColumns,
    covariates: columnsOf(covariates, 'covariate'),
    offset: columnsOf(offsets)[0],
    doubts: new Map([...fromPheno.doubts, ...fromCovar.doubts]),
    notGenotyped: fromPheno.notGenotyped,
  };
}

import { InputError } from '../errors.js';
import { placeKey } from '../genotypes/chromosome.js';
import type { VariantTable } from '../genotypes/chunk.js';
import type { Log } from '../log.js';
import { placeInName } from '../sets/locus.js';
import {
  findVariantColumns,
  isChromosome,
  type RowVariant,
  type VariantColumns,
  variantOfRow,
} from '../sets/variant-columns.js';
import type { Row } from '../tables/cells.js';
import { findKnownColumn, findNamedColumn, headerKey, shorten } from '../tables/column-names.js';
import { Examples } from '../tables/examples.js';
import { isMissingWord } from '../tables/numbers.js';
import { withTable } from '../tables/read-table.js';
import { placeOf, type Table, type TableShape } from '../tables/table.js';
import type { MemoryTable } from '../tables/typed-rows.js';
import { gwasVcfTable, isGwasVcf } from './gwas-vcf.js';
import { guessScale, logOfP, P_SCALES, type PScale, SCALE_MEANINGS } from './p-scale.js';
import { mainTest, TRAIT_KEYS, traitChooser } from './row-choice.js';

/** In order of preference. Logarithms that are surely to the base 10 come first, since they cannot underflow. */
const P_KEYS = [
  ...['log10p', 'neglog10p', 'neglog10pvalue', 'mlog10p', 'mlogp', 'minuslog10p'],
  ...['p', 'pvalue', 'pval', 'pboltlmm', 'pboltlmminf', 'pwald', 'plrt', 'pscore'],
  ...['lp', 'neglog10pval', 'log10pvalue', 'log10pval', 'lnp', 'lnpvalue', 'lnpval', 'neglogp', 'logp', 'logpvalue'],
];

/** A p of exactly 0 has underflowed in the program that wrote it, so it is at most the smallest double. */
const LOG_OF_ZERO = Math.log(Number.MIN_VALUE);

/** The rows from which a column's scale and a file's test are recognised. */
const OPENING_ROWS = 1000;

/** Consecutive variants of a summary file, each with its ln p. */
export interface PValueBatch {
  readonly variants: VariantTable;
  readonly logP: Float64Array;
}

/** Rises as files are read. */
export class PValueCounts {
  rows = 0;
  missing = 0;
  zeros = 0;
  /** Rows about a covariate or an interaction, by the `TEST` column. */
  otherTests = 0;
  otherTraits = 0;
  /** Rows of regenie's 23 whose ID says Y. */
  readonly onY = new Examples();
  /** The rows of regenie's 23 at which positions start again, with an ID that names no chromosome. */
  readonly restarts = new Examples();
  lastOn23 = 0;
  /** Rows whose ID names another chromosome than their column does. */
  readonly disagreeing = new Examples();
}

export interface PValueChoices {
  readonly pColumn?: string;
  readonly pScale?: PScale;
  readonly trait?: string;
}

interface Layout extends VariantColumns {
  readonly p: number;
  readonly test: number;
  readonly trait: number;
}

function findLayout(name: string, columns: readonly string[], pColumn: string | undefined): Layout | undefined {
  const variant = findVariantColumns(columns);
  if (variant === undefined) return undefined;
  const p = pColumn === undefined ? findKnownColumn(columns, P_KEYS) : findNamedColumn({ name, columns }, pColumn);
  if (p < 0) return undefined;
  return { ...variant, p, test: findKnownColumn(columns, ['test']), trait: findKnownColumn(columns, TRAIT_KEYS) };
}

/** Streams a table of single-variant results to `take`. Rows without a p-value are counted and left out. */
export function readPValues(
  input: string | MemoryTable,
  choices: PValueChoices,
  counts: PValueCounts,
  log: Log,
  take: (batch: PValueBatch) => void,
): Promise<void> {
  const { pColumn } = choices;
  const name = typeof input === 'string' ? input : 'The table of p-values';
  const p = pColumn === undefined ? 'a p-value (P or LOG10P; name another with --p-column)' : pColumn;
  const shape: TableShape = {
    expected: `columns for ${p} and for the variant (ID, or CHROM and POS)`,
    isHeader: (cells) => isGwasVcf(cells) || findLayout(name, cells, pColumn) !== undefined,
  };
  const read = async (given: Table): Promise<void> => {
    const isVcf = isGwasVcf(given.columns) && findLayout(name, given.columns, pColumn) === undefined;
    const table = isVcf ? gwasVcfTable(given, pColumn ?? 'LP', choices.trait) : given;
    const layout = findLayout(name, table.columns, pColumn);
    if (layout === undefined) throw new InputError(`${name} needs ${shape.expected}.`);
    const isWanted = traitChooser(table, layout.trait, isVcf ? undefined : choices.trait, log);
    let reading: Reading | undefined;
    for await (const all of withOpening(table.rows(Object.values(layout).filter((place) => place >= 0)))) {
      const rows = layout.trait < 0 ? all : all.filter(isWanted);
      counts.rows += all.length;
      counts.otherTraits += all.length - rows.length;
      if (rows.length === 0) continue;
      reading ??= recognise(table, layout, rows.slice(0, OPENING_ROWS), choices.pScale, log);
      const { test } = reading;
      const tested = test === undefined ? rows : rows.filter(({ cells }) => cells[layout.test] === test);
      counts.otherTests += rows.length - tested.length;
      take(parseBatch(reading, tested, counts));
    }
  };
  return withTable(input, shape, read, name);
}

/** The same rows, with a first batch that is long enough to recognise them by, however a pipe delivers them. */
async function* withOpening(batches: AsyncIterable<Row[]>): AsyncGenerator<Row[]> {
  let opening: Row[] | undefined = [];
  for await (const rows of batches) {
    if (opening) opening = opening.concat(rows);
    if (opening && opening.length < OPENING_ROWS) continue;
    yield opening ?? rows;
    opening = undefined;
  }
  if (opening) yield opening;
}

/** How one file is read. */
interface Reading {
  readonly table: Table;
  readonly layout: Layout;
  readonly scale: PScale;
  readonly test: string | undefined;
  /** GWAS-SSF numbers MT 25, where PLINK's 25 is part of X. */
  readonly isSsf: boolean;
  readonly isRegenie: boolean;
}

function recognise(table: Table, layout: Layout, rows: readonly Row[], given: PScale | undefined, log: Log): Reading {
  const { name, columns } = table;
  const texts = rows.map(({ cells }) => cells[layout.p]);
  const scale = given ?? guessScale(columns[layout.p], texts, columns[layout.p] === 'log(P)');
  if (scale === undefined) {
    throw new InputError(
      `${name}: ${columns[layout.p]} holds logarithms, but does not say to which base. Add --p-scale log10 or --p-scale ln.`,
    );
  }
  const variantOf = ({ cells }: Row): string => JSON.stringify(variantOfRow(cells, layout));
  const test = layout.test < 0 ? undefined : mainTest(rows, layout.test, variantOf);
  const meaning = scale === 'p' ? 'p' : SCALE_MEANINGS[scale].replace(/ of .*/, ' p');
  const chosen = test === undefined ? '' : `, in the rows whose ${columns[layout.test]} is ${test}`;
  log.info(`${name}: the column ${columns[layout.p]} is read as ${meaning}${chosen}.`);
  const position = headerKey(columns[layout.pos] ?? '');
  return { table, layout, scale, test, isSsf: position === 'basepairlocation', isRegenie: position === 'genpos' };
}

const MT_LENGTH = 16_569;

function checkedVariant({ table, layout, isSsf, isRegenie }: Reading, row: Row, counts: PValueCounts): RowVariant {
  const variant = variantOfRow(row.cells, layout);
  if (variant === undefined) {
    throw new InputError(
      `${placeOf(table, row)}: the position "${shorten(row.cells[layout.pos])}" is not a whole number.`,
    );
  }
  const { id, chrom, pos } = variant;
  if (isRegenie && chrom === '23') {
    if (pos < counts.lastOn23 && !placeInName(id)) counts.restarts.add(id);
    counts.lastOn23 = pos;
  }
  if (isSsf && chrom === '25' && pos <= MT_LENGTH) return { ...variant, chrom: 'MT' };
  if (row.cells[layout.chrom] === '23' && placeKey(chrom) === 'Y') counts.onY.add(id);
  else if (pos > 0 && !(id[chrom.length] === ':' && id.startsWith(chrom)) && id.includes(':')) {
    const named = placeInName(id);
    if (named && placeKey(named.chrom, named.pos) !== placeKey(chrom, pos) && isChromosome(named.chrom))
      counts.disagreeing.add(`${id} on ${chrom}`);
  }
  return variant;
}

function parseBatch(reading: Reading, rows: readonly Row[], counts: PValueCounts): PValueBatch {
  const texts = { chrom: [] as string[], id: [] as string[], ref: [] as string[], alt: [] as string[] };
  const pos = new Float64Array(rows.length);
  const lines = new Float64Array(rows.length);
  const logP = new Float64Array(rows.length);
  let count = 0;
  for (const row of rows) {
    const text = row.cells[reading.layout.p];
    const value = logOfP(text, reading.scale);
    if (!(value <= 0)) {
      if (!isMissingWord(text) && text !== '#NA') throw notAPValue(reading, row);
      counts.missing++;
      continue;
    }
    const variant = checkedVariant(reading, row, counts);
    if (value === Number.NEGATIVE_INFINITY) counts.zeros++;
    texts.chrom.push(variant.chrom);
    texts.id.push(variant.id);
    texts.ref.push(variant.ref);
    texts.alt.push(variant.alt);
    pos[count] = variant.pos;
    lines[count] = row.line;
    logP[count++] = value === Number.NEGATIVE_INFINITY ? LOG_OF_ZERO : value;
  }
  const index = lines.subarray(0, count);
  return { variants: { ...texts, pos: pos.subarray(0, count), index, address: index }, logP: logP.subarray(0, count) };
}

function notAPValue({ table, layout: { p }, scale }: Reading, row: Row): InputError {
  const isNumber = !Number.isNaN(logOfP(row.cells[p], 'ln'));
  const otherScale = isNumber
    ? ` If the column is on another scale, name it with --p-scale (${P_SCALES.join(', ')}).`
    : '';
  return new InputError(
    `${placeOf(table, row)}: ${table.columns[p]} is "${shorten(row.cells[p])}", which is not ${SCALE_MEANINGS[scale]}. ` +
      `Mend it, write NA, or name another column with --p-column.${otherScale}`,
  );
}

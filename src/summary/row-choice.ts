import { InputError } from '../errors.js';
import type { Log } from '../log.js';
import type { Row } from '../tables/cells.js';
import { shorten } from '../tables/column-names.js';
import { placeOf, type Table } from '../tables/table.js';

export const TRAIT_KEYS = ['trait', 'phenotype', 'pheno', 'traitname', 'phenotypename', 'phenocode', 'outcome'];

/** PLINK's and regenie's labels for the test of the variant itself. */
const VARIANT_TEST = /^(ADD|DOM|REC|HET|HOM|GENO|TREND|ALLELIC)(-[A-Z_]+)?$/i;

/**
 * The label of the rows that test the variant, where a `TEST` column also has rows for covariates or other models.
 * Undefined where it only says how each variant was tested, as with `Firth` and `SPA`: then every row counts.
 */
export function mainTest(rows: readonly Row[], place: number, variantOf: (row: Row) => string): string | undefined {
  const labels = [...new Set(rows.map(({ cells }) => cells[place]))];
  const known = labels.find((label) => label === 'ADD') ?? labels.find((label) => VARIANT_TEST.test(label));
  if (known) return known;
  const variants = new Set(rows.map(variantOf));
  const pairs = new Set(rows.map((row) => `${variantOf(row)}\t${row.cells[place]}`));
  return pairs.size >= 1.5 * variants.size ? labels.find((label) => label !== 'INTERCEPT') : undefined;
}

/** Says whether a row is about the trait that is wanted. With none named, a second trait in the file is an error. */
export function traitChooser(table: Table, place: number, wanted: string | undefined, log: Log): (row: Row) => boolean {
  if (place < 0) {
    if (wanted !== undefined)
      log.warn(`${table.name} has no column named trait, so --trait leaves out none of its rows.`);
    return () => true;
  }
  if (wanted !== undefined) return ({ cells }) => cells[place] === wanted;
  let first: string | undefined;
  return (row) => {
    const trait = row.cells[place];
    if (trait !== '') first ??= trait;
    if (trait === first || trait === '') return true;
    throw new InputError(
      `${placeOf(table, row)}: the column ${table.columns[place]} has "${shorten(trait)}" here and "${shorten(first ?? '')}" above, ` +
        'and the p-values of different traits must not be pooled. Choose one with --trait.',
    );
  };
}

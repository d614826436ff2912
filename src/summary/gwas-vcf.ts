import { InputError } from '../errors.js';
import type { Row } from '../tables/cells.js';
import { listSome } from '../tables/column-names.js';
import { placeOf, type Table } from '../tables/table.js';

const [ALT, FORMAT] = [4, 8];

export const isGwasVcf = (columns: readonly string[]): boolean =>
  columns[ALT] === 'ALT' && columns[FORMAT] === 'FORMAT' && columns.length > FORMAT + 1;

function studyColumn({ name, columns }: Table, trait: string | undefined): number {
  const studies = columns.slice(FORMAT + 1);
  const place = trait === undefined && studies.length === 1 ? 0 : studies.indexOf(trait ?? '');
  if (place >= 0) return FORMAT + 1 + place;
  throw new InputError(`${name} holds the results of ${listSome(studies)}. Choose one with --trait.`);
}

/**
 * One study of a GWAS-VCF (Lyon et al. 2021) as a plain table, with a row for each alternate allele. It must have `field`.
 * `others` gives a column's name to each further field.
 */
export function gwasVcfTable(
  vcf: Table,
  field: string,
  trait: string | undefined,
  others: Readonly<Record<string, string>> = {},
): Table {
  const study = studyColumn(vcf, trait);
  const fields = [field, ...Object.keys(others)];
  let isChecked = false;
  const split = (row: Row): Row[] => {
    const { line, cells } = row;
    const [keys, texts] = [cells[FORMAT].split(':'), cells[study].split(':')];
    if (!isChecked && !keys.includes(field))
      throw new InputError(`${placeOf(vcf, row)}: FORMAT has no ${field}, so this VCF holds no p-values.`);
    isChecked = true;
    const values = fields.map((key) => (texts[keys.indexOf(key)] ?? '.').split(','));
    return cells[ALT]
      .split(',')
      .map((alt, at) => ({ line, cells: [...cells.slice(0, ALT), alt, ...values.map((own) => own[at] ?? '.')] }));
  };
  return {
    ...vcf,
    columns: ['CHROM', 'POS', 'ID', 'REF', 'ALT', field, ...Object.values(others)],
    async *rows() {
      for await (const rows of vcf.rows()) yield rows.flatMap(split);
    },
  };
}

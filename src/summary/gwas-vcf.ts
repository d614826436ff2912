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

/** One study of a GWAS-VCF (Lyon et al. 2021) as a plain table, with a row for each alternate allele. */
export function gwasVcfTable(vcf: Table, field: string, trait: string | undefined): Table {
  const study = studyColumn(vcf, trait);
  let isChecked = false;
  const split = (row: Row): Row[] => {
    const { line, cells } = row;
    const place = cells[FORMAT].split(':').indexOf(field);
    if (place < 0 && !isChecked)
      throw new InputError(`${placeOf(vcf, row)}: FORMAT has no ${field}, so this VCF holds no p-values to combine.`);
    isChecked = true;
    const values = (cells[study].split(':')[place] ?? '.').split(',');
    return cells[ALT].split(',').map((alt, at) => ({ line, cells: [...cells.slice(0, ALT), alt, values[at] ?? '.'] }));
  };
  return {
    ...vcf,
    columns: ['CHROM', 'POS', 'ID', 'REF', 'ALT', field],
    async *rows() {
      for await (const rows of vcf.rows()) yield rows.flatMap(split);
    },
  };
}

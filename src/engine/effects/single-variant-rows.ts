import { placeKey } from '../../genotypes/chromosome.js';
import { type VariantTable, variantName } from '../../genotypes/chunk.js';
import { type Column, type Row, setP } from '../../results/table.js';
import { columnsOf } from '../test/test-columns.js';
import { SINGLE_FIELDS } from './single-variant-job.js';

/** The mandatory columns of GWAS-SSF in its order, three that it encourages, and then our own. */
export const GWAS_COLUMNS: readonly Column[] = [
  ...columnsOf('text', 'chromosome'),
  ...columnsOf('integer', 'base_pair_location'),
  ...columnsOf('text', 'effect_allele', 'other_allele'),
  ...columnsOf('real', 'beta', 'standard_error', 'effect_allele_frequency'),
  ...columnsOf('p', 'p_value'),
  ...columnsOf('text', 'variant_id', 'rsid'),
  ...columnsOf('integer', 'n'),
  ...columnsOf('real', 'neg_log_10_p_value', 'mac'),
  ...columnsOf('text', 'variant', 'trait'),
];

/** GWAS-SSF numbers every human chromosome, and its 25 is not PLINK's. */
const NUMBERS: ReadonlyMap<string, string> = new Map(Object.entries({ X: '23', XY: '23', Y: '24', MT: '25' }));

const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value);

/** By variant and then by trait, a row for each that has a result. `index` is the variant's place in its source. */
export function singleVariantRows(
  variants: VariantTable,
  results: readonly (Float64Array | undefined)[],
  traitNames: readonly string[],
): Row[] {
  const rows: Row[] = [];
  for (let row = 0; row < variants.index.length; row++) {
    const [pos, ref, alt] = [variants.pos[row], variants.ref[row], variants.alt[row]];
    const key = placeKey(variants.chrom[row], pos);
    const chromosome = NUMBERS.get(key) ?? (/^\d+$/.test(key) ? key : variants.chrom[row]);
    for (const [trait, values] of results.entries()) {
      const [beta, se, logP, frequency, mac, n] = values?.subarray(row * SINGLE_FIELDS.length) ?? [Number.NaN];
      if (Number.isNaN(beta)) continue;
      const cells = {
        index: variants.index[row],
        chromosome,
        base_pair_location: pos || null,
        effect_allele: alt,
        other_allele: ref,
        beta,
        standard_error: se,
        effect_allele_frequency: orNull(frequency),
        variant_id: pos > 0 ? `${chromosome}_${pos}_${ref}_${alt}` : null,
        rsid: /(?:^|;)(rs\d+)(?:;|$)/.exec(variants.id[row])?.[1] ?? null,
        n,
        neg_log_10_p_value: Math.abs(logP) / Math.LN10,
        mac: orNull(mac),
        variant: variantName(variants, row),
        trait: traitNames[trait],
      };
      rows.push(setP(cells, 'value', logP));
    }
  }
  return rows;
}

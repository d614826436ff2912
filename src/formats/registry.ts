import type { Format } from './format.js';

/**
 * Every genotype format, by the name that its deferred genotypes carry. A file goes to the first that recognises it.
 * Each is loaded on first use, so that a worker holds the code of one format only.
 */
export const FORMATS: Readonly<Record<string, () => Promise<{ format: Format }>>> = {
  pgen: () => import('./pgen/format.js'),
  bed: () => import('./bed/format.js'),
  parquet: () => import('./parquet/format.js'),
  arrow: () => import('./arrow/format.js'),
  bgen: () => import('./bgen/format.js'),
  vcf: () => import('./vcf/format.js'),
  native: () => import('./native/format.js'),
  listed: async () => ({ format: { decode: () => import('../genotypes/listed.js') } }),
  records: async () => ({ format: { decode: () => import('./native/decode-records.js') } }),
  text: () => import('./text/format.js'),
};

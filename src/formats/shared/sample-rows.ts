// What the column names mean in a table with a row per sample, whether it is text, Parquet or Arrow.
import { InputError } from '../../errors.js';
import type { Log } from '../../log.js';
import { headerKey, listSome } from '../../tables/column-names.js';
import type { VariantColumns } from './variant-builder.js';

export interface SampleRowLayout {
  /** -1 where no column is named as an ID. */
  readonly iid: number;
  readonly fid: number;
  /** The columns that are neither IDs, pedigree nor row numbers. */
  readonly variants: readonly number[];
  readonly isRaw: boolean;
}

const SAMPLE_ID = [/^(iid|id2)$/, /^(samples?|individuals?|ind|subject|participant|person|e)(id|name)$/];
const LOOSE_SAMPLE_ID = [/^(samples?|individuals?|subject|taxa)$/, /^(id|rownames?|name)$/];
const FAMILY_ID = /^(fid|id1|famid|familyid)$/;
const ROW_NUMBER = /^(|unnamed0|index|indexlevel\d+)$/;
const PEDIGREE = /^(sid|pat|mat|sex|phenotype|pheno1?)$/;
const RAW_START = 'fid iid pat mat sex phenotype';

/** The first column that matches the earliest pattern, or -1. */
export function findColumn(keys: readonly string[], ...patterns: RegExp[]): number {
  return patterns.map((pattern) => keys.findIndex((name) => pattern.test(name))).find((at) => at >= 0) ?? -1;
}

export function findSampleId(keys: readonly string[], strictly = false): number {
  return findColumn(keys, ...SAMPLE_ID, ...(strictly ? [] : LOOSE_SAMPLE_ID));
}

export function isRowNumber(key: string): boolean {
  return ROW_NUMBER.test(key);
}

export function layOutSampleRows(file: string, names: readonly string[], log?: Log): SampleRowLayout {
  const keys = names.map(headerKey);
  const [iid, fid] = [findSampleId(keys), findColumn(keys, FAMILY_ID)];
  const isRaw = keys.slice(0, 7).join(' ').includes(RAW_START);
  // PLINK's AD export follows each variant with its dominance coding.
  const isOther = (at: number): boolean => PEDIGREE.test(keys[at]) || (isRaw && names[at].endsWith('_HET'));
  const rest = [...names.keys()].filter(
    (at) => at !== iid && at !== fid && !(isRowNumber(keys[at]) && names[at] !== '.'),
  );
  const others = rest.filter(isOther).map((at) => names[at]);
  if (others.length > (isRaw ? 4 : 0)) log?.info(`${file}: these columns are not variants: ${listSome(others)}.`);
  return { iid, fid, isRaw, variants: rest.filter((at) => !isOther(at)) };
}

export function requireVariants(file: string, names: readonly string[], variantCount: number): void {
  if (variantCount > 0) return;
  throw new InputError(`${file}: no column holds genotypes. Found ${listSome(names)}. Give a column per variant.`);
}

const RAW_NAME = /^(.+)_([^_(]+)(?:\(\/(.+)\))?$/;
const PLACED_NAME = /^((?:chr)?(?:\d+|XY?|Y|MT?)):(\d+)(?:[:_]([^:_]+)[:_]([^:_]+))?$/i;

/** A `.raw` names a column `ID_COUNTED` or `ID_COUNTED(/OTHER)`. An ID such as `22:100:G:A` places its variant. */
export function describeVariants(names: readonly string[], isRaw: boolean): VariantColumns {
  const texts = (): string[] => new Array(names.length).fill('.');
  const variants = { chrom: texts(), pos: new Float64Array(names.length), id: texts(), ref: texts(), alt: texts() };
  for (const [at, name] of names.entries()) {
    const [, id = name, counted, other] = (isRaw && RAW_NAME.exec(name)) || [];
    const [, chrom = '.', pos = '0', ref = '.', alt = '.'] = PLACED_NAME.exec(id) ?? [];
    variants.id[at] = id;
    variants.chrom[at] = chrom;
    variants.pos[at] = Number(pos);
    variants.alt[at] = counted === '0' ? '.' : (counted ?? alt);
    variants.ref[at] = other ?? (counted === ref ? alt : ref);
  }
  return variants;
}

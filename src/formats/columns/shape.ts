import { InputError } from '../../errors.js';
import type { Log } from '../../log.js';
import { headerKey, listSome } from '../../tables/column-names.js';
import { HEADER_KEY } from '../native/header.js';
import {
  findColumn,
  findSampleId,
  isRowNumber,
  layOutSampleRows,
  requireVariants,
  type SampleRowLayout,
} from '../shared/sample-rows.js';
import { type ColumnFile, type ColumnKind, cellText, eachCell } from './column-file.js';

/** The columns that describe a variant; -1 for one that is absent. */
export type Roles = Readonly<Record<'chrom' | 'pos' | 'id' | 'ref' | 'alt', number>>;

export type Shape =
  | { readonly kind: 'native' | 'lists'; readonly roles: Roles; readonly column: number }
  | { readonly kind: 'sampleColumns'; readonly roles: Roles; readonly columns: readonly number[] }
  | ({ readonly kind: 'sampleRows' } & SampleRowLayout);

const VARIANT_ID = /^(snp|rs|variant|var|marker)(id|name)?$/;
const GENOTYPES = /^(genotypes?|gt|dosages?|ds|calls|values)$/;
const ANNOTATION = /^(cm|qual|filter|info|format|af|maf|ac|an|mac|start|end|gene)$/;
const LIKE_A_VARIANT = /^(rs\d|snp|(chr)?(\d+|X|Y|MT?):\d)/i;

function findRoles(keys: readonly string[]): Roles {
  // PLINK's transposed export names the counted allele COUNTED, and the other one ALT.
  const isTraw = keys.includes('counted');
  return {
    chrom: findColumn(keys, /^(chrom|chr|chromosome|contig|contigname|seqnames)$/),
    pos: findColumn(keys, /^(pos|position|bp|bppos|basepairlocation)$/),
    id: findColumn(keys, /^id$/, VARIANT_ID),
    ref: findColumn(keys, isTraw ? /^alt$/ : /^(ref|refallele|referenceallele)$/, /^(a2|allele2)$/),
    alt: findColumn(keys, isTraw ? /^counted$/ : /^(alt|altallele|alternateallele)$/, /^(a1|allele1)$/),
  };
}

function hasVariantRows(file: ColumnFile, keys: readonly string[], label: number): boolean {
  if (findSampleId(keys, true) >= 0) return false;
  const { chrom, pos } = findRoles(keys);
  if (chrom >= 0 || pos >= 0) return true;
  if (file.columns.some(({ kind }, at) => kind === 'text' && VARIANT_ID.test(keys[at]))) return true;
  const [first = null] = label >= 0 ? eachCell(file, label) : [];
  return LIKE_A_VARIANT.test(cellText(first)) && !file.columns.some(({ name }) => LIKE_A_VARIANT.test(name));
}

/** Which way a table lies, and what its columns mean. `hasHeader` says that the native metadata is known. */
export function findShape(file: ColumnFile, hasHeader: boolean, log?: Log): Shape {
  const names = file.columns.map((column) => column.name);
  const keys = names.map(headerKey);
  const ofKind = (...kinds: ColumnKind[]): number[] =>
    [...names.keys()].filter((at) => kinds.includes(file.columns[at].kind));
  const isScalar = new Set(ofKind('text', 'number', 'binary'));
  const isNumber = new Set(ofKind('number'));
  // In a table with a column per sample, A1 and A2 may well be samples.
  const roles = findRoles(
    keys.map((name, at) => (isScalar.has(at) && !(isNumber.has(at) && /^a\d$/.test(name)) ? name : '')),
  );
  const unread = Object.values(findRoles(keys.map((name, at) => (isScalar.has(at) ? '' : name)))).filter(
    (at) => at >= 0,
  );
  if (unread.length > 0) {
    log?.warn(
      `${file.name}: these columns are not read, since they hold neither one text nor one number to a row: ${listSome(unread.map((at) => names[at]))}.`,
    );
  }
  const fail = (cause: string): InputError => new InputError(`${file.name}: ${cause} Found ${listSome(names)}.`);

  const packed = ofKind('binary').find((at) => keys[at] === 'genotypes');
  if (packed !== undefined) {
    if (hasHeader) return { kind: 'native', roles, column: packed };
    throw new InputError(
      `${file.name}: it has packed genotypes, but not the metadata "${HEADER_KEY}", which names the samples. ` +
        'DuckDB and Polars drop it when they rewrite a file: copy it over, as docs/formats.md shows.',
    );
  }
  const lists = ofKind('list');
  const list = lists.find((at) => GENOTYPES.test(keys[at])) ?? (lists.length === 1 ? lists[0] : undefined);
  if (lists.length > 0 && findSampleId(keys, true) >= 0) {
    throw fail('a list per sample is not read. Give a column per variant, or a row per variant.');
  }
  if (list !== undefined) return { kind: 'lists', roles, column: list };
  if (lists.length > 1) throw fail('several columns hold lists. Name the one to read "genotypes".');
  if (keys.some((name) => GENOTYPES.test(name))) {
    throw fail('give the genotypes as a list of numbers per variant, a column per sample or a column per variant.');
  }

  const keepNumbers = (columns: readonly number[]): number[] => {
    const skipped = columns.filter((at) => !isNumber.has(at)).map((at) => names[at]);
    const kept = columns.filter((at) => isNumber.has(at));
    requireVariants(file.name, names, kept.length);
    if (skipped.length > 0) log?.warn(`${file.name}: left out columns that are not numbers: ${listSome(skipped)}.`);
    return kept;
  };
  // pandas keeps its index in a last column, which is the only ID if the frame was indexed by it.
  const label =
    [findSampleId(keys), ofKind('text')[0], keys.indexOf('indexlevel0')].find((at) => isScalar.has(at)) ?? -1;
  if (hasVariantRows(file, keys, label)) {
    const labelled = roles.id < 0 && label >= 0 && isRowNumber(keys[label]) && !isNumber.has(label);
    const id = labelled || (roles.id < 0 && roles.chrom < 0 && roles.pos < 0) ? label : roles.id;
    const taken = new Set([...Object.values(roles), id]);
    const rest = [...names.keys()].filter((at) => !taken.has(at) && !isRowNumber(keys[at]));
    const notes = rest.filter((at) => ANNOTATION.test(keys[at])).map((at) => names[at]);
    if (notes.length > 0) log?.info(`${file.name}: these columns are not samples: ${listSome(notes)}.`);
    const columns = keepNumbers(rest.filter((at) => !ANNOTATION.test(keys[at])));
    return { kind: 'sampleColumns', roles: { ...roles, id }, columns };
  }
  const layout = layOutSampleRows(file.name, names, log);
  const variants = keepNumbers(layout.variants.filter((at) => at !== label));
  return { kind: 'sampleRows', ...layout, iid: label, variants };
}

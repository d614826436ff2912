import { InputError } from '../../errors.js';
import { headerKey, listSome } from '../../tables/column-names.js';
import { findColumn, findSampleId } from '../shared/sample-rows.js';
import { isValue, SEPARATORS, type Separator, splitCells } from './cells.js';

export interface Header {
  readonly separator: Separator;
  /** One name per cell of a row. R leaves out the name of its row names, which is then empty here. */
  readonly names: readonly string[];
}

export function isBlank(line: string): boolean {
  return /^[\s,;|"]*$/.test(line);
}

function withoutEmptyEnd(cells: readonly string[]): readonly string[] {
  return cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1);
}

/** `line` as a header, if `next` fits under it as a row of values. A title or a comment does not pass. */
export function readAsHeader(line: string, next: string): Header | undefined {
  for (const separator of SEPARATORS) {
    if (separator !== ' ' && !line.includes(separator)) continue;
    const written = splitCells(line, separator);
    const names = withoutEmptyEnd(written);
    const cells = splitCells(next, separator);
    const hasRowNames =
      cells.length === written.length + 1 && (cells.at(-1) !== '' || findSampleId(names.map(headerKey)) < 0);
    const width = names.length + Number(hasRowNames);
    if (width < 2 || cells.length < width || withoutEmptyEnd(cells).length > width) continue;
    if (names.length < written.length / 2 || (hasRowNames && names.length < 2 && separator !== ' ')) continue;
    const values = cells.slice(1, width);
    const share = values.filter(isValue).length / values.length;
    if (share > 0.5 || (share > 0 && isValue(cells[width - 1]))) {
      return { separator, names: hasRowNames ? ['', ...names] : names };
    }
  }
  return undefined;
}

/** `line` as a header, if it names the sample IDs. Whatever is wrong with the next row is then said of that row. */
export function readAsNamedHeader(line: string): Header | undefined {
  const headers = SEPARATORS.map((separator) => ({ separator, names: withoutEmptyEnd(splitCells(line, separator)) }));
  return headers.find(({ names }) => names.length > 1 && findSampleId(names.slice(0, 3).map(headerKey), true) >= 0);
}

/** Refuses the tables that would parse, but as something that they are not. */
export function checkHeader(path: string, { names }: Header): void {
  const keys = names.slice(0, 8).map(headerKey);
  if (findSampleId(keys, true) >= 0) return;
  if (findColumn(keys, /^(chrom|chr|chromosome|pos|position|rsid|variantid|snpid)$/) >= 0 || keys[0] === 'snp') {
    throw new InputError(
      `${path}: its columns (${listSome(names)}) suggest a row per variant. A text table needs a row per sample: ` +
        'export it with plink2 --export A, or as Parquet, which may lie either way.',
    );
  }
  // Whole numbers may be names, as Entrez gene IDs are.
  const isGenotype = (name: string): boolean => name !== '' && isValue(name) && !/^[1-9]\d*$/.test(name);
  const rest = names.slice(1);
  if (
    findSampleId(keys) < 0 &&
    names[0] !== '' &&
    (rest.some(isGenotype) || rest.every((name) => /^[12]$/.test(name)))
  ) {
    throw new InputError(`${path}: its first row holds values, not names. Add a header: IID, then each variant's ID.`);
  }
}

export function unrecognised(path: string): InputError {
  return new InputError(
    `${path}: this is not a format of genotypes that cauchyflow reads. Give PLINK bed or pgen, BGEN, VCF, Parquet, ` +
      'Arrow, or a table with a header, a column of sample IDs and a column of numbers per variant.',
  );
}

import { stat } from 'node:fs/promises';
import { InputError } from '../errors.js';
import { findCompanion } from '../formats/shared/companions.js';
import type { Log } from '../log.js';
import { listSome } from '../tables/column-names.js';
import { readLines } from '../tables/lines.js';
import { Annotations } from './annotations.js';
import { CONSEQUENCES } from './consequences.js';
import { readAnnotationList } from './read-lists.js';
import { readVcfConsequences } from './read-vcf.js';
import { isVepHeader, readVepTable } from './read-vep-table.js';

export interface ReadOptions {
  /** The memory that the annotations may hold. The rest of them go to `tmp`. */
  readonly bytes: number;
  readonly tmp?: string;
  readonly field?: string;
  readonly log: Log;
}

const MOST_TITLE_LINES = 10;

/** A PGEN file's annotations are in its .pvar. */
export const annotationFile = (path: string): string =>
  /\.pgen$/i.test(path) ? (findCompanion(path, '.pvar') ?? path) : path;

async function formOf(path: string): Promise<'vcf' | 'vep' | 'list'> {
  if (path === '-' || (await stat(path).catch(() => undefined))?.isFIFO())
    throw new InputError(`--annotations ${path}: a pipe cannot be read twice. Save it as a file.`);
  let seen = 0;
  try {
    for await (const lines of readLines(path)) {
      for (const line of lines) {
        if (/^(##fileformat=VCF|##INFO=|#CHROM\s+POS\s)/i.test(line)) return 'vcf';
        if (/^"?##/.test(line) || line.trim() === '') continue;
        if (isVepHeader(line)) return 'vep';
        if (++seen > MOST_TITLE_LINES) return 'list';
      }
    }
  } catch (error) {
    // A workbook or a Parquet file is no text. The reader of lists opens those, and names any other fault.
    if (!(error instanceof InputError)) throw error;
  }
  return 'list';
}

/** Reads annotation files of any form, such as one for each chromosome. Close the result when it is done with. */
export async function readAnnotations(paths: readonly string[], options: ReadOptions): Promise<Annotations> {
  const { bytes, tmp, field, log } = options;
  if (paths.length === 0) throw new InputError('--annotations names no file.');
  const files = paths.map(annotationFile);
  const forms = await Promise.all(files.map(formOf));
  const [list, other] = [forms.indexOf('list'), forms.findIndex((form) => form !== 'list')];
  if (list >= 0 && other >= 0) {
    throw new InputError(
      `--annotations: ${files[other]} holds consequences and ${files[list]} does not. Give files of one kind.`,
    );
  }
  if (field !== undefined && !forms.includes('vcf'))
    throw new InputError('--annotation-field names an INFO field, but --annotations is no VCF or .pvar. Drop it.');
  const annotations = new Annotations(list < 0, bytes, tmp);
  try {
    for (const [at, path] of files.entries()) {
      let form: string;
      if (forms[at] === 'vcf') form = await readVcfConsequences(path, annotations, field, log);
      else if (forms[at] === 'vep') form = await readVepTable(path, annotations);
      else form = await readAnnotationList(path, annotations, log);
      log.info(`${path}: read as ${form}.`);
    }
    if (annotations.genes.length === 0)
      throw new InputError(`${files.join(', ')}: no variant is annotated with a gene.`);
    annotations.seal();
  } catch (error) {
    annotations.close();
    throw error;
  }
  const unknown = annotations.areConsequences ? annotations.categories.slice(CONSEQUENCES.length) : [];
  if (unknown.length > 0) log.warn(`These consequences are unknown, and rank as the mildest: ${listSome(unknown)}.`);
  if (annotations.repeated > 0)
    log.warn(`${annotations.repeated} variants are listed again for a gene with another category, and count in both.`);
  return annotations;
}

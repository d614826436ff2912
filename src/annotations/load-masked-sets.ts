import type { OptionTable } from '../arguments/option-table.js';
import { InputError } from '../errors.js';
import type { Log } from '../log.js';
import { MEBIBYTE, parseBytes } from '../resources/sizes.js';
import { loadSets, type SetOptions } from '../sets/load-sets.js';
import { AnnotatedGenes } from './annotated-genes.js';
import { AnnotationMatches } from './annotation-matches.js';
import type { Annotations } from './annotations.js';
import { MaskedSets } from './masked-sets.js';
import { categoryCounts, loadMasks, type MaskDefinition, type MaskLists } from './masks.js';
import { readAnnotations } from './read-annotations.js';

export interface AnnotationOptions {
  /**
   * regenie's annotations, a SAIGE group file, VEP's table, or a VCF or .pvar with consequences; or one for each
   * chromosome. Without an option that defines sets, their genes are the sets.
   */
  readonly annotations?: string | readonly string[];
  /** The INFO field to read, where a VCF has several with consequences. */
  readonly annotationField?: string;
  /** regenie's file of masks, or each mask's categories. Default: `lof`, `lof_missense`, and `synonymous` as a control. */
  readonly masks?: string | MaskLists;
}

export const ANNOTATION_OPTIONS: OptionTable<AnnotationOptions> = {
  annotations: ['text', 'texts'],
  annotationField: 'text',
  masks: ['text', 'object'],
};

/** The share of the memory that annotations may hold. */
const MEMORY_SHARE = 1 / 8;
const LEAST_BYTES = 4 * MEBIBYTE;

function describeMasks(masks: readonly MaskDefinition[], annotations: Annotations): string {
  const found = [...categoryCounts(annotations).keys()];
  const describe = ({ name, categories, isControl }: MaskDefinition): string => {
    const names = found.filter((category) => categories.has(category)).map((at) => annotations.categories[at]);
    return `${name} (${isControl ? 'a control: ' : ''}${names.join(', ') || 'no variant'})`;
  };
  return `Masks: ${masks.map(describe).join('; ')}.`;
}

/** The sets of a scan with annotations. Close `matches.annotations` when the scan is done. */
export async function loadMaskedSets(
  options: AnnotationOptions & SetOptions & { readonly memory?: string | number; readonly tmp?: string },
  log: Log,
): Promise<MaskedSets> {
  const { annotationField: field, memory = '1G', tmp } = options;
  const bytes = Math.max(LEAST_BYTES, MEMORY_SHARE * parseBytes('--memory', memory));
  const annotations = await readAnnotations([options.annotations ?? []].flat(), { bytes, tmp, field, log });
  try {
    const masks = await loadMasks(options.masks, annotations, log);
    log.info(describeMasks(masks, annotations));
    const matches = new AnnotationMatches(annotations);
    if ([options.sets, options.genes, options.by, options.tile].some((option) => option !== undefined))
      return new MaskedSets(await loadSets(options, log), matches, masks, log);
    const genes = new AnnotatedGenes(matches, masks);
    const idle = annotations.genes.length - genes.definitions.length;
    if (genes.definitions.length === 0)
      throw new InputError(`No variant of the annotations is in any mask. Choose other categories with --masks.`);
    if (idle > 0)
      log.info(
        `${idle} of the annotations' ${annotations.genes.length} genes have no variant in any mask, and get no rows.`,
      );
    return new MaskedSets(await loadSets({ ...options, sets: genes }, log), matches, masks, log);
  } catch (error) {
    annotations.close();
    throw error;
  }
}

/** After a reading: how many variants fell in each category, and how many on either side matched nothing. */
export function reportMatches(matches: AnnotationMatches, log: Log, isWholeFile: boolean): void {
  const { annotations, matched, unannotated, variantsSeen, firstUnannotated } = matches;
  const counts = [...categoryCounts(annotations).keys()].map((at) => `${annotations.categories[at]} ${matched[at]}`);
  log.info(`Variants by category, once for each of their genes: ${counts.join(', ')}.`);
  const { listed, count, examples } = matches.unmatched();
  const suchAs = examples.length > 0 ? `, such as ${examples.join(', ')}` : '';
  const message =
    `${count} of the ${listed} annotations matched no variant${suchAs}. ` +
    `${unannotated} of the ${variantsSeen} variants have no annotation${firstUnannotated ? `, such as ${firstUnannotated}` : ''}.`;
  if (isWholeFile && count > listed / 2 && unannotated > variantsSeen / 2)
    log.warn(`${message} Check that both files name variants alike, and use the same genome build.`);
  else log.info(message);
}

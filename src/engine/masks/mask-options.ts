import type { OptionTable } from '../../arguments/option-table.js';
import { InputError } from '../../errors.js';
import { checkChoice, checkRange } from '../../option-checks.js';

/** How masks are cut and counted, and which rows are followed up. */
export interface MaskOptions {
  /** The frequency bounds of every mask, beside its singletons. Default `[0.01, 0.001]`. */
  readonly maskMaf?: readonly number[];
  /** The allele whose frequency is bounded and whose copies are counted. Default `minor`; `alt` is regenie's rule. */
  readonly maskAllele?: 'minor' | 'alt';
  /** What the test `carriers` takes of a sample's allele counts. Default `max`. */
  readonly maskRule?: 'max' | 'sum';
  /** A set or mask with fewer alleles gets a status and no p. Default 5 with masks, and otherwise 1. */
  readonly minMac?: number;
  /** A row with a p below this is tested again given its lead variant, and without each variant. */
  readonly followUp?: number;
}

export const MASK_OPTIONS: OptionTable<MaskOptions> = {
  maskMaf: 'numbers',
  maskAllele: 'text',
  maskRule: 'text',
  minMac: 'number',
  followUp: 'number',
};

export interface MaskSettings {
  /** Rising. Undefined for a scan without masks. */
  readonly bounds: readonly number[] | undefined;
  readonly countsAlt: boolean;
  readonly rule: 'max' | 'sum';
  readonly minMac: number;
  readonly followUp: number | undefined;
}

export const MASKED_TESTS = ['omni', 'carriers'];
const MOST_BOUNDS = 10;

export const hasMasks = (options: object): boolean => 'annotations' in options && options.annotations !== undefined;

function parseBounds(bounds: readonly number[]): number[] {
  if (bounds.length === 0 || bounds.length > MOST_BOUNDS || !bounds.every((bound) => bound > 0 && bound <= 1)) {
    throw new InputError(
      `--mask-maf takes 1 to ${MOST_BOUNDS} frequencies above 0 and at most 1, such as 0.01,0.001, not "${bounds}".`,
    );
  }
  return [...new Set(bounds)].sort((a, b) => a - b);
}

/** The first release had no least allele count, so a scan that it began goes on without. */
export function resolveMaskSettings(options: MaskOptions, tests: readonly string[], firstRules: boolean): MaskSettings {
  const { maskMaf, maskAllele, maskRule, minMac, followUp } = options;
  const masked = hasMasks(options);
  const stray = Object.entries({ masks: 'masks', maskMaf: 'mask-maf', annotationField: 'annotation-field' }).find(
    ([option]) => (options as Record<string, unknown>)[option] !== undefined,
  );
  if (stray && !masked)
    throw new InputError(`--${stray[1]} needs --annotations FILE, which gives each variant its category.`);
  if (maskRule !== undefined && !tests.includes('carriers'))
    throw new InputError('--mask-rule is a rule of the test carriers. Add that to --tests, or drop the rule.');
  if (maskAllele !== undefined && !masked && !tests.includes('carriers'))
    throw new InputError('--mask-allele needs --annotations FILE or the test carriers.');
  if ((masked || followUp !== undefined) && 'screen' in options && typeof options.screen === 'function')
    throw new InputError('A screen of your own does not go with annotations or followUp. Name a built-in one.');
  return {
    bounds: masked ? parseBounds(maskMaf ?? [0.01, 0.001]) : undefined,
    countsAlt: checkChoice('--mask-allele', maskAllele ?? 'minor', ['minor', 'alt']) === 'alt',
    rule: checkChoice('--mask-rule', maskRule ?? 'max', ['max', 'sum']),
    minMac: checkRange('--min-mac', minMac ?? (masked ? 5 : Number(!firstRules)), 0, 1e9),
    followUp: followUp === undefined ? undefined : checkRange('--follow-up', followUp, 0, 1),
  };
}

/** Dosages in single precision that should add up to a whole number may fall just short of it. */
const ROUNDING = 1e-5;

/** Why a set or mask with this many alleles gets no p, if it gets none. */
export function tooFewAlleles(alleles: number, { minMac }: MaskSettings): string | undefined {
  return alleles < minMac - ROUNDING ? `fewer alleles than --min-mac ${minMac}` : undefined;
}

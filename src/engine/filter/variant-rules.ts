import { InputError } from '../../errors.js';
import { chromosomeKey, partsOfChromosome, placeKey } from '../../genotypes/chromosome.js';
import type { VariantTable } from '../../genotypes/chunk.js';
import { loadVariantList, type VariantList } from '../../sets/variant-list.js';
import { UNLISTED, USED } from '../model/variant-state.js';
import { applyStates, type FilteredChunk, keepRows } from '../score/scored-chunk.js';
import type { FilterOptions } from './filter-options.js';

/** The filters that need only a variant's metadata. */
export interface VariantRules {
  /** The keys of the chromosomes to keep, where not all are. X brings its pseudo-autosomal parts. */
  readonly chromosomes: ReadonlySet<string> | undefined;
  readonly onChromosome: (variants: VariantTable, row: number) => boolean;
  /** Why a list drops this variant, where there are lists. */
  readonly unlisted: ((variants: VariantTable, row: number) => string | undefined) | undefined;
  readonly lists: Readonly<Record<'extract' | 'exclude', VariantList | undefined>>;
}

function parseChromosomes(names: readonly string[]): Set<string> {
  const keys = names.flatMap((name) => {
    const [, first, last] = (/^(?:chr)?(\d{1,3})-(?:chr)?(\d{1,3})$/i.exec(name) ?? []).map(Number);
    if (first === undefined) return [name];
    if (last < first) throw new InputError(`--chr ${name} runs backwards. Write ${last}-${first}.`);
    return Array.from({ length: last - first + 1 }, (_, at) => String(first + at));
  });
  return new Set(keys.map(chromosomeKey));
}

export async function loadVariantRules(
  { chr, extract, exclude }: FilterOptions,
  conditioned?: ReadonlySet<number>,
): Promise<VariantRules> {
  const named = chr && parseChromosomes(chr.map(String));
  const chromosomes = named && new Set([...named].flatMap(partsOfChromosome));
  const isExtracted = extract === undefined ? undefined : await loadVariantList(extract);
  const isExcluded = exclude === undefined ? undefined : await loadVariantList(exclude);
  let last = { name: '', kept: false };
  const onChromosome = ({ chrom, pos }: VariantTable, row: number): boolean => {
    if (!chromosomes) return true;
    if (chrom[row] !== last.name) last = { name: chrom[row], kept: chromosomes.has(chromosomeKey(chrom[row])) };
    // 25 came along with X, and is part of it only at a pseudo-autosomal position.
    return last.kept && (named?.has('XY') || placeKey(chrom[row], pos[row]) !== 'XY');
  };
  const unlisted = (variants: VariantTable, row: number): string | undefined => {
    if (conditioned?.has(variants.index[row])) return 'in --condition';
    if (isExtracted && !isExtracted(variants, row)) return 'not in --extract';
    return isExcluded?.(variants, row) ? 'in --exclude' : undefined;
  };
  return {
    chromosomes,
    onChromosome,
    unlisted: (isExtracted ?? isExcluded ?? conditioned) && unlisted,
    lists: { extract: isExtracted, exclude: isExcluded },
  };
}

/** Variants of other chromosomes vanish, and those that a list drops stay on record for their sets. */
export function applyRules(chunk: FilteredChunk, rules: VariantRules, count?: (reason: string) => void): FilteredChunk {
  const kept = keepRows(chunk, (row) => {
    const keeps = rules.onChromosome(chunk.variants, row);
    if (!keeps) count?.('not in --chr');
    return keeps;
  });
  const { unlisted } = rules;
  if (!unlisted) return kept;
  const states = Uint8Array.from(kept.variants.id, (_, row) => {
    const reason = unlisted(kept.variants, row);
    if (reason) count?.(reason);
    return reason ? UNLISTED : USED;
  });
  return applyStates(kept, [states]);
}

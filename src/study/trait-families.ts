import { InputError } from '../errors.js';
import type { Family } from '../stats/null-models/null-model.js';
import { findNamedColumn, listSome } from '../tables/column-names.js';

export type AskedFamily = Family | 'auto';

/** One family for all traits; or several, each as `TRAIT=FAMILY` or in the traits' order, in a list or with commas. */
export type FamilyOption = AskedFamily | `${string}=${AskedFamily}` | `${string},${AskedFamily}` | readonly string[];

const FAMILIES: readonly AskedFamily[] = ['auto', 'gaussian', 'binomial', 'poisson', 'quasipoisson', 'gamma'];

export function parseFamilies(option: FamilyOption = 'auto'): { trait?: string; family: AskedFamily }[] {
  const items = typeof option === 'string' ? option.split(',') : option;
  return items.map((item) => {
    const at = item.lastIndexOf('=');
    const text = item.slice(at + 1).trim();
    const family = FAMILIES.find((known) => known === text);
    if (family === undefined) throw new InputError(`--family ${text} is unknown. Use ${FAMILIES.join(', ')}.`);
    return at < 0 ? { family } : { trait: item.slice(0, at).trim(), family };
  });
}

/** The family of each of these traits. Beside named traits, a bare family is that of the others. */
export function familiesOfTraits(option: FamilyOption | undefined, traits: readonly string[]): AskedFamily[] {
  const items = parseFamilies(option);
  const bare = items.flatMap(({ trait, family }) => (trait === undefined ? [family] : []));
  if (bare.length > 1) {
    if (bare.length === items.length && bare.length === traits.length) return bare;
    throw new InputError(
      `--family gives ${items.length} families for ${traits.length} traits (${listSome(traits)}). Give one for each, or write TRAIT=FAMILY.`,
    );
  }
  const named = new Map<number, AskedFamily>();
  for (const { trait, family } of items) {
    if (trait === undefined) continue;
    const place = findNamedColumn({ name: '--trait', columns: traits }, trait);
    if (place < 0)
      throw new InputError(`--family names ${trait}, which is not among the traits (${listSome(traits)}).`);
    if ((named.get(place) ?? family) !== family)
      throw new InputError(`--family gives ${trait} two families. Keep one.`);
    named.set(place, family);
  }
  return traits.map((_, place) => named.get(place) ?? bare[0] ?? 'auto');
}

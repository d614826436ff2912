import { InputError } from '../errors.js';
import type { Log } from '../log.js';
import { listSome } from '../tables/column-names.js';
import { parseRecords, type RecordFormat, withRecords } from '../tables/read-records.js';
import type { Annotations } from './annotations.js';
import { classOf, rankOf } from './consequences.js';

/** The categories of one mask, before any frequency bound. */
export interface MaskDefinition {
  readonly name: string;
  readonly categories: ReadonlySet<number>;
  /** A control is tested, but left out of the gene's combined row. */
  readonly isControl: boolean;
}

/** Each mask's categories under its name. A last word `control` makes it one. */
export type MaskLists = Readonly<Record<string, readonly string[]>>;

const CONTROL = 'control';
const MOST_MASKS = 100;
const MOST_LISTED = 60;

/** How many variants each category has, summed over genes, in the order of the categories. */
export function categoryCounts({ regions }: Annotations): Map<number, number> {
  const totals = new Map<number, number>();
  for (const { counts } of regions.slice(1))
    for (const [category, count] of counts) totals.set(category, (totals.get(category) ?? 0) + count);
  return new Map([...totals].sort(([one], [other]) => one - other));
}

function defaultMasks({ categories, areConsequences }: Annotations, log: Log): MaskDefinition[] {
  const ofClass = (...classes: string[]): Set<number> =>
    new Set([...categories.keys()].filter((category) => classes.includes(classOf(categories[category]) ?? '')));
  const own = categories.filter((name) => classOf(name) === undefined && rankOf(name) === undefined);
  if (areConsequences || (own.length === 0 && ofClass('lof', 'missense').size > 0)) {
    return [
      { name: 'lof', categories: ofClass('lof'), isControl: false },
      { name: 'lof_missense', categories: ofClass('lof', 'missense'), isControl: false },
      { name: 'synonymous', categories: ofClass('synonymous'), isControl: true },
    ].filter((mask) => mask.categories.size > 0);
  }
  if (own.length > 0 && ofClass('lof', 'missense').size > 0)
    log.warn(
      `Each category is a mask of its own, since some are no known consequence: ${listSome(own)}. --masks can join them.`,
    );
  const masks = categories.map((name, category) => ({
    name,
    categories: new Set([category]),
    isControl: categories.length > 1 && classOf(name) === 'synonymous',
  }));
  return masks.sort((one, other) => (one.name < other.name ? -1 : 1));
}

const MASK_FILE: RecordFormat<readonly [string, string[]]> = {
  description: 'a file of masks (name category,category)',
  parse(cells) {
    // A list's commas can outnumber the space before it, and be taken for the file's separator.
    const [name, ...first] = cells[0].split(/\s+/);
    const words = [...first, ...cells.slice(1)].flatMap((cell) => cell.split(/\s*[,;]\s*|\s+(?=control$)/));
    return name && words.some(Boolean) ? [name, words.filter(Boolean)] : undefined;
  },
};

function readMaskFile(path: string, log: Log): Promise<(readonly [string, readonly string[]])[]> {
  return withRecords(path, async (records) => {
    const lists: (readonly [string, string[]])[] = [];
    const header = records.opening.find(({ cells }) => /^(mask|name)\w* (categor|annot)\w*$/i.test(cells.join(' ')));
    await parseRecords(records, { ...MASK_FILE, headerLine: header?.line }, log, (list) => lists.push(list));
    return lists;
  });
}

/** Among consequences, a word may be any tool's spelling of a term, or `lof` for all losses of function. */
function categoriesNamed(word: string, { categories, areConsequences }: Annotations): number[] {
  const where = (fits: (name: string, category: number) => boolean): number[] =>
    [...categories.keys()].filter((category) => fits(categories[category], category));
  const exact = where((name) => name === word);
  if (exact.length > 0) return exact;
  if (!areConsequences) return where((name) => name.toLowerCase() === word.toLowerCase());
  const rank = rankOf(word);
  if (rank !== undefined) return [rank];
  return classOf(word) === 'lof' ? where((name) => classOf(name) === 'lof') : [];
}

function defineMask(source: string, name: string, words: readonly string[], annotations: Annotations): MaskDefinition {
  if (!Array.isArray(words) || words.length === 0)
    throw new InputError(`${source}: the mask ${name} needs a list of categories.`);
  const isControl = words.length > 1 && words.at(-1) === CONTROL && !annotations.categories.includes(CONTROL);
  const categories = (isControl ? words.slice(0, -1) : words).flatMap((word) => {
    const named = categoriesNamed(String(word), annotations);
    if (named.length > 0) return named;
    const found = [...categoryCounts(annotations).keys()].map((category) => annotations.categories[category]);
    throw new InputError(
      `${source}: the mask ${name} has the category "${word}", which the annotations lack. Correct or remove it. ` +
        `They have ${listSome(found, MOST_LISTED)}.`,
    );
  });
  return { name, categories: new Set(categories), isControl };
}

/** The masks of a file or of lists, or the default ones for these annotations. */
export async function loadMasks(
  given: string | MaskLists | undefined,
  annotations: Annotations,
  log: Log,
): Promise<MaskDefinition[]> {
  const source = typeof given === 'string' ? given : given ? 'The list of masks' : '--annotations';
  const lists = typeof given === 'string' ? await readMaskFile(given, log) : given && Object.entries(given);
  const masks =
    lists?.map(([name, words]) => defineMask(source, name, words, annotations)) ?? defaultMasks(annotations, log);
  if (masks.every(({ isControl }) => isControl))
    throw new InputError(
      `${source}: it defines no mask to test. A line has a name and categories, as in "M1 LoF,missense".`,
    );
  if (masks.length > MOST_MASKS)
    throw new InputError(
      `${source}: it makes ${masks.length} masks, and the limit is ${MOST_MASKS}. Give fewer with --masks.`,
    );
  const twice = masks.find(({ name }, at) => masks.findIndex((other) => other.name === name) < at);
  if (twice) throw new InputError(`${source}: the mask ${twice.name} is defined twice. Give each a name of its own.`);
  return masks;
}

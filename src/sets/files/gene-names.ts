import { placeKey } from '../../genotypes/chromosome.js';
import type { Log } from '../../log.js';
import { listSome } from '../../tables/column-names.js';
import { isMissingWord } from '../../tables/numbers.js';
import type { Gene } from '../gene-sets.js';

/** A gene as its file gives it. Ranges with one name are different genes if they differ in `identity`. */
export interface FileGene extends Gene {
  readonly identity?: string;
}

const STRAND = /^([-+.*?]|[-+]?1|plus|minus|forward|reverse)$/i;
const GENE_TYPE =
  /^(protein[_ -]coding|(\w+_)?(pseudo)?gene|[a-z]+c?_?RNA|antisense|exon|transcript|CDS|TEC|(non)?coding)$/;
const DATABASE_ID = /^(ENS[A-Z]*[GT]\d+|[NX][MR]_\d+|HGNC:\d+|[-+]?[\d.]+$)/;
const EXCEL_DATE =
  /^(\d\d?[-./ ](Mar|Sept?|Dec|Oct|Nov|Feb|Apr)|(Mar|Sep|Dec)-\d\d|\d{4}-\d\d-\d\d.*|\d\d?\/\d\d?\/\d{2,4})$/;

/** What a column's first values are, if they are plainly no names. */
export function notNames(values: readonly string[]): string | undefined {
  const given = values.filter((value) => !isMissingWord(value));
  const isMostly = (pattern: RegExp): boolean => given.filter((value) => pattern.test(value)).length > given.length / 2;
  // A file's only gene may be numbered 1.
  if (isMostly(STRAND) && (given.length > 1 || given[0] !== '1')) return 'strands';
  return isMostly(GENE_TYPE) ? 'gene types' : undefined;
}

/** Of these columns, the first of symbols as the name, and the first of IDs; -1 where there is none. */
export function guessNameColumns(
  rows: readonly (readonly string[])[],
  places: readonly number[],
): { name: number; id: number } {
  const valuesAt = (place: number): string[] =>
    rows.map((cells) => cells[place] ?? '').filter((text) => !isMissingWord(text));
  const usable = places.filter((place) => valuesAt(place).length > 0 && !notNames(valuesAt(place)));
  const ids = usable.filter(
    (place) => valuesAt(place).filter((text) => DATABASE_ID.test(text)).length > valuesAt(place).length / 2,
  );
  const distinct = (place: number): number => new Set(valuesAt(place)).size;
  const most = Math.max(...usable.map(distinct));
  return { name: usable.find((place) => !ids.includes(place) && distinct(place) > most / 20) ?? -1, id: ids[0] ?? -1 };
}

/** Without the version and the mark of a copy on Y, which an Ensembl ID may carry. */
export const bareEnsemblId = (id: string): string => id.replace(/^(ENS[A-Z]*G\d+)(\.\d+)?(_PAR_Y|_\d+)?$/, '$1');

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) if (groups.get(keyOf(item))?.push(item) === undefined) groups.set(keyOf(item), [item]);
  return groups;
}

const chromosomesOf = (genes: readonly Gene[]): string[] =>
  [...new Set(genes.map(({ chrom, start }) => placeKey(chrom, start)))].sort();

/** A pseudo-autosomal gene has a copy on X and one on Y, and newer releases give them two IDs. */
function areDifferentGenes(ranges: readonly FileGene[]): boolean {
  const { size } = new Set(ranges.flatMap(({ identity }) => identity ?? []));
  return size > 2 || (size === 2 && chromosomesOf(ranges).join() !== 'X,Y');
}

/** Gives each gene that shares its symbol a name of its own, and says which names still stand for several ranges. */
export function settleGeneNames(file: string, genes: readonly FileGene[], log: Log): Gene[] {
  const shared = new Set(
    [...groupBy(genes, ({ name }) => name)].flatMap(([name, all]) => (areDifferentGenes(all) ? [name] : [])),
  );
  const named = genes.map(({ identity, ...gene }) =>
    identity !== undefined && shared.has(gene.name)
      ? { ...gene, name: `${gene.name}_${identity}`, aliases: [gene.name, ...(gene.aliases ?? [])] }
      : gene,
  );
  if (shared.size > 0) {
    const example = named.find((gene, at) => gene.name !== genes[at].name)?.name;
    log.warn(
      `${file}: ${shared.size} symbols each belong to several genes (${listSome([...shared], 3)}). Every such gene is a set of its own, named as ${example} is.`,
    );
  }
  const groups = groupBy(named, ({ name }) => name);
  const repeated = [...groups].filter(([, ranges]) => ranges.length > 1);
  const scattered = repeated.filter(
    ([, ranges]) => chromosomesOf(ranges).length > 1 && chromosomesOf(ranges).join() !== 'X,Y',
  );
  const some = (entries: typeof repeated): string =>
    listSome(
      entries.map(([name]) => name),
      3,
    );
  if (repeated.length > 0)
    log.info(
      `${file}: its ${genes.length} ranges make ${groups.size} sets, since a repeated name is the union (${some(repeated)}).`,
    );
  if (scattered.length > 0) {
    log.warn(
      `${file}: ${scattered.length} names have ranges on several chromosomes (${some(scattered)}), and each is tested as one set. ` +
        'If they are different genes, give each its own name.',
    );
  }
  const dates = [...groups].filter(([name]) => EXCEL_DATE.test(name));
  if (dates.length > 0)
    log.warn(
      `${file}: ${dates.length} names are dates (${some(dates)}), as a spreadsheet makes of MARCH1 or SEPT2. Restore the symbols.`,
    );
  return named;
}

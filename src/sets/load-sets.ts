import type { OptionTable } from '../arguments/option-table.js';
import { InputError } from '../errors.js';
import { speciesWarning } from '../genotypes/chromosome.js';
import { type Log, SILENT } from '../log.js';
import { readGeneFile } from './files/gene-file.js';
import { readPathwayFile } from './files/pathway-file.js';
import { readSetFile, type SetFileUses } from './files/set-file.js';
import { type Gene, GeneSets } from './gene-sets.js';
import { ListedSets } from './listed-sets.js';
import { PathwaySets } from './pathways.js';
import { chromosomeSets, oneSet, tileSets } from './position-sets.js';
import type { SetCollection } from './set-collection.js';

export type { Gene };

/** Lists of names, each under the name of its set. */
export type NamedLists = Readonly<Record<string, readonly string[]>> | ReadonlyMap<string, readonly string[]>;

/** Give one of `sets`, `genes`, `by` and `tile`. With none, there is one set, named `all`. */
export interface SetOptions {
  /** A SetID file, regenie set list, SAIGE group file or MAGMA annotation; or each set's variants; or your own rule. */
  readonly sets?: string | NamedLists | SetCollection;
  /** A PLINK range list, BED, MAGMA gene.loc, GTF or GFF3 file; or the genes themselves. */
  readonly genes?: string | readonly Gene[];
  /** Kilobases added to each side of every gene. Default 0. */
  readonly window?: number;
  /** A GMT file, or each pathway's genes. The genes are those of `genes`, or the sets of `sets`. */
  readonly pathways?: string | NamedLists;
  /** One set for each chromosome. */
  readonly by?: 'chromosome';
  /** One set for each stretch of this many kilobases. */
  readonly tile?: number;
}

export const SET_OPTIONS: OptionTable<SetOptions> = {
  sets: ['text', 'object'],
  genes: ['text', 'objects'],
  window: 'number',
  pathways: ['text', 'object'],
  by: 'text',
  tile: 'number',
};

/** Reads the definitions of sets. With no option, there is one set, named `all`. */
export async function loadSets(options: SetOptions & SetFileUses = {}, log: Log = SILENT): Promise<SetCollection> {
  checkSetOptions(options);
  const { sets, genes, pathways, by, tile, window = 0 } = options;
  if (by !== undefined) return chromosomeSets();
  if (tile !== undefined) return tileSets(bases(tile));
  let members: SetCollection;
  if (genes !== undefined) members = new GeneSets(await loadGenes(genes, log), bases(window));
  else if (sets === undefined) return oneSet();
  else if (typeof sets === 'string') {
    const read = await readSetFile(sets, log, options);
    members = Array.isArray(read) ? new GeneSets(read, 0) : read;
  } else if (isCollection(sets)) return pathways === undefined ? sets : loadPathways(pathways, sets, log);
  else members = fill(new ListedSets(), sets, (listed, name, variants) => listed.add({ name }, variants)).seal();
  if (members.definitions.length === 0) {
    const source = genes ?? sets;
    throw new InputError(`${typeof source === 'string' ? source : 'The list of sets'}: it defines no set.`);
  }
  return pathways === undefined ? members : loadPathways(pathways, members, log);
}

const bases = (kilobases: number): number => Math.round(1000 * kilobases);

function checkSetOptions(options: SetOptions): void {
  const { sets, genes, pathways, by, tile, window = 0 } = options;
  const given = (['sets', 'genes', 'by', 'tile'] as const).filter((name) => options[name] !== undefined);
  if (given.length > 1) throw new InputError(`--${given[0]} and --${given[1]} each define the sets. Give one of them.`);
  if (pathways !== undefined && genes === undefined && sets === undefined) {
    throw new InputError('--pathways lists genes by name. Add --genes FILE to say where they lie.');
  }
  if (!(Number.isFinite(window) && window >= 0))
    throw new InputError(`--window must be 0 or more kilobases, not ${window}.`);
  if (window > 0 && genes === undefined) throw new InputError('--window widens genes. Add --genes FILE, or drop it.');
  if (by !== undefined && by !== 'chromosome') throw new InputError(`--by ${by} is unknown. Use --by chromosome.`);
  if (tile !== undefined && !(Number.isFinite(tile) && bases(tile) >= 1)) {
    throw new InputError(`--tile must be at least 0.001 kilobases, not ${tile}.`);
  }
}

async function loadGenes(given: string | readonly Gene[], log: Log): Promise<readonly Gene[]> {
  const genes = typeof given === 'string' ? await readGeneFile(given, log) : checkGenes(given);
  const chromosomes = new Set(genes.map(({ chrom }) => String(chrom)));
  const warning = speciesWarning(typeof given === 'string' ? given : 'The list of genes', chromosomes);
  if (warning) log.warn(warning);
  return genes;
}

function checkGenes(genes: readonly Gene[]): readonly Gene[] {
  const isWhole = ({ name, chrom, start, end }: Gene): boolean =>
    typeof name === 'string' && chrom !== undefined && Number.isInteger(start) && Number.isInteger(end) && start <= end;
  const wrong = genes.findIndex((gene) => !isWhole(gene));
  if (wrong >= 0) throw new InputError(`genes[${wrong}] needs a name, a chrom, and whole numbers start <= end.`);
  return genes;
}

function isCollection(sets: NamedLists | SetCollection): sets is SetCollection {
  return typeof (sets as SetCollection).setsOf === 'function';
}

function fill<T>(target: T, lists: NamedLists, add: (target: T, name: string, members: string[]) => void): T {
  for (const [name, members] of lists instanceof Map ? lists : Object.entries(lists)) {
    if (!Array.isArray(members)) throw new InputError(`The members of ${name} must be an array of names.`);
    add(target, String(name), members.map(String));
  }
  return target;
}

async function loadPathways(pathways: string | NamedLists, genes: SetCollection, log: Log): Promise<SetCollection> {
  const sets = new PathwaySets(genes, genes.aliases ?? []);
  if (typeof pathways === 'string') await readPathwayFile(pathways, sets, log);
  else fill(sets, pathways, (target, name, members) => target.add(name, members));
  return sets.seal(typeof pathways === 'string' ? pathways : 'The list of pathways', log);
}

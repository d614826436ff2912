import { InputError } from '../errors.js';
import type { VariantTable } from '../genotypes/chunk.js';
import type { Log } from '../log.js';
import { listSome } from '../tables/column-names.js';
import { identifierKey } from '../tables/identifiers.js';
import { detach } from '../tables/lines.js';
import { bareEnsemblId } from './files/gene-names.js';
import { enrol, type SetCollection, type SetDefinition, type UnmatchedMembers } from './set-collection.js';
import { NO_SETS, UNMATCHED_EXAMPLES, unite } from './set-lists.js';
import type { VariantNames } from './variant-names.js';

/** Without letter case, and without the version of an Ensembl ID. */
export function looseGeneName(name: string): string {
  return bareEnsemblId(identifierKey(name).normalize('NFKC').toUpperCase().replace(/\.$/, ''));
}

/** Sets that are unions of genes. It holds each gene's pathways, and nothing for each variant. */
export class PathwaySets implements SetCollection {
  readonly definitions: SetDefinition[] = [];
  private readonly places = new Map<string, number>();
  private readonly exactNames: ReadonlyMap<string, number>;
  private readonly looseNames = new Map<string, number[]>();
  private readonly pathwaysOfGene: number[][];
  private readonly unknownGenes = new Set<string>();
  private readonly knownGenes = new Set<string>();
  private homes: (string[] | undefined)[] | undefined;
  private lastGenes = NO_SETS;
  private lastAnswer = NO_SETS;

  constructor(
    readonly genes: SetCollection,
    aliases: readonly (readonly [string, number])[],
  ) {
    const names = genes.definitions.map(({ name }, gene) => [name, gene] as const);
    this.exactNames = new Map(names);
    for (const [name, gene] of [...names, ...aliases]) {
      const key = looseGeneName(name);
      this.looseNames.set(key, [...unite(this.looseNames.get(key) ?? NO_SETS, [gene])]);
    }
    this.pathwaysOfGene = names.map(() => []);
  }

  /** A pathway listed twice is the union. Every `add` comes before `seal`. */
  add(name: string, members: Iterable<string>): void {
    let pathway = this.places.get(name);
    if (pathway === undefined) {
      pathway = this.definitions.push({ name: detach(name) }) - 1;
      this.places.set(this.definitions[pathway].name, pathway);
    }
    for (const member of members) {
      const exact = this.exactNames.get(member);
      const genes = exact === undefined ? (this.looseNames.get(looseGeneName(member)) ?? NO_SETS) : [exact];
      const tally = genes.length === 0 ? this.unknownGenes : this.knownGenes;
      if (!tally.has(member)) tally.add(detach(member));
      for (const gene of genes) this.pathwaysOfGene[gene].push(pathway);
    }
  }

  get names(): VariantNames | undefined {
    return this.genes.names;
  }

  knows(gene: string): boolean {
    return this.exactNames.has(gene) || this.looseNames.has(looseGeneName(gene));
  }

  /** `source` names the pathways in messages. */
  seal(source: string, log: Log): this {
    for (const [gene, pathways] of this.pathwaysOfGene.entries()) {
      this.pathwaysOfGene[gene] = pathways.sort((a, b) => a - b).filter((pathway, at) => pathway !== pathways[at - 1]);
    }
    const { listed, count, examples } = this.unmatched();
    if (listed > 0 && count === listed) {
      const known = this.genes.definitions.slice(0, 3).map(({ name }) => name);
      throw new InputError(
        `${source}: none of its genes (${listSome(examples)}) is among the genes given (${listSome(known)}). ` +
          'Use the same kind of name, symbols or IDs, in both.',
      );
    }
    const lacking =
      count === 0 ? '' : ` Not among them: ${examples.slice(0, 3).join(', ')}${count > 3 ? ', ...' : '.'}`;
    log.info(
      `${source}: ${this.definitions.length} pathways; ${listed - count} of their ${listed} genes are among the genes given.${lacking}`,
    );
    return this;
  }

  setsOf(variants: VariantTable, row: number): readonly number[] {
    return this.pathwaysOf(this.genes.setsOf(variants, row));
  }

  enrol(variants: VariantTable, row: number): readonly number[] {
    return this.pathwaysOf(enrol(this.genes, variants, row));
  }

  chromosomesOf(pathway: number): readonly string[] | undefined {
    this.homes ??= this.findHomes();
    return this.homes[pathway];
  }

  private findHomes(): (string[] | undefined)[] {
    const homes: (Set<string> | undefined)[] = this.definitions.map(() => new Set());
    for (const [gene, pathways] of this.pathwaysOfGene.entries()) {
      const own = this.genes.chromosomesOf?.(gene);
      for (const pathway of pathways) {
        if (own === undefined) homes[pathway] = undefined;
        else for (const key of own) homes[pathway]?.add(key);
      }
    }
    return homes.map((keys) => (keys?.size ? [...keys] : undefined));
  }

  pathwaysOf(genes: readonly number[]): readonly number[] {
    if (genes !== this.lastGenes) {
      this.lastGenes = genes;
      this.lastAnswer = NO_SETS;
      for (const gene of genes) this.lastAnswer = unite(this.lastAnswer, this.pathwaysOfGene[gene]);
    }
    return this.lastAnswer;
  }

  holds(pathway: number, gene: number): boolean {
    return this.pathwaysOfGene[gene].includes(pathway);
  }

  absentCount(): number {
    return 0;
  }

  unmatched(): UnmatchedMembers {
    const count = this.unknownGenes.size;
    return {
      kind: 'genes',
      listed: this.knownGenes.size + count,
      count,
      examples: [...this.unknownGenes].slice(0, UNMATCHED_EXAMPLES),
    };
  }
}

import { InputError } from '../../errors.js';
import { decodeGenotypes } from '../../formats/decode-genotypes.js';
import { chromosomeKey } from '../../genotypes/chromosome.js';
import { countVariants, type Genotypes, takeGenotypes } from '../../genotypes/chunk.js';
import { checkInteger, checkRange } from '../../option-checks.js';
import { unsplit } from '../../study/splits.js';
import { buildLayout, type Layout } from '../model/layout.js';
import type { GenotypeKind, Study } from '../model/study.js';
import { PRUNED, USED } from '../model/variant-state.js';
import type { Runtime } from '../run/runtime.js';
import { kindWith } from '../score/first-reading.js';
import { applyStates, type FilteredChunk } from '../score/scored-chunk.js';
import type { FilterOptions } from './filter-options.js';
import { inheritanceOf, needsSex } from './sex-chromosomes.js';

const DEFAULT_WINDOW = 50;

export function filtersSingly({ maf, maxMaf, maxMissing, hwe }: FilterOptions): boolean {
  return [maf, maxMaf, maxMissing, hwe].some((limit) => limit !== undefined);
}

export function checkFilters(options: FilterOptions, countsAlleles: boolean): void {
  const { maf = 0, maxMaf = 0.5, maxMissing = 1, hwe = 0, prune = 1, pruneWindow = DEFAULT_WINDOW } = options;
  checkRange('--maf', maf, 0, 0.5);
  checkRange('--max-maf', maxMaf, maf, 0.5);
  checkRange('--max-missing', maxMissing, 0, 1);
  checkRange('--hwe', hwe, 0, 1);
  checkRange('--prune', prune, 0, 1);
  checkInteger('--prune-window', pruneWindow, 2, 500);
  if (!countsAlleles && (options.maf ?? options.maxMaf ?? options.hwe) !== undefined) {
    throw new InputError(
      '--maf, --max-maf and --hwe need allele counts, but these genotypes hold other values. Leave them out.',
    );
  }
}

function plainLayout(samples: Int32Array): Layout {
  const ones = new Float64Array(samples.length).fill(1);
  const fits = [{ mean: ones, residuals: ones, weights: ones }];
  return buildLayout(
    { family: 'gaussian', samples, design: { rank: 1, values: ones }, fits },
    unsplit(samples.length),
    0,
  );
}

/** The samples to count over: a layout for each group of traits, shared where groups have the same samples. */
interface Populations {
  readonly kind: GenotypeKind;
  readonly layouts: readonly Layout[];
}

async function findPopulations(study: Study | undefined, genotypes: Genotypes): Promise<Populations> {
  if (study) {
    const bySamples = new Map<Int32Array, Layout>();
    const layouts = study.groups.map(({ traits: [{ samples }] }) => {
      if (!bySamples.has(samples)) bySamples.set(samples, plainLayout(samples));
      return bySamples.get(samples) as Layout;
    });
    return { kind: study.kind, layouts };
  }
  const { sampleCount } = await decodeGenotypes(takeGenotypes(genotypes, [0]));
  const everyone = new Int32Array(sampleCount).map((_, sample) => sample);
  return {
    kind: { sampleCount, encoding: 'float64', countsAlleles: true, decodeBytes: 0 },
    layouts: [plainLayout(everyone)],
  };
}

/** The last variants that passed the other filters: the start of the next chunk's first windows. */
interface Trail {
  genotypes: Genotypes[];
  chromosomes: string[];
  kept: boolean[];
}

function lastVariants(parts: readonly Genotypes[], count: number): Genotypes[] {
  const last: Genotypes[] = [];
  for (let at = parts.length - 1, left = count; at >= 0 && left > 0; at--) {
    const size = countVariants(parts[at]);
    const taken = Math.min(size, left);
    if (taken > 0)
      last.unshift(
        takeGenotypes(
          parts[at],
          Array.from({ length: taken }, (_, row) => size - taken + row),
        ),
      );
    left -= taken;
  }
  return last;
}

/** A chunk whose variants' links to earlier ones are known. */
export interface LinkedChunk {
  readonly chunk: FilteredChunk;
  readonly links: ReadonlyMap<Layout, { readonly rows: readonly number[]; readonly linked: readonly number[][] }>;
}

/** The filters that need genotypes, for one pass over a stream. */
export class GenotypeFilters {
  private populations: Promise<Populations> | undefined;
  private layouts: readonly Layout[] = [];
  private readonly trails = new Map<Layout, Trail>();
  private readonly window: number;

  constructor(
    private readonly options: FilterOptions,
    private readonly study: Study | undefined,
    private readonly runtime: Runtime,
  ) {
    this.window = options.pruneWindow ?? DEFAULT_WINDOW;
  }

  async filter(chunk: FilteredChunk): Promise<FilteredChunk> {
    const { variants, genotypes } = chunk;
    if (variants.index.length === 0) return chunk;
    const { maf, maxMaf, maxMissing, hwe } = this.options;
    const inheritance = Uint8Array.from(variants.chrom, (name, row) => inheritanceOf(name, variants.pos[row]));
    const sexes = inheritance.some(needsSex) ? await this.study?.sexes?.() : undefined;
    const job = {
      genotypes: [genotypes],
      workBytes: this.runtime.plan.workBytes,
      limits: { maf, maxMaf, maxMissing, hwe },
      inheritance,
      sexes,
    };
    const states = await this.byLayout(genotypes, (layout, kind) =>
      this.runtime.run('filter', { ...job, kind, layout }),
    );
    const earlier = (group: number, row: number): number => chunk.filtered?.[group][row] ?? USED;
    const byGroup = this.layouts.map((layout, group) =>
      (states.get(layout) as Uint8Array).map((state, row) => earlier(group, row) || state),
    );
    return applyStates(chunk, byGroup);
  }

  /** Chunks must come in order, but need not wait for one another. */
  async link(chunk: FilteredChunk): Promise<LinkedChunk> {
    if (chunk.variants.index.length === 0) return { chunk, links: new Map() };
    const links = await this.byLayout(chunk.genotypes, async (layout, kind) => {
      const filtered = chunk.filtered?.[this.layouts.indexOf(layout)];
      const rows = [...chunk.variants.index.keys()].filter((row) => (filtered?.[row] ?? USED) === USED);
      const trail = this.trailOf(layout);
      const genotypes = [...trail.genotypes, takeGenotypes(chunk.genotypes, rows)];
      trail.genotypes = lastVariants(genotypes, this.window - 1);
      const { workBytes } = this.runtime.plan;
      const threshold = this.options.prune as number;
      const linked = await this.runtime.run('link', {
        genotypes,
        kind,
        layout,
        workBytes,
        threshold,
        window: this.window,
      });
      return { rows, linked: linked.slice(linked.length - rows.length) };
    });
    return { chunk, links };
  }

  /** Drops each variant that is linked to a kept one before it on its chromosome. Chunks must come in order. */
  prune({ chunk, links }: LinkedChunk): FilteredChunk {
    if (links.size === 0) return chunk;
    const states = new Map<Layout, Uint8Array>();
    for (const [layout, { rows, linked }] of links) {
      const own = chunk.filtered?.[this.layouts.indexOf(layout)].slice() ?? new Uint8Array(chunk.variants.index.length);
      const trail = this.trailOf(layout);
      const { kept, chromosomes } = trail;
      rows.forEach((row, at) => {
        const chromosome = chromosomeKey(chunk.variants.chrom[row]);
        const pruned = linked[at].some(
          (back) => kept[kept.length - back] && chromosomes[kept.length - back] === chromosome,
        );
        if (pruned) own[row] = PRUNED;
        kept.push(!pruned);
        chromosomes.push(chromosome);
      });
      trail.kept = kept.slice(-this.window);
      trail.chromosomes = chromosomes.slice(-this.window);
      states.set(layout, own);
    }
    return applyStates(
      chunk,
      this.layouts.map((layout) => states.get(layout) as Uint8Array),
    );
  }

  private trailOf(layout: Layout): Trail {
    if (!this.trails.has(layout)) this.trails.set(layout, { genotypes: [], chromosomes: [], kept: [] });
    return this.trails.get(layout) as Trail;
  }

  private async byLayout<Result>(
    genotypes: Genotypes,
    work: (layout: Layout, kind: GenotypeKind) => Promise<Result>,
  ): Promise<Map<Layout, Result>> {
    this.populations ??= findPopulations(this.study, genotypes);
    const { kind: declared, layouts } = await this.populations;
    const kind = kindWith(declared, [genotypes]);
    this.layouts = layouts;
    return new Map(
      await Promise.all([...new Set(layouts)].map(async (layout) => [layout, await work(layout, kind)] as const)),
    );
  }
}

import type { GroupModel } from '../model/group-model.js';
import type { Layout } from '../model/layout.js';
import type { GroupOutline } from '../model/outline.js';
import type { Study } from '../model/study.js';

// Scoring finds every variant's record in every subsample. Tests need those of the whole sample and of the test halves, so
// they are kept while memory allows, and otherwise summed again to the same bits.

/** For one layout: by variant, its record in the whole sample and then in each test half. */
export type LayoutRecords = Float64Array;

/** The doubles that one variant takes in `LayoutRecords`. */
export const keptLength = ({ splitCount, shapes }: Pick<Layout, 'splitCount' | 'shapes'>): number =>
  (1 + splitCount) * shapes.record;

/** Where a subsample's record starts among its variant's. */
export const keptOffset = ({ shapes }: Layout, subsample: number): number => (subsample / 2) * shapes.record;

export const allocateRecords = ({ layouts }: GroupModel, count: number): LayoutRecords[] =>
  layouts.map((layout) => new Float64Array(count * keptLength(layout)));

export function keptBytesPerVariant(outlines: readonly GroupOutline[]): number {
  let doubles = 0;
  for (const { layouts, shapes } of outlines)
    for (const { splitCount } of layouts) doubles += keptLength({ splitCount, shapes });
  return 8 * doubles;
}

/** Which null models some records were summed under. Models can be dropped and fitted again, to the same bits. */
export interface ModelName {
  readonly study: Study;
  /** Undefined where one model serves every chromosome. */
  readonly chromosome: string | undefined;
}

export const nameModels = (study: Study, chromosome: string): ModelName => ({
  study,
  chromosome: study.leavesOutChromosomes ? chromosome : undefined,
});

const sameModels = (a: ModelName, b: ModelName): boolean => a.study === b.study && a.chromosome === b.chromosome;

/** Records between operators. They name their own variants and models, so that no step between can misalign them. */
export interface KeptRecords {
  readonly models: ModelName;
  /** Each variant's `index`, rising. */
  readonly index: Float64Array;
  /** By group, then by layout. */
  readonly values: readonly (readonly LayoutRecords[])[];
}

export function keptBytes(kept: KeptRecords | undefined): number {
  return kept?.values.flat().reduce((total, records) => total + records.byteLength, 0) ?? 0;
}

/** The values, if they are those of these variants under these models. */
export function recordsFor(
  kept: KeptRecords | undefined,
  models: ModelName,
  index: Float64Array,
): KeptRecords['values'] | undefined {
  return kept?.index === index && sameModels(kept.models, models) ? kept.values : undefined;
}

interface Stretch {
  readonly chunk: KeptRecords;
  readonly first: number;
  count: number;
}

/** The records of the latest chunks, which is where a set that has just ended mostly lies. */
export class RecentRecords {
  private readonly chunks: KeptRecords[] = [];
  private bytes = 0;

  constructor(private readonly mostBytes: number) {}

  add(chunk: KeptRecords | undefined): void {
    if (!chunk) return;
    const { chunks } = this;
    chunks.push(chunk);
    this.bytes += keptBytes(chunk);
    while (chunks.length > 0 && (this.bytes > this.mostBytes || !sameModels(chunks[0].models, chunk.models)))
      this.bytes -= keptBytes(chunks.shift());
  }

  /** The records of these rising variants, or undefined unless all are here. */
  take(index: Float64Array): KeptRecords | undefined {
    const stretches = this.locate(index);
    if (!stretches?.length) return undefined;
    const [{ chunk: sample }] = stretches;
    const gather = (model: number, layout: number): LayoutRecords => {
      const length = sample.values[model][layout].length / sample.index.length;
      const records = new Float64Array(length * index.length);
      let at = 0;
      for (const { chunk, first, count } of stretches) {
        records.set(chunk.values[model][layout].subarray(first * length, (first + count) * length), at);
        at += count * length;
      }
      return records;
    };
    const values = sample.values.map((layouts, model) => layouts.map((_, layout) => gather(model, layout)));
    return { models: sample.models, index, values };
  }

  private locate(index: Float64Array): Stretch[] | undefined {
    const stretches: Stretch[] = [];
    let found = 0;
    for (const chunk of this.chunks) {
      if (chunk.index[chunk.index.length - 1] < index[found]) continue;
      let stretch: Stretch | undefined;
      for (let row = 0; row < chunk.index.length && chunk.index[row] <= index[found]; row++) {
        if (chunk.index[row] < index[found]) continue;
        if (stretch && stretch.first + stretch.count === row) stretch.count++;
        else {
          stretch = { chunk, first: row, count: 1 };
          stretches.push(stretch);
        }
        if (++found === index.length) return stretches;
      }
    }
    return undefined;
  }
}

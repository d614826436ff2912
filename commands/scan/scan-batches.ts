import { statSync } from 'node:fs';
import { concatMap, defer, EMPTY, from, type Observable } from 'rxjs';
import type { StudyTraits, TraitRange } from '../../src/engine/model/load-study.js';
import { resolveSettings } from '../../src/engine/model/settings.js';
import type { Study } from '../../src/engine/model/study.js';
import { fitsMemory, totalBytes } from '../../src/engine/run/memory-plan.js';
import { Runtime } from '../../src/engine/run/runtime.js';
import { matrixTestsOf, type ScanSizes } from '../../src/engine/run/scan-needs.js';
import { planBatches, planOneBatch } from '../../src/engine/run/trait-batches.js';
import { InputError } from '../../src/errors.js';
import type { GenotypeSource } from '../../src/genotypes/source.js';
import type { Log } from '../../src/log.js';
import { collectGarbage } from '../../src/resources/garbage.js';
import { formatBytes } from '../../src/resources/sizes.js';
import type { ScanOptions } from './scan-options.js';

/**
 * The memory for fits that wait for the plan. Those beyond it are made again in their batch. Freed fits seldom go back to
 * the system, so it is less where a large matrix may make the batches small.
 */
export const heldFitBytes = (options: ScanOptions): number =>
  totalBytes(options) / (matrixTestsOf(resolveSettings(options)).length > 0 ? 24 : 6);

/** What keeps a scan from reading its genotypes once for each batch, if anything does. */
export function whyOneReading({ geno }: ScanOptions, source: GenotypeSource): string | undefined {
  const isPipe = (path: string): boolean =>
    path === '-' || statSync(path, { throwIfNoEntry: false })?.isFIFO() === true;
  const isPath = typeof geno === 'string' || Array.isArray(geno);
  const readsOnce = isPath ? ([geno].flat() as string[]).some(isPipe) : !source.fetch;
  return readsOnce ? `${source.name} can be read only once. Convert it to a file first` : undefined;
}

/** A scan's traits, in as many readings of the genotypes as the memory demands. It holds one batch's study at a time. */
export class ScanBatches {
  private latest: { readonly range: TraitRange; readonly study: Study } | undefined;

  private constructor(
    readonly ranges: readonly TraitRange[],
    readonly runtime: Runtime,
    first: Study,
    /** Absent where one batch has every trait, so that their table is let go. */
    private readonly traits: StudyTraits | undefined,
  ) {
    this.latest = { range: ranges[0], study: first };
  }

  /** Plans the memory. `whyWhole` is the reason, where the traits cannot be divided. */
  static async plan(
    traits: StudyTraits,
    sizes: ScanSizes,
    options: ScanOptions,
    whyWhole: string | undefined,
    log: Log,
  ): Promise<ScanBatches> {
    const count = traits.traitNames.length;
    const divided = whyWhole === undefined && !traits.gwas;
    const { batches, needs, fitBytes } = (divided ? planBatches : planOneBatch)(traits, sizes, options);
    const unfitted = { ...needs, sharedBytes: needs.sharedBytes + Math.max(0, fitBytes - traits.heldBytes) };
    if (whyWhole && !fitsMemory(options, unfitted) && planBatches(traits, sizes, options).batches.length > 1) {
      throw new InputError(
        `--memory ${formatBytes(totalBytes(options))} is too little for ${count} traits at once, and they cannot go in batches: ` +
          `${whyWhole}, or name fewer with --trait, or give more --memory.`,
      );
    }
    const first = await traits.studyOf(batches[0]);
    if (batches.length === 1) return new ScanBatches(batches, new Runtime(options, needs), first, undefined);
    collectGarbage();
    const runtime = new Runtime(options, needs);
    log.info(
      `The ${count} traits go in ${batches.length} batches, each with its own reading of the genotypes. More --memory makes them fewer.`,
    );
    return new ScanBatches(batches, runtime, first, traits);
  }

  async studyOf(range: TraitRange): Promise<Study> {
    if (this.latest?.range === range) return this.latest.study;
    this.latest = undefined;
    await this.runtime.rest();
    collectGarbage();
    const study = await (this.traits as StudyTraits).studyOf(range);
    this.latest = { range, study };
    return study;
  }

  /** Runs a pipeline for each batch in turn that `isWanted` when its turn comes. The first always is. */
  each<Item>(
    run: (study: Study, range: TraitRange) => Observable<Item>,
    isWanted: (range: TraitRange) => boolean = () => true,
  ): Observable<Item> {
    const start = (range: TraitRange): Observable<Item> => {
      if (range.first > 0 && !isWanted(range)) return EMPTY;
      if (this.latest?.range === range) return run(this.latest.study, range);
      return from(this.studyOf(range)).pipe(concatMap((study) => run(study, range)));
    };
    return defer(() => from(this.ranges).pipe(concatMap(start)));
  }

  /** Lets go of the fits, so that the writers can use their memory. */
  release(): void {
    if (!this.traits || !this.latest) return;
    this.latest = undefined;
    collectGarbage();
  }
}

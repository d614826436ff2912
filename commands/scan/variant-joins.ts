import type { VariantRules } from '../../src/engine/filter/variant-rules.js';
import { type VariantTable, variantName } from '../../src/genotypes/chunk.js';
import type { GenotypeSource } from '../../src/genotypes/source.js';
import type { Log } from '../../src/log.js';
import { NameCheck } from '../../src/sets/name-check.js';
import type { SetCollection, VariantWeights } from '../../src/sets/set-collection.js';
import { Examples } from '../../src/tables/examples.js';
import type { ScanOptions } from './scan-options.js';

/** What a scan's files of variants have in common with its genotypes, and what not. */
export class VariantJoins {
  readonly unweighted = new Examples();
  private readonly unplaced = new Examples();
  private readonly checks: NameCheck[];

  constructor(
    private readonly options: ScanOptions,
    sets: SetCollection,
    weights: VariantWeights | undefined,
    { lists }: VariantRules,
  ) {
    const files = [
      [typeof options.sets === 'string' ? options.sets : 'The sets', sets.names, false],
      [options.weights, weights?.names, false],
      [options.extract, lists.extract?.names, true],
      [options.exclude, lists.exclude?.names, true],
    ] as const;
    this.checks = files.flatMap(([file, names, countsAll]) =>
      names ? [new NameCheck(String(file), names, countsAll)] : [],
    );
  }

  /** A .bim does not say which allele is the reference, so an indel matches in either order unless it has both. */
  async settleIndels(source: GenotypeSource, log: Log): Promise<void> {
    const checks = this.checks.filter(({ names }) => names.hasIndels);
    if (checks.length === 0 || !source.variants || !/\bbed\b/i.test(source.format)) return;
    for await (const variants of source.variants({ chunkSize: 4096 })) {
      this.options.signal?.throwIfAborted();
      for (const check of checks) check.see(variants);
    }
    for (const check of checks) check.acceptReversed(log);
  }

  see(variants: VariantTable): void {
    for (const check of this.checks) check.see(variants);
  }

  /** Whether a variant is in no set only for want of a position. */
  countIfUnplaced(variants: VariantTable, row: number): boolean {
    const { genes, tile } = this.options;
    if ((genes ?? tile) === undefined || (variants.pos[row] > 0 && !/^[0.]$/.test(variants.chrom[row]))) return false;
    this.unplaced.add(variantName(variants, row));
    return true;
  }

  report(log: Log): void {
    const { unplaced, options } = this;
    if (unplaced.count > 0)
      log.warn(
        `${unplaced.count} variants have no position and so are in no gene or tile, ${unplaced}. To test them, list them in --sets.`,
      );
    for (const check of this.checks) {
      check.warnOfReversed(log);
      // Under --chr, a reader may pass over the other chromosomes.
      if (options.chr === undefined) check.reportUnmatched(log);
    }
  }
}

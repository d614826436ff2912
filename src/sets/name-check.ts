import type { VariantTable } from '../genotypes/chunk.js';
import type { Log } from '../log.js';
import { listSome } from '../tables/column-names.js';
import type { VariantNames } from './variant-names.js';

/** Follows which of one file's names the data hold, and which indels they hold only with the alleles reversed. */
export class NameCheck {
  private readonly isMatched: Uint8Array;
  private readonly reversed = new Set<number>();

  /** Unless `countsAll`, only indels are looked at. */
  constructor(
    private readonly file: string,
    readonly names: VariantNames,
    private readonly countsAll = false,
  ) {
    this.isMatched = new Uint8Array(names.size);
  }

  see(variants: VariantTable): void {
    const { names, countsAll } = this;
    if (!countsAll && !names.hasIndels) return;
    for (let row = 0; row < variants.pos.length; row++) {
      if (!countsAll && variants.ref[row].length === variants.alt[row].length) continue;
      const ids = names.match(variants, row);
      for (const id of ids) this.isMatched[id] = 1;
      const other = ids.length === 0 ? names.findReversed(variants, row) : -1;
      if (other >= 0) this.reversed.add(other);
    }
  }

  /** For data that do not say which allele is the reference, once all of them were seen. */
  acceptReversed(log: Log): void {
    const ids = this.onlyReversed();
    if (ids.length === 0) return;
    this.names.acceptReversed(ids);
    this.reversed.clear();
    log.info(`${this.file}: ${ids.length} indels match with their alleles in the other order (${this.some(ids)}).`);
  }

  warnOfReversed(log: Log): void {
    const ids = this.onlyReversed();
    if (ids.length === 0) return;
    log.warn(
      `${this.file}: ${ids.length} indels are in the data only with their alleles in the other order (${this.some(ids)}), and ` +
        'do not match, since A>AT and AT>A differ. If they are the same variants, put the reference allele first in both files.',
    );
  }

  reportUnmatched(log: Log): void {
    const ids = [...this.isMatched.keys()].filter((id) => !this.isMatched[id]);
    if (!this.countsAll || ids.length === 0) return;
    const message = `${this.file}: ${ids.length} of its ${this.names.size} variants are not in the genotypes (${this.some(ids)}).`;
    if (ids.length === this.names.size) log.warn(`${message} Check that both files name variants alike.`);
    else log.info(message);
  }

  private onlyReversed(): number[] {
    return [...this.reversed].filter((id) => !this.isMatched[id]);
  }

  private some(ids: readonly number[]): string {
    const shown = listSome(ids.slice(0, 3).map((id) => this.names.nameOf(id)));
    return ids.length > 3 ? `${shown}, ...` : shown;
  }
}

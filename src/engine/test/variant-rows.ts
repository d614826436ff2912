import type { Row } from '../../results/table.js';
import { isRare, RARE_REF, USED } from '../model/variant-state.js';
import type { ScreenedTrait, TestedSet, TestedTrait, VariantLabel } from '../screen/set-stages.js';

const TOP_VARIANTS = 10;

/** One trait's view of a set's rows. The row after the last is that of the merged rare variants. */
export class VariantRows {
  readonly mergedRow: number;
  /** A merged variant of one member is that member. */
  private readonly soleMember: number;

  constructor(
    private readonly set: TestedSet,
    private readonly screened: ScreenedTrait,
  ) {
    this.mergedRow = set.keys.index.length;
    this.soleMember = this.screened.counts.collapsed === 1 ? this.screened.states.findIndex(isRare) : -1;
  }

  nameOf(row: number): string | null {
    const merged = row === this.mergedRow ? `collapsed:${this.screened.counts.collapsed}` : null;
    return this.labelOf(row)?.name ?? merged;
  }

  /** Strongest first: the variants that splits selected or, with no splits, all by their own scores. */
  rows(tested: TestedTrait, trait: string, bySplits: boolean, all: boolean): Row[] {
    const { times, weightSums } = tested.usage;
    const { z, states } = this.screened;
    // The merged variant counts minor alleles, and every other row the allele `alt`.
    const signOf = (row: number): number => (row === this.mergedRow && states[this.soleMember] === RARE_REF ? -1 : 1);
    const zOf = (row: number): number => (row === this.mergedRow ? (tested.mergedZ as number) : z[row]);
    const strength = (row: number): number => Math.fround(Math.abs(bySplits ? weightSums[row] : zOf(row)));
    const ranked: number[] = [];
    for (let row = 0; row < times.length; row++)
      if (bySplits ? times[row] > 0 : row === this.mergedRow || states[row] === USED) ranked.push(row);
    ranked.sort((a, b) => strength(b) - strength(a) || a - b);
    return (all ? ranked : ranked.slice(0, TOP_VARIANTS)).map((row) => {
      const label = this.labelOf(row);
      return {
        set: this.set.name,
        trait,
        variant: this.nameOf(row),
        chrom: label?.chrom ?? null,
        pos: label?.pos || null,
        ref: label?.ref ?? null,
        alt: label?.alt ?? null,
        times_selected: bySplits ? times[row] : null,
        mean_weight: bySplits ? (signOf(row) * weightSums[row]) / times[row] : null,
        z: signOf(row) * zOf(row),
      };
    });
  }

  private labelOf(row: number): VariantLabel | undefined {
    return this.set.labels.get(row === this.mergedRow ? this.soleMember : row);
  }
}

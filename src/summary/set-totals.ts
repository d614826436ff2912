import { placeKey } from '../genotypes/chromosome.js';
import { type VariantTable, variantName } from '../genotypes/chunk.js';
import { type Column, pCells, type Row } from '../results/table.js';
import { enrol, type SetCollection, type SetDefinition, type VariantWeights } from '../sets/set-collection.js';
import { CauchyStream } from '../stats/tails/cauchy-stream.js';
import { detach } from '../tables/lines.js';
import type { PValueBatch } from './pvalue-file.js';

export type CombinedRow = Row & {
  readonly set: string;
  readonly chrom: string | null;
  readonly start: number | null;
  readonly end: number | null;
  /** The p-values that were combined. */
  readonly n_variants: number;
  readonly p_cct: number | null;
  readonly mlog10p_cct: number | null;
  /** The variant with the least p. */
  readonly lead_variant: string | null;
  /** `ok`, or why p is missing. */
  readonly status: string;
};

export const COMBINED_COLUMNS: readonly Column[] = [
  { name: 'set', type: 'text' },
  { name: 'chrom', type: 'text' },
  { name: 'start', type: 'integer' },
  { name: 'end', type: 'integer' },
  { name: 'n_variants', type: 'integer' },
  { name: 'p_cct', type: 'p' },
  { name: 'mlog10p_cct', type: 'real' },
  { name: 'lead_variant', type: 'text' },
  { name: 'status', type: 'text' },
];

class SetTotal {
  readonly sum = new CauchyStream();
  /** Null once the set spans chromosomes. */
  chrom: string | null | undefined;
  start = Number.POSITIVE_INFINITY;
  end = 0;
  leadLogP = Number.POSITIVE_INFINITY;
  lead: string | null = null;

  add(variants: VariantTable, row: number, logP: number, weight: number): void {
    if (weight === 0) return;
    this.sum.add(logP, weight);
    if (logP < this.leadLogP) [this.leadLogP, this.lead] = [logP, detach(variantName(variants, row))];
    const chrom = variants.chrom[row];
    if (this.chrom === null || chrom === '.') return;
    this.chrom ??= detach(chrom);
    if (chrom !== this.chrom && placeKey(chrom) !== placeKey(this.chrom)) this.chrom = null;
    if (variants.pos[row] > 0) this.start = Math.min(this.start, variants.pos[row]);
    this.end = Math.max(this.end, variants.pos[row]);
  }
}

/** Each set's running Cauchy combination. It holds nothing for a variant once that is added. */
export class SetTotals {
  used = 0;
  inNoSet = 0;
  withoutWeight = 0;
  zeroWeight = 0;
  /** Whether any variant had a chromosome and a position. */
  sawPositions = false;
  private readonly totals: (SetTotal | undefined)[] = [];

  constructor(
    private readonly sets: SetCollection,
    private readonly weights: VariantWeights | undefined,
  ) {}

  add({ variants, logP }: PValueBatch): void {
    this.sawPositions ||= variants.pos.some((pos) => pos > 0);
    for (let row = 0; row < logP.length; row++) {
      const sets = enrol(this.sets, variants, row);
      if (sets.length === 0) {
        this.inNoSet++;
        continue;
      }
      const weight = this.weights ? this.weights(variants, row) : 1;
      if (weight === undefined) this.withoutWeight++;
      else if (weight === 0) this.zeroWeight++;
      else this.used++;
      while (this.totals.length < this.sets.definitions.length) this.totals.push(undefined);
      for (const set of sets) {
        this.totals[set] ??= new SetTotal();
        this.totals[set].add(variants, row, logP[row], weight ?? 0);
      }
    }
  }

  /** One for every set, in the order of their definitions. */
  rows(): CombinedRow[] {
    return this.sets.definitions.map((definition, set) => combinedRow(definition, this.totals[set]));
  }
}

function combinedRow({ name, region }: SetDefinition, total: SetTotal | undefined): CombinedRow {
  const span = total?.chrom && total.end > 0 ? total : undefined;
  const count = total?.sum.count ?? 0;
  const { p_cct, mlog10p_cct } = pCells('cct', total?.sum.logP());
  return {
    set: name,
    chrom: region?.chrom ?? total?.chrom ?? null,
    start: (region ?? span)?.start ?? null,
    end: (region ?? span)?.end ?? null,
    n_variants: count,
    p_cct,
    mlog10p_cct,
    lead_variant: total?.lead ?? null,
    status: count > 0 ? 'ok' : total ? 'no variant has a weight above 0' : 'no variants',
  };
}

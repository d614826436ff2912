import { placeKey } from '../genotypes/chromosome.js';
import { type VariantTable, variantName } from '../genotypes/chunk.js';
import { type Column, pCells, type Row } from '../results/table.js';
import { enrol, type SetCollection, type SetDefinition, type VariantWeights } from '../sets/set-collection.js';
import { CauchyStream } from '../stats/tails/cauchy-stream.js';
import { Examples } from '../tables/examples.js';
import { detach } from '../tables/lines.js';
import type { PValueBatch } from './pvalue-file.js';
import { Repeats } from './repeats.js';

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

/** Each set's running Cauchy combination. Close it when the last batch is added. */
export class SetTotals {
  used = 0;
  inNoSet = 0;
  withoutWeight = 0;
  zeroWeight = 0;
  /** Variants that sets of ranges cannot place. */
  readonly unplaced = new Examples();
  /** Rows that repeat a variant with its p-value, and count once. */
  readonly repeated = new Examples();
  /** Rows that give a variant a second p-value. */
  readonly contradicting = new Examples();
  private readonly repeats = new Repeats();
  private readonly totals: (SetTotal | undefined)[] = [];

  constructor(
    private readonly sets: SetCollection,
    private readonly weights: VariantWeights | undefined,
    private readonly needsPositions: boolean,
  ) {}

  add({ variants, logP }: PValueBatch): void {
    for (let row = 0; row < logP.length; row++) {
      const sets = enrol(this.sets, variants, row);
      if (sets.length === 0) {
        if (this.needsPositions && !(variants.pos[row] > 0)) this.unplaced.add(variantName(variants, row));
        else this.inNoSet++;
        continue;
      }
      const repeat = this.repeats.add(variants, row, logP[row]);
      if (repeat === 'same') this.repeated.add(variantName(variants, row));
      else this.addToSets(sets, variants, row, logP[row]);
      // PLINK 2 gives each allele of a site a row, and lists them all in ALT.
      if (repeat === 'other' && !variants.alt[row].includes(',')) this.contradicting.add(variantName(variants, row));
    }
  }

  close(): void {
    this.repeats.close();
  }

  private addToSets(sets: readonly number[], variants: VariantTable, row: number, logP: number): void {
    const { definitions } = this.sets;
    while (this.totals.length < definitions.length) this.totals.push(undefined);
    let greatest = -1;
    for (const set of sets) {
      const weight = this.weights ? this.weights(variants, row, definitions[set].name) : 1;
      greatest = Math.max(greatest, weight ?? -1);
      this.totals[set] ??= new SetTotal();
      this.totals[set].add(variants, row, logP, weight ?? 0);
    }
    if (greatest < 0) this.withoutWeight++;
    else if (greatest === 0) this.zeroWeight++;
    else this.used++;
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

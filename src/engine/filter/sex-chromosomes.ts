// On X and Y a male has one allele, and a female has none on Y. The rules are those of PLINK 2.
import type { CarrierList, RowSink } from '../../genotypes/carriers.js';
import { chromosomeKey, mayBePseudoAutosomal } from '../../genotypes/chromosome.js';
import { MISSING_CALL } from '../../genotypes/matrix.js';
import { FEMALE, MALE } from '../../genotypes/source.js';
import { hardyWeinbergP } from '../../stats/hardy-weinberg.js';
import { hardyWeinbergXP } from '../../stats/hardy-weinberg-x.js';

/** How a variant is inherited. `X_END` is where X may be pseudo-autosomal. */
export const [DIPLOID, ON_X, X_END, ON_Y, HAPLOID] = [0, 1, 2, 3, 4];

export function inheritanceOf(chrom: string, pos: number): number {
  const key = chromosomeKey(chrom);
  if (key === 'X') return mayBePseudoAutosomal(pos) ? X_END : ON_X;
  return key === 'Y' ? ON_Y : key === 'MT' ? HAPLOID : DIPLOID;
}

export const needsSex = (inheritance: number): boolean => inheritance !== DIPLOID && inheritance !== HAPLOID;

/** What the filters judge. */
export interface VariantFigures {
  readonly missingShare: number;
  readonly minorFrequency: number;
  equilibriumP(): number;
}

class Counts {
  missing = 0;
  copies = 0;
  /** Genotypes within 0.1 of no, one and two copies. */
  readonly calls = [0, 0, 0];

  constructor(readonly size: number) {}

  add(value: number, times = 1): void {
    if (Number.isNaN(value)) this.missing += times;
    else this.copies += times * value;
    if (Math.abs(value - Math.round(value)) <= 0.1) this.calls[Math.round(value)] += times;
  }
}

function figuresOf(inheritance: number, [males, females, unknown]: readonly Counts[]): VariantFigures {
  let size = 0;
  let missing = 0;
  let alleles = 0;
  let copies = 0;
  for (const counts of inheritance === ON_Y ? [males] : [males, females, unknown]) {
    const ploidy = counts === males ? 1 : 2;
    size += counts.size;
    missing += counts.missing;
    alleles += ploidy * (counts.size - counts.missing);
    // A haploid call is stored doubled.
    copies += (ploidy * counts.copies) / 2;
  }
  const frequency = alleles > 0 ? copies / alleles : 0;
  return {
    missingShare: missing / size,
    minorFrequency: Math.min(frequency, 1 - frequency),
    equilibriumP() {
      const [[zeros, ones, twos], [withRef, maleHets, withAlt]] = [females.calls, males.calls];
      if (inheritance === ON_Y) return 1;
      if (inheritance === X_END && maleHets > 0)
        return hardyWeinbergP(ones + maleHets, zeros + withRef, twos + withAlt);
      return hardyWeinbergXP([ones, zeros, twos], [withRef, withAlt]);
    },
  };
}

const [MALES, FEMALES, UNKNOWN, LEFT_OUT] = [0, 1, 2, 3];

/** Counts each variant that it is given apart for males, females and those of unknown sex. */
export class SexTallies implements RowSink {
  readonly figures: VariantFigures[] = [];
  private readonly groups: Uint8Array;
  private readonly sizes = [0, 0, 0, 0];

  /** `inheritance` has an entry for each variant to come. */
  constructor(
    sexes: Uint8Array,
    isAnalysed: (sample: number) => boolean,
    private readonly inheritance: readonly number[],
  ) {
    this.groups = sexes.map((sex, sample) =>
      isAnalysed(sample) ? (sex === MALE ? MALES : sex === FEMALE ? FEMALES : UNKNOWN) : LEFT_OUT,
    );
    for (const group of this.groups) this.sizes[group]++;
  }

  addCalls(calls: Uint8Array): void {
    const { groups } = this;
    const found = new Int32Array(4 * this.sizes.length);
    for (let sample = 0; sample < groups.length; sample++)
      found[4 * groups[sample] + ((calls[sample >> 2] >> (2 * (sample & 3))) & 3)]++;
    this.count((counts) => {
      for (const [at, times] of found.entries())
        counts[at >> 2].add((at & 3) === MISSING_CALL ? Number.NaN : at & 3, times);
    });
  }

  addDosages(values: Float32Array | Float64Array): void {
    this.count((counts) => {
      for (let sample = 0; sample < values.length; sample++) counts[this.groups[sample]].add(values[sample]);
    });
  }

  addCarriers({ background, length, samples, values }: CarrierList): void {
    this.count((counts) => {
      const unlisted = [...this.sizes];
      for (let at = 0; at < length; at++) {
        counts[this.groups[samples[at]]].add(values[at]);
        unlisted[this.groups[samples[at]]]--;
      }
      for (const [group, times] of unlisted.entries()) counts[group].add(background, times);
    });
  }

  private count(fill: (counts: Counts[]) => void): void {
    const inheritance = this.inheritance[this.figures.length];
    const counts = this.sizes.map((size) => new Counts(size));
    fill(counts);
    this.figures.push(figuresOf(inheritance, counts));
  }
}

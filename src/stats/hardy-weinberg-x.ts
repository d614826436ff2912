/** Tables as likely as the observed one count towards p, whatever rounding makes of them. */
const TIE = 1e-7;
const NEGLIGIBLE = 1e-13;

let logFactorials = Float64Array.of(0);

function logFactorialsUpTo(count: number): Float64Array {
  if (logFactorials.length > count) return logFactorials;
  logFactorials = new Float64Array(count + 1);
  for (let k = 2; k <= count; k++) logFactorials[k] = logFactorials[k - 1] + Math.log(k);
  return logFactorials;
}

/** The law of the number of heterozygotes among `size` females with `rare` copies of their rarer allele. */
class HeterozygoteLaw {
  private readonly rare: number;
  private readonly common: number;
  private readonly constant: number;

  constructor(
    private readonly table: Float64Array,
    size: number,
    copies: number,
  ) {
    this.rare = Math.min(copies, 2 * size - copies);
    this.common = 2 * size - this.rare;
    this.constant = table[size] + table[this.rare] + table[this.common] - table[2 * size];
  }

  logOf(hets: number): number {
    const { table, rare, common } = this;
    return this.constant + hets * Math.LN2 - table[hets] - table[(rare - hets) / 2] - table[(common - hets) / 2];
  }

  /** The probability of all counts whose own is at most exp(`logBound`), as a multiple of that. */
  tails(logBound: number): number {
    const { rare } = this;
    const [first, count] = [rare % 2, Math.floor(rare / 2) + 1];
    const logAt = (step: number): number => this.logOf(first + 2 * step);
    const mode = firstWhere(0, count - 1, (step) => this.rise(first + 2 * step) <= 1);
    const upper = firstWhere(mode, count, (step) => logAt(step) <= logBound);
    const lower = firstWhere(0, mode, (step) => logAt(step) > logBound) - 1;
    let sum = 0;
    for (const [start, direction] of [
      [upper, 1],
      [lower, -1],
    ]) {
      if (start < 0 || start >= count) continue;
      let term = Math.exp(logAt(start) - logBound);
      for (let step = start; step >= 0 && step < count && term > NEGLIGIBLE; step += direction) {
        sum += term;
        term *= direction > 0 ? this.rise(first + 2 * step) : 1 / this.rise(first + 2 * step - 2);
      }
    }
    return sum;
  }

  /** The ratio of the probability of `hets` + 2 to that of `hets`. It falls as they grow. */
  private rise(hets: number): number {
    return ((this.rare - hets) * (this.common - hets)) / ((hets + 1) * (hets + 2));
  }
}

/** The first of `low` to `high` − 1 at which `holds` turns true for good, or `high`. */
function firstWhere(low: number, high: number, holds: (at: number) => boolean): number {
  if (low >= high) return low;
  const middle = (low + high) >>> 1;
  return holds(middle) ? firstWhere(low, middle, holds) : firstWhere(middle + 1, high, holds);
}

/**
 * The exact test of Hardy–Weinberg equilibrium on X (Graffelman and Weir 2016), with no mid-p. Given the allele counts,
 * a table is the males' share of an allele and the females' heterozygotes; p sums those no likelier than the observed.
 */
export function hardyWeinbergXP(
  females: readonly [hets: number, homozygotesA: number, homozygotesB: number],
  males: readonly [a: number, b: number],
): number {
  const [hets, homozygotesA, homozygotesB] = females;
  const [maleCount, size] = [males[0] + males[1], hets + homozygotesA + homozygotesB];
  const copies = males[0] + hets + 2 * homozygotesA;
  const table = logFactorialsUpTo(maleCount + 2 * size);
  const logChoose = (from: number, count: number): number => table[from] - table[count] - table[from - count];
  const logShare = (inMales: number): number =>
    logChoose(maleCount, inMales) + logChoose(2 * size, copies - inMales) - logChoose(maleCount + 2 * size, copies);
  const bound = logShare(males[0]) + new HeterozygoteLaw(table, size, copies - males[0]).logOf(hets) + TIE;
  let sum = 0;
  for (let inMales = Math.max(0, copies - 2 * size); inMales <= Math.min(maleCount, copies); inMales++) {
    const excess = logShare(inMales) - bound;
    sum += excess <= 0 ? Math.exp(excess) : new HeterozygoteLaw(table, size, copies - inMales).tails(-excess);
  }
  return Math.min(1, Math.exp(bound + Math.log(sum)));
}

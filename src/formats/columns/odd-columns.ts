/** In a table with a column per sample, tells an annotation such as DP from the samples by its values. */
export class ColumnSurvey {
  private readonly present: Float64Array;
  private readonly odd: Float64Array;

  constructor(
    private readonly columns: readonly number[],
    private readonly missingCodes: readonly number[],
    private readonly mayHoldDosages: boolean,
  ) {
    this.present = new Float64Array(columns.length);
    this.odd = new Float64Array(columns.length);
  }

  /** `at` is a place in `columns`. */
  add(at: number, values: Float64Array): void {
    let present = values.length;
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      if ((value & 3) === value && value !== 3) continue;
      if (Number.isNaN(value) || value === -9 || value === -1 || this.missingCodes.includes(value)) present--;
      else if (value < 0 || value > 2 || !this.mayHoldDosages) this.odd[at]++;
    }
    this.present[at] += present;
  }

  /**
   * The columns with values that are no allele counts, if they are the minority. A `foreign` one has them in most rows.
   * A `stray` one has them now and then, and may be a sample with a typing error.
   */
  oddColumns(): { foreign: number[]; stray: number[] } {
    const { columns, present, odd } = this;
    const foreign = columns.filter((_, at) => 2 * odd[at] > present[at]);
    const stray = columns.filter((_, at) => odd[at] > 0 && 2 * odd[at] <= present[at]);
    const few = (found: number[], others: number): number[] =>
      2 * (found.length + others) < columns.length ? found : [];
    return { foreign: few(foreign, stray.length), stray: few(stray, foreign.length) };
  }
}

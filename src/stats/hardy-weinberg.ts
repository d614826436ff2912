/** The observed table's likelihood: low enough that the mode's fits in a double whenever p does. */
const OBSERVED = 2 ** -500;
const OUT_OF_RANGE = 2 ** 620;
/** Tables as likely as the observed one count towards p, whatever rounding makes of them. */
const AS_LIKELY = OBSERVED * (1 + 1e-11);
const NEGLIGIBLE = OBSERVED * 1e-17;

/**
 * The exact two-sided test of Hardy–Weinberg equilibrium (Wigginton, Cutler and Abecasis 2005), with no mid-p: the
 * probability, given the allele counts, of a number of heterozygotes no likelier than the observed one.
 *
 * Departure: the recurrence starts at the observed table and stops where terms no longer count, so it takes about √n
 * steps and no memory. A p below the range of a double is 0.
 */
export function hardyWeinbergP(hets: number, homozygotesA: number, homozygotesB: number): number {
  let tail = OBSERVED;
  let centre = 0;

  let term = OBSERVED;
  for (let het = hets, a = homozygotesA, b = homozygotesB; term > NEGLIGIBLE; het += 2, a--, b--) {
    term *= (4 * a * b) / ((het + 1) * (het + 2));
    if (term > OUT_OF_RANGE) return 0;
    if (term > AS_LIKELY) centre += term;
    else tail += term;
  }

  term = OBSERVED;
  for (let het = hets, a = homozygotesA, b = homozygotesB; term > NEGLIGIBLE; het -= 2, a++, b++) {
    term *= (het * (het - 1)) / (4 * (a + 1) * (b + 1));
    if (term > OUT_OF_RANGE) return 0;
    if (term > AS_LIKELY) centre += term;
    else tail += term;
  }
  return tail / (tail + centre);
}

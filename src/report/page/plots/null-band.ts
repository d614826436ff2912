/** P(Binomial(count, chance) ≥ least), by summing outwards from the mode until the terms vanish. */
function binomialTail(least: number, count: number, chance: number): number {
  const odds = chance / (1 - chance);
  const mode = Math.min(count, Math.floor((count + 1) * chance));
  let total = 0;
  let tail = 0;
  const add = (successes: number, term: number): void => {
    total += term;
    if (successes >= least) tail += term;
  };
  for (let k = mode, term = 1; term > 1e-12; k++) {
    add(k, term);
    term *= (odds * (count - k)) / (k + 1);
  }
  for (let k = mode, term = 1; k > 0 && term > 1e-12; k--) {
    term *= k / (odds * (count - k + 1));
    add(k - 1, term);
  }
  return tail / total;
}

/** −log₁₀ of a quantile of the rank-th smallest of `count` uniform p-values, whose law is Beta(rank, count − rank + 1). */
export function nullScoreQuantile(rank: number, count: number, probability: number): number {
  let low = 0;
  let high = Math.log10(count / probability) + 1;
  for (let step = 0; step < 32; step++) {
    const middle = (low + high) / 2;
    if (binomialTail(rank, count, 10 ** -middle) > probability) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

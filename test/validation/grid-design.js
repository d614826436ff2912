/** The options of `calibrate` that every cell of the grid shares. */
export const GRID = { samples: 5000, setSize: 10, covariates: 2, tests: ['dc', 'skat', 'burden'] };

export const FREQUENCIES = { common: [0.05, 0.5], rare: [0.0005, 0.01] };

export const TRAITS = {
  'cases-50': { label: '50% cases', options: { family: 'binomial', caseFraction: 0.5 } },
  'cases-10': { label: '10% cases', options: { family: 'binomial', caseFraction: 0.1 } },
  'cases-1': { label: '1% cases', options: { family: 'binomial', caseFraction: 0.01 } },
  poisson: { label: 'Poisson, mean 0.2', options: { family: 'poisson', mean: 0.2 } },
  skewed: { label: 'Skewed, `--rint`', options: { family: 'skewed', rint: true } },
};

/** By level, the greatest rejection rate that we accept, as a multiple of the level. */
export const LIMITS = new Map([
  [0.01, 1.2],
  [1e-3, 1.5],
  [1e-4, 1.5],
]);

/** The options of `calibrate` that the cells of the grid share. */
export const GRID = { covariates: 2, tests: ['dc', 'omni'] };

const LARGE = { samples: 5000, setSize: 10 };
const SMALL = { samples: 400, setSize: 10 };

export const GENOTYPES = {
  common: { label: 'common', options: { ...LARGE, mafRange: [0.05, 0.5] } },
  rare: { label: 'rare', options: { ...LARGE, mafRange: [0.0005, 0.01] } },
  mixed: { label: 'mixed', options: { ...LARGE, samples: 6000, mafRange: [0.002, 0.5], ld: 'ar1', rho: 0.8 } },
  small: { label: '1% to 50%, 400 samples', options: { ...SMALL, mafRange: [0.01, 0.5] } },
  scarce: {
    label: '0.5% to 1%, 1,000 samples',
    options: { samples: 1000, setSize: 5, mafRange: [0.005, 0.01], rho: 0 },
  },
};

export const TRAITS = {
  normal: { label: 'Normal', options: { family: 'gaussian' } },
  'cases-50': { label: '50% cases', options: { family: 'binomial', caseFraction: 0.5 } },
  'cases-10': { label: '10% cases', options: { family: 'binomial', caseFraction: 0.1 } },
  'cases-2': { label: '2% cases', options: { family: 'binomial', caseFraction: 0.02 } },
  'cases-1': { label: '1% cases', options: { family: 'binomial', caseFraction: 0.01 } },
  poisson: { label: 'Poisson, mean 0.2', options: { family: 'poisson', mean: 0.2 } },
  gamma: { label: 'Gamma', options: { family: 'gamma' } },
  skewed: { label: 'Log-normal', options: { family: 'skewed' } },
  zeros: { label: '80% zeros, `--rint`', options: { family: 'zeros', rint: true } },
};

/** Each cell's trait and genotypes. */
export const CELLS = [
  ['normal', 'mixed'],
  ['cases-50', 'mixed'],
  ['cases-50', 'rare'],
  ['cases-10', 'rare'],
  ['cases-2', 'mixed'],
  ['cases-1', 'common'],
  ['cases-1', 'rare'],
  ['poisson', 'rare'],
  ['gamma', 'small'],
  ['skewed', 'small'],
  ['skewed', 'rare'],
  ['zeros', 'scarce'],
];

export const optionsOf = (trait, genotypes) => ({ ...GRID, ...TRAITS[trait].options, ...GENOTYPES[genotypes].options });

/** By level, the greatest rejection rate that we accept, as a multiple of the level. */
export const LIMITS = new Map([
  [0.01, 1.3],
  [1e-3, 1.5],
]);

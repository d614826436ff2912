import type { Family } from '../../null-models/null-model.js';

/** One sample's negative log-likelihood as a function of its linear predictor, with the family's link. */
export interface Loss {
  /** Half the deviance. */
  value(outcome: number, predictor: number): number;
  mean(predictor: number): number;
  /** Minus the first derivative. */
  score(outcome: number, mean: number): number;
  /** The second derivative. */
  curvature(outcome: number, mean: number): number;
}

const poisson: Loss = {
  value: (y, eta) => Math.exp(eta) + (y > 0 ? y * (Math.log(y) - eta - 1) : 0),
  mean: Math.exp,
  score: (y, mu) => y - mu,
  curvature: (_, mu) => mu,
};

export const LOSSES: Readonly<Record<Family, Loss>> = {
  gaussian: {
    value: (y, eta) => (y - eta) ** 2 / 2,
    mean: (eta) => eta,
    score: (y, mu) => y - mu,
    curvature: () => 1,
  },
  binomial: {
    value: (y, eta) => Math.max(eta, 0) + Math.log1p(Math.exp(-Math.abs(eta))) - y * eta,
    mean: (eta) => 1 / (1 + Math.exp(-eta)),
    score: (y, mu) => y - mu,
    curvature: (_, mu) => mu * (1 - mu),
  },
  poisson,
  quasipoisson: poisson,
  gamma: {
    value: (y, eta) => y * Math.exp(-eta) + eta - Math.log(y) - 1,
    mean: Math.exp,
    score: (y, mu) => y / mu - 1,
    curvature: (y, mu) => y / mu,
  },
};

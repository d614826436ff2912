import type { Drivers, EffectScale } from '../report-data.js';
import { formatDigits } from './format.js';

type Effect = NonNullable<Drivers['effect']>;

const NORMAL_975 = 1.959964;

const NAMES: Readonly<Record<EffectScale, string>> = {
  'log odds': 'Odds ratio',
  'log mean': 'Ratio of means',
  trait: 'Effect, in the trait’s units',
  ranks: 'Effect, in normal scores',
  unknown: 'Effect',
};

export const effectName = (scale: EffectScale): string => NAMES[scale];

export const isRatio = (scale: EffectScale): boolean => scale === 'log odds' || scale === 'log mean';

export const effectHeading = (scale: EffectScale): string => `${isRatio(scale) ? NAMES[scale] : 'Effect'} (95% CI)`;

export const intervalOf = ({ beta, se }: Effect): number[] => [beta - NORMAL_975 * se, beta + NORMAL_975 * se];

export function formatEffect(effect: Effect, scale: EffectScale): string {
  const [centre, low, high] = [effect.beta, ...intervalOf(effect)].map((value) =>
    formatDigits(isRatio(scale) ? Math.exp(value) : value),
  );
  return `${centre} (${low} to ${high})`;
}

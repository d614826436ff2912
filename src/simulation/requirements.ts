import { InputError } from '../errors.js';

const show = (value: number): string => value.toLocaleString('en-US', { maximumSignificantDigits: 16 });

export function requireNumber(flag: string, value: number, least: number, most: number): number {
  if (typeof value === 'number' && value >= least && value <= most) return value;
  throw new InputError(`${flag} is ${value}. Give a number from ${show(least)} to ${show(most)}.`);
}

export function requireInteger(flag: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(`${flag} is ${value}. Give a whole number from ${show(least)} to ${show(most)}.`);
}

export function requireChoice<Choice extends string>(flag: string, value: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate) => candidate === value);
  if (choice === undefined) throw new InputError(`${flag} is "${value}". Give one of ${choices.join(', ')}.`);
  return choice;
}

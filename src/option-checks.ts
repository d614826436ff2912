import { InputError } from './errors.js';

/** The flag of a library option: `maxMaf` is `--max-maf`. */
export const flagOf = (option: string): string =>
  `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

export function checkRange(flag: string, value: number, least: number, greatest: number): number {
  if (typeof value === 'number' && value >= least && value <= greatest) return value;
  throw new InputError(`${flag} takes a number from ${least} to ${greatest}, not ${value}.`);
}

export function checkInteger(flag: string, value: number, least: number, greatest: number): number {
  if (Number.isInteger(value) && value >= least && value <= greatest) return value;
  throw new InputError(`${flag} takes a whole number from ${least} to ${greatest}, not ${value}.`);
}

export function checkChoice<Choice extends string>(flag: string, value: string, choices: readonly Choice[]): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw new InputError(`${flag} takes one of ${choices.join(', ')}, not "${value}".`);
}

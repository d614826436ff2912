import { InputError } from '../errors.js';
import { flagOf } from '../option-checks.js';

/** Library options as the arguments of a command. Each is one word, `--flag=value`, so no value can pass for a flag. */
export function scanArguments(options: object): string[] {
  return Object.entries(options).flatMap(([option, value]: [string, unknown]) => {
    if (value === undefined || value === false) return [];
    if (value === true) return [flagOf(option)];
    const items = [value].flat();
    if (!items.every((item) => typeof item === 'string' || typeof item === 'number')) {
      throw new InputError(
        `The option ${option} is in memory, where a workflow's jobs cannot see it. Give a file or a name.`,
      );
    }
    if (option === 'sumstats' || option === 'annotations') return items.map((path) => `${flagOf(option)}=${path}`);
    const split = Array.isArray(value) && items.find((item) => String(item).includes(','));
    if (split) throw new InputError(`"${split}" in ${option} has a comma, which a flag's list cannot hold. Rename it.`);
    return items.length > 0 ? [`${flagOf(option)}=${items.join(',')}`] : [];
  });
}

import { execFileSync } from 'node:child_process';

/** Each flag in a command's help, with the form of its value and the choices that it lists. */
export function flagsOf(main, command) {
  const help = execFileSync(process.execPath, [main, command, '--help'], { encoding: 'utf8' });
  const entries = help.split('\nExamples:')[0].split(/\n(?= {2}-)/);
  const flags = {};
  for (const entry of entries.slice(1)) {
    const [, name, value] = /(--[\w-]+)(?: ([<[]\S+))?/.exec(entry);
    const listed = /\(choices:([^)]*)/.exec(entry)?.[1].split('default:')[0] ?? '';
    const choices = [...listed.matchAll(/"(.*?)"/g)].map(([, choice]) => choice);
    const takes = value === undefined ? 'nothing' : value.includes('...') ? 'values' : 'a value';
    flags[name] = choices.length > 0 ? { takes, choices } : { takes };
  }
  return flags;
}

/** A table's cells as text, with the names of its columns first. */
export const cellsOf = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t'));

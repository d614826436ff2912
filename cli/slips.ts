import type { Command } from 'commander';

/** Refuses two slips that Commander lets pass: a flag taken for a value, and a second input file in place of the first. */
export function refuseSlips(command: Command): void {
  for (const option of command.options.filter(({ required }) => required)) {
    const namesOneInput = /<(file|gmt)>/.test(option.flags) && !option.name().endsWith('out');
    let earlier: string | undefined;
    command.on(`option:${option.name()}`, (value: string) => {
      if (command.options.some(({ long }) => long === value))
        command.error(`error: ${option.long} needs a value, but ${value} comes next. Give one.`);
      if (namesOneInput && earlier !== undefined && earlier !== value)
        command.error(
          `error: ${option.long} takes one file, but is given ${earlier} and ${value}. Join them, or give one.`,
        );
      earlier = value;
    });
  }
}

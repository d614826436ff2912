import { flagOf } from '../option-checks.js';
import { rulesOf } from './rules.js';
import type { InputFile, RunIdentity } from './run-record.js';

const shown = (value: unknown): string => (value === undefined ? 'not given' : String(value));

function inputDifference(there: readonly InputFile[], here: readonly InputFile[]): string | undefined {
  for (const option of new Set([...there, ...here].map((input) => input.option))) {
    const [before, now] = [there, here].map((inputs) => inputs.filter((input) => input.option === option));
    const paths = (inputs: InputFile[]): string => inputs.map(({ path }) => path).join(' ') || 'not given';
    if (before.length !== now.length) return `${flagOf(option)} is ${paths(before)} there, and ${paths(now)} here`;
    const at = now.findIndex(({ bytes, sha256 }, at) => bytes !== before[at].bytes || sha256 !== before[at].sha256);
    if (at < 0) continue;
    if (now[at].path === before[at].path) return `the content of ${now[at].path} differs`;
    return `${flagOf(option)} is ${before[at].path} there, and ${now[at].path} here, whose content differs`;
  }
  return undefined;
}

/** The first reason why two scans may give different results, shards and versions aside. Files count by content, not by path. */
export function runDifference(there: RunIdentity, here: RunIdentity): string | undefined {
  if (rulesOf(there) !== rulesOf(here))
    return `the statistical rules are edition ${rulesOf(there)} there, and ${rulesOf(here)} here`;
  for (const option of Object.keys({ ...there.options, ...here.options })) {
    const [before, now] = [there.options[option], here.options[option]];
    if (JSON.stringify(before) !== JSON.stringify(now))
      return `${flagOf(option)} is ${shown(before)} there, and ${shown(now)} here`;
  }
  return inputDifference(there.inputs, here.inputs);
}

/** A large file whose digest, which covers only parts of it, is the same in both scans, but whose time is not. */
export function touchedInput(there: RunIdentity, here: RunIdentity): string | undefined {
  return here.inputs.find(({ modified }, at) => modified !== there.inputs[at]?.modified)?.path;
}

export const shardName = ({ shard }: RunIdentity): string => shown(shard && `${shard.index}/${shard.count}`);

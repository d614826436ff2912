import { basename } from 'node:path';
import { InputError } from '../errors.js';
import type { GwasInput } from './gwas-table.js';

export interface GwasTrait {
  readonly name: string;
  readonly inputs: readonly GwasInput[];
  /** The name, if the user gave it. */
  readonly trait: string | undefined;
}

const ENDINGS =
  /(\.(b?gz|zst|zip|txt|tsv|csv|tbl|tab|out|h|ma|sumstats|stats|regenie|fastgwa|saige|glm|linear|logistic|firth|hybrid|assoc|parquet|arrow|xlsx))+$/i;
const CHROMOSOME = /(^|[/\\._-])(chr|chrom|chromosome)[._-]?(\d\d?|XY|[XY]|MT?)(?=$|[/\\._-])/gi;

const withoutChromosome = (path: string): string => path.replace(CHROMOSOME, '$1');

function traitName(path: string): string {
  // PLINK 2 writes PREFIX.TRAIT.glm.linear.
  const plinks = /\.([^.]+)\.glm\.(linear|logistic|firth)/.exec(basename(path))?.[1];
  const name = basename(path).replace(ENDINGS, '');
  return plinks ?? (withoutChromosome(name).replace(/^[._-]+|[._-]+$|(?<=[._-])[._-]+/g, '') || 'trait');
}

/** Each file is a trait, except that files named alike but for a chromosome are one. One given name joins them all. */
export function groupGwasFiles(
  given: string | readonly string[] | GwasInput,
  names: readonly string[] | undefined,
): GwasTrait[] {
  const inputs = [given].flat() as GwasInput[];
  if (inputs.length === 0) throw new InputError('--sumstats names no file.');
  const repeated = inputs.find((input, at) => inputs.indexOf(input) !== at);
  if (repeated) throw new InputError(`--sumstats names ${repeated} twice.`);
  if (inputs.includes('-'))
    throw new InputError('--sumstats may be read twice, so it needs a file, not standard input.');
  if (names?.length === 1 || typeof inputs[0] !== 'string')
    return [{ name: names?.[0] ?? 'trait', inputs, trait: names?.[0] }];

  const groups = new Map<string, string[]>();
  for (const path of inputs as string[])
    groups.set(withoutChromosome(path), [...(groups.get(withoutChromosome(path)) ?? []), path]);
  const parts = [...groups.values()];
  if (names && (names.length !== parts.length || new Set(names).size < names.length)) {
    throw new InputError(
      `With --sumstats, --trait names the traits. Give one name for all the files, or ${parts.length} different ones.`,
    );
  }
  const short = parts.map(([first]) => traitName(first));
  const isShared = (name: string): boolean => short.indexOf(name) !== short.lastIndexOf(name);
  return parts.map((files, at) => ({
    name: names?.[at] ?? (isShared(short[at]) ? files[0] : short[at]),
    inputs: files,
    trait: names?.[at],
  }));
}

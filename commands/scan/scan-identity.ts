import { annotationFile } from '../../src/annotations/read-annotations.js';
import { parseShard } from '../../src/engine/run/shards.js';
import { kinshipInputs } from '../../src/kinship/kinship-inputs.js';
import { FROM_GENOTYPES } from '../../src/kinship/kinship-options.js';
import { describeInput, genotypeInputs, type NamedInput, predictionInputs } from '../../src/results/input-files.js';
import { FIRST_RULES } from '../../src/results/rules.js';
import type { InputFile, RunIdentity } from '../../src/results/run-record.js';
import { VERSION } from '../../src/version.js';
import type { ScanOptions } from './scan-options.js';

const FILE_OPTIONS = [
  ...['sample', 'pheno', 'covar', 'keep', 'remove', 'loco'],
  ...['sets', 'genes', 'pathways', 'extract', 'exclude', 'splitFile', 'weights', 'masks'],
];

/** Any option that is not named here counts as one that changes results. */
const NOT_RECORDED = new Set([
  ...['geno', ...FILE_OPTIONS, 'annotations', 'shard'],
  ...['threads', 'memory', 'tmp', 'chunkSize', 'resume', 'signal', 'log', 'onProgress'],
  ...['out', 'splitsOut', 'variantsOut', 'gwasOut', 'report', 'droppedOut', 'writeSplits', 'writeKinship'],
]);

/** Every file that a scan reads, with those that go with the named ones, such as a `.bim`. */
export async function listScanInputs(options: ScanOptions): Promise<NamedInput[]> {
  const inputs: NamedInput[] = [];
  for (const name of [options.geno].flat()) if (typeof name === 'string') inputs.push(...(await genotypeInputs(name)));
  for (const option of FILE_OPTIONS) {
    const path = options[option as keyof ScanOptions];
    if (typeof path === 'string') inputs.push({ option, path });
  }
  for (const path of [options.annotations ?? []].flat().map(annotationFile)) {
    const holdsGenotypes = inputs.some((input) => input.holdsGenotypes && input.path === path);
    inputs.push({ option: 'annotations', path, holdsGenotypes });
  }
  if (typeof options.condition === 'string') inputs.push({ option: 'condition', path: options.condition });
  for (const path of [options.sumstats].flat()) if (typeof path === 'string') inputs.push({ option: 'sumstats', path });
  if (options.loco !== undefined) inputs.push(...(await predictionInputs(options.loco, options.trait)));
  return [...inputs, ...kinshipInputs(options.kinship)];
}

/** What decides a scan's results. An input that is no file, such as an array or a function, has no digest. */
export async function identifyScan(
  options: ScanOptions,
  files: readonly NamedInput[],
  rules: number,
): Promise<RunIdentity> {
  const inputs: InputFile[] = [];
  for (const file of files) inputs.push(await describeInput(file));
  const recorded: Record<string, unknown> = {};
  for (const [option, value] of Object.entries(options).sort(([one], [other]) => (one < other ? -1 : 1))) {
    if (option === 'condition' && typeof value === 'string') continue;
    if (option === 'sumstats' && [value].flat().every((path) => typeof path === 'string')) continue;
    if (value === undefined || option === 'rules') continue;
    // The first release did not record it. For a later option, false may differ from the default.
    if (option === 'rint' && value === false) continue;
    if (option === 'kinship' && value !== FROM_GENOTYPES) continue;
    // The first release had no other law, and no name for it.
    if (rules === FIRST_RULES && option === 'law' && value === 'asymptotic') continue;
    const isPlain = [value].flat().every((item) => typeof item !== 'object' && typeof item !== 'function');
    const couldMatter = option === 'geno' || !NOT_RECORDED.has(option);
    const isInMemory = FILE_OPTIONS.includes(option) ? typeof value !== 'string' : couldMatter && !isPlain;
    if (isInMemory) inputs.push({ option, path: '(in memory)' });
    else if (!NOT_RECORDED.has(option)) recorded[option] = value;
  }
  const shard = options.shard === undefined ? undefined : parseShard(options.shard);
  return { version: VERSION, rules, options: recorded, inputs, ...(shard && { shard }) };
}

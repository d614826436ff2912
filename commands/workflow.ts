import { statSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { type OptionTable, omitOptions } from '../src/arguments/option-table.js';
import { InputError } from '../src/errors.js';
import { findGenotypeFile, recognise } from '../src/formats/recognise.js';
import { FROM_GENOTYPES } from '../src/kinship/kinship-options.js';
import { checkInteger } from '../src/option-checks.js';
import { outputError } from '../src/resources/output-error.js';
import { MEBIBYTE, parseBytes } from '../src/resources/sizes.js';
import { asFile, checkResultFiles, OUTPUT_OPTIONS, type OutputOptions } from '../src/results/result-files.js';
import { VERSION } from '../src/version.js';
import { scanArguments } from '../src/workflow/scan-arguments.js';
import { checkWorkflowFolder, writeWorkflowFolder } from '../src/workflow/workflow-folder.js';
import { prepareScan } from './scan/prepare-scan.js';
import { listScanInputs } from './scan/scan-identity.js';
import { SCAN_OPTIONS, type ScanOptions } from './scan/scan-options.js';

const MOST_SHARDS = 10_000;

/** `threads` (default 1) and `memory` are for each job. Every input is a file that all nodes can read. */
export interface WorkflowOptions extends Omit<ScanOptions, 'shard' | 'signal' | 'onProgress'>, OutputOptions {
  readonly geno: string | readonly string[];
  readonly out: string;
  /** The folder to write, which will also hold the shards and logs. */
  readonly dir: string;
  /** Default 10. */
  readonly shards?: number;
  /** How often a failed job is tried again. Default 3. */
  readonly retries?: number;
  /** Whether VCF and text tables are converted first, so that they are parsed once and not by each shard. Default true. */
  readonly convert?: boolean;
}

export const WORKFLOW_OPTIONS: OptionTable<WorkflowOptions> = {
  ...omitOptions(SCAN_OPTIONS, 'shard', 'signal', 'onProgress'),
  ...OUTPUT_OPTIONS,
  geno: ['text', 'texts'],
  dir: 'text',
  shards: 'number',
  retries: 'number',
  convert: 'flag',
};

function checkRereadable(path: string): void {
  if (path !== '-' && statSync(path, { throwIfNoEntry: false })?.isFile() !== false && asFile(path)) return;
  throw new InputError(`Every job of a workflow reads ${path}, so it must be a file. Save it as one.`);
}

/** A table that takes its IDs from a sample file stays as it is, since the scan is given that file too. */
async function worthConverting(paths: readonly string[], sample: string | undefined): Promise<string[]> {
  const kinds = await Promise.all(paths.map(recognise));
  return paths.filter((_, at) => kinds[at] === 'vcf' || (kinds[at] === 'text' && sample === undefined));
}

/**
 * The `workflow` command: checks a scan's inputs, and writes a Snakemake workflow that runs it as shards and merges
 * them, with a profile for Slurm. It runs nothing itself.
 *
 * @example
 * await writeWorkflow({ dir: 'job', shards: 50, geno: 'cohort.bed', pheno: 'traits.tsv', genes: 'genes.txt', out: 'genes.tsv' });
 */
export async function writeWorkflow(options: WorkflowOptions): Promise<void> {
  const {
    dir,
    shards = 10,
    retries = 3,
    convert = true,
    out,
    splitsOut,
    variantsOut,
    gwasOut,
    report,
    tmp,
    ...scan
  } = options;
  const { geno: names, threads = 1, memory = '1G', log: _log, droppedOut, ...flags } = scan;
  checkInteger('--shards', shards, 1, MOST_SHARDS);
  checkInteger('--retries', retries, 0, 100);
  if (!asFile(out) || [splitsOut, variantsOut, gwasOut].includes('-'))
    throw new InputError('A workflow writes its results to files. Give --out, and any other output, a file name.');
  // The check below computes a kinship from genotypes, and the shards share it.
  const saved = scan.kinship === FROM_GENOTYPES ? (scan.writeKinship ?? join(dir, 'genotypes.kinship')) : undefined;
  const scanFlags = scanArguments(saved ? { ...flags, kinship: saved, writeKinship: undefined } : flags);
  await checkWorkflowFolder(dir);
  const inputs = (await listScanInputs(scan)).map(({ path }) => path);
  for (const path of inputs) checkRereadable(path);
  await checkResultFiles(options, [droppedOut], inputs);
  if (saved) await mkdir(dir, { recursive: true }).catch((error) => Promise.reject(outputError(dir, error)));
  // A mistake found here would otherwise fail every job, after its wait in the queue.
  await (await prepareScan({ ...scan, threads, ...(saved && { writeKinship: saved }) })).close();

  const geno = [names].flat().map((name) => findGenotypeFile(name));
  const packageFolder = dirname(createRequire(import.meta.url).resolve('#package'));
  await writeWorkflowFolder(dir, {
    version: VERSION,
    command: [process.execPath, join(packageFolder, 'dist/cli/main.js')],
    directory: process.cwd(),
    geno,
    // A copy would be made without the options that say how to read calls and records.
    convert: convert && !scan.halfCalls && !scan.passOnly ? await worthConverting(geno, scan.sample) : [],
    scan: scanFlags,
    inputs: saved ? [...inputs, saved] : inputs,
    outputs: { out, 'splits-out': splitsOut, 'variants-out': variantsOut, 'gwas-out': gwasOut, report },
    shards,
    threads,
    memoryMb: Math.ceil(parseBytes('--memory', memory) / MEBIBYTE),
    tmp,
    retries,
  });
}

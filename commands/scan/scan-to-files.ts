import { lastValueFrom, tap } from 'rxjs';
import type { OptionTable } from '../../src/arguments/option-table.js';
import { GWAS_COLUMNS } from '../../src/engine/effects/single-variant-rows.js';
import { tieWarnings, withoutSetCounts } from '../../src/engine/missing/report-ties.js';
import { earlyWorkers } from '../../src/engine/run/memory-plan.js';
import { WorkerPool } from '../../src/engine/run/worker-pool.js';
import { InputError } from '../../src/errors.js';
import { SILENT } from '../../src/log.js';
import { OutputClaim } from '../../src/resources/output-claim.js';
import { ScratchFolder, sweepScratch } from '../../src/resources/scratch.js';
import { asPrinted } from '../../src/results/cells.js';
import { rulesOfCheckpoint } from '../../src/results/checkpoint/checkpoint-header.js';
import type { Journal } from '../../src/results/checkpoint/journal.js';
import { variantsDescribed } from '../../src/results/mask-rows.js';
import {
  checkpointPath,
  checkResultFiles,
  claimedFiles,
  OUTPUT_OPTIONS,
  type OutputOptions,
  type ResultFiles,
} from '../../src/results/result-files.js';
import { ResultTally } from '../../src/results/result-tally.js';
import { CURRENT_RULES, FIRST_RULES } from '../../src/results/rules.js';
import type { RunRecord } from '../../src/results/run-record.js';
import type { SetResult } from '../../src/results/scan-result.js';
import { UnchangedInputs } from '../../src/results/unchanged-inputs.js';
import { writeResults } from '../write-results.js';
import { type PreparedScan, prepareScanWithOutputs } from './prepare-scan.js';
import { identifyScan, listScanInputs } from './scan-identity.js';
import { castsDoubt, openJournal, resumeWarnings } from './scan-journal.js';
import { SCAN_OPTIONS, type ScanOptions } from './scan-options.js';
import { resultsByBatch } from './scan-pipeline.js';
import { checkSingleVariants, holdSingleVariants } from './single-variants.js';
import { refuseWithSumstats } from './summary-options.js';

const SPLITS_IN_RECORD = 100;
/** Other inputs are read once, at the start, and may then be edited. */
const READ_THROUGHOUT = ['geno', 'loco'];

export interface ScanToFilesOptions extends ScanOptions, OutputOptions {
  /** Writes the splits of the samples here, in the form that `splitFile` reads. */
  readonly writeSplits?: string;
  /** Goes on from `OUT.checkpoint`, which a scan that was stopped leaves. Without that file it starts afresh. */
  readonly resume?: boolean;
}

export const SCAN_TO_FILES_OPTIONS: OptionTable<ScanToFilesOptions> = {
  ...SCAN_OPTIONS,
  ...OUTPUT_OPTIONS,
  writeSplits: 'text',
  resume: 'flag',
};

async function copyResults(journal: Journal, files: ResultFiles, signal?: AbortSignal): Promise<ResultTally> {
  const { columns, traits } = journal.header;
  const tally = new ResultTally(columns.results, traits.length);
  for (const { row, splits, variants } of journal.results()) {
    signal?.throwIfAborted();
    tally.add(await files.write('results', row), () => ({
      splits: splits.slice(0, SPLITS_IN_RECORD).map((split) => asPrinted(split, columns.splits)),
      variants: variants.slice(0, variantsDescribed(row)).map((variant) => asPrinted(variant, columns.variants)),
    }));
    if (files.wants('splits')) for (const split of splits) await files.write('splits', split);
    if (files.wants('variants')) for (const variant of variants) await files.write('variants', variant);
  }
  return tally;
}

/**
 * The `scan` command: runs a scan and writes its tables, `OUT.run.json` and the report. Finished sets wait on disk,
 * so memory holds only a few numbers for each.
 *
 * @example
 * const record = await scanToFiles({ geno: 'cohort.bed', pheno: 'traits.tsv', genes: 'genes.txt', out: 'genes.tsv' });
 * console.log(record.topSets[0].set);
 */
export async function scanToFiles(options: ScanToFilesOptions): Promise<RunRecord> {
  const { out, splitsOut, variantsOut, gwasOut, report, writeSplits, resume, ...scanOptions } = options;
  const log = options.log ?? SILENT;
  let thrownByCaller: unknown;
  scanOptions.onProgress &&= (progress) => {
    try {
      options.onProgress?.(progress);
    } catch (error) {
      thrownByCaller = error;
      throw error;
    }
  };
  const checkpoint = checkpointPath(out);
  if (resume && !checkpoint) throw new InputError('--resume needs --out FILE, beside which the checkpoint is kept.');
  if (options.sumstats !== undefined) refuseWithSumstats(options);
  if (gwasOut !== undefined) checkSingleVariants(options);
  const inputs = await listScanInputs(scanOptions);
  const inputPaths = inputs.map(({ path }) => path);
  await checkResultFiles(options, [writeSplits, options.droppedOut], inputPaths);

  const claim = await OutputClaim.take(claimedFiles(options), log);
  const scratch = new ScratchFolder(options.tmp);
  sweepScratch(options.tmp);
  let workers: WorkerPool | undefined;
  let prepared: PreparedScan | undefined;
  let journal: Journal | undefined;
  try {
    const rules = resume && checkpoint ? rulesOfCheckpoint(checkpoint) : CURRENT_RULES;
    const ruled = rules === FIRST_RULES ? ({ ...scanOptions, rules: FIRST_RULES } as const) : scanOptions;
    // Workers load their code while this thread loads the inputs.
    const workerCount = earlyWorkers(options);
    if (workerCount > 0) workers = new WorkerPool(workerCount);
    const allInputs = new UnchangedInputs(inputPaths);
    const stillRead = new UnchangedInputs(
      inputs.filter(({ option }) => READ_THROUGHOUT.includes(option)).map(({ path }) => path),
    );
    prepared = await prepareScanWithOutputs(ruled, options).catch((error) => {
      throw allInputs.blame(error);
    });
    if (workers) await prepared.runtime.adopt(workers);
    const identity = await identifyScan(scanOptions, inputs, rules);
    // The digests must be those of what was read.
    allInputs.check();
    const allVariants = variantsOut !== undefined;
    const header = { ...identity, columns: prepared.columns, traits: prepared.traitNames, allVariants };
    const opened = openJournal(header, options, prepared.begin(), rules, scratch, log);
    journal = opened;
    const resumed = resumeWarnings(opened);
    for (const warning of resumed) log.warn(warning);
    if (writeSplits !== undefined) await prepared.writeSplits(writeSplits);
    const keep = (result: SetResult): void => {
      claim.check();
      stillRead.checkIfDue();
      opened.add(result);
    };
    try {
      const results = resultsByBatch(prepared.begin(), (set, { end }) => opened.resumed(set, end), allVariants);
      await lastValueFrom(results.pipe(tap(keep)), { defaultValue: undefined });
      stillRead.check();
    } catch (thrown) {
      const error = stillRead.blame(thrown);
      const isCallers = error === options.signal?.reason || error === thrownByCaller;
      if (!isCallers && castsDoubt(error)) opened.withdraw();
      throw error;
    }
    const scanned = prepared.summary();
    const warnings = [...resumed, ...scanned.warnings];
    const dropped = opened.dropped.totals();
    const warn = (warning: string): void => {
      if (warnings.includes(warning)) return;
      log.warn(warning);
      warnings.push(warning);
    };
    // Sets that an earlier run finished may hold the only ties.
    for (const warning of tieWarnings(dropped)) warn(warning);
    const summary = { ...scanned, warnings, droppedVariantsByTrait: withoutSetCounts(dropped) };
    const singles =
      gwasOut === undefined
        ? undefined
        : await holdSingleVariants(prepared.begin(), scratch.file('singles'), { info: (line) => log.info(line), warn });
    if (singles) stillRead.check();
    // The writers' libraries can then use the memory that the workers give back.
    await prepared.close();
    claim.check();
    const fill = async (files: ResultFiles): Promise<ResultTally> => {
      for (const row of singles?.() ?? []) {
        options.signal?.throwIfAborted();
        await files.write('gwas', row);
      }
      return copyResults(opened, files, options.signal);
    };
    const columns = { ...opened.columns, gwas: GWAS_COLUMNS };
    const record = await writeResults({ identity, summary, columns, fill }, options, scratch, log);
    opened.remove();
    return record;
  } finally {
    journal?.close();
    await workers?.stop();
    await prepared?.close();
    scratch.remove();
    claim.release();
  }
}

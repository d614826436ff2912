import { existsSync } from 'node:fs';
import { lastValueFrom, tap } from 'rxjs';
import type { OptionTable } from '../../src/arguments/option-table.js';
import { earlyWorkers } from '../../src/engine/run/memory-plan.js';
import { WorkerPool } from '../../src/engine/run/worker-pool.js';
import { InputError } from '../../src/errors.js';
import { type Log, SILENT } from '../../src/log.js';
import { ScratchFolder } from '../../src/resources/scratch.js';
import { asPrinted } from '../../src/results/cells.js';
import { Journal, type JournalHeader } from '../../src/results/journal.js';
import {
  checkpointPath,
  checkResultFiles,
  OUTPUT_OPTIONS,
  type OutputOptions,
  type ResultFiles,
} from '../../src/results/result-files.js';
import { ResultTally } from '../../src/results/result-tally.js';
import type { RunRecord } from '../../src/results/run-record.js';
import { writeResults } from '../write-results.js';
import { type PreparedScan, prepareScanWithOutputs } from './prepare-scan.js';
import { identifyScan, listScanInputs } from './scan-identity.js';
import { SCAN_OPTIONS, type ScanOptions } from './scan-options.js';

const SPLITS_IN_RECORD = 100;
const VARIANTS_IN_RECORD = 10;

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

function openJournal(
  header: JournalHeader,
  checkpoint: string | undefined,
  resume: boolean | undefined,
  scratch: ScratchFolder,
  log: Log,
): Journal {
  const unverifiable = header.inputs.find(({ sha256 }) => sha256 === undefined);
  if (resume && unverifiable) {
    throw new InputError(
      `--resume needs every input to be a file, to check that it is unchanged, and ${unverifiable.path} is not. ` +
        'Save it as a file, or leave out --resume.',
    );
  }
  if (checkpoint === undefined || unverifiable) return new Journal(scratch.file('journal'), header);
  if (!resume) {
    if (existsSync(checkpoint)) log.warn(`Starting afresh, in place of ${checkpoint}. --resume would go on from it.`);
    return new Journal(checkpoint, header);
  }
  const journal = Journal.resume(checkpoint, header);
  if (journal.setsDone > 0) log.info(`Resuming from ${checkpoint}. Sets already finished: ${journal.setsDone}.`);
  return journal;
}

function versionWarnings({ begunBy, header }: Journal): string[] {
  if (begunBy === undefined) return [];
  return [
    `This scan was begun by cauchyflow ${begunBy} and finished by ${header.version}. ` +
      'For results from one version, run it again without --resume.',
  ];
}

async function copyResults(journal: Journal, files: ResultFiles, signal?: AbortSignal): Promise<ResultTally> {
  const { columns, traits } = journal.header;
  const tally = new ResultTally(columns.results, traits.length);
  for (const { row, splits, variants } of journal.results()) {
    signal?.throwIfAborted();
    tally.add(await files.write('results', row), () => ({
      splits: splits.slice(0, SPLITS_IN_RECORD).map((split) => asPrinted(split, columns.splits)),
      variants: variants.slice(0, VARIANTS_IN_RECORD).map((variant) => asPrinted(variant, columns.variants)),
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
  const { out, splitsOut, variantsOut, report, writeSplits, resume, ...scanOptions } = options;
  const log = options.log ?? SILENT;
  const checkpoint = checkpointPath(out);
  if (resume && !checkpoint) throw new InputError('--resume needs --out FILE, beside which the checkpoint is kept.');
  const inputs = await listScanInputs(scanOptions);
  const inputPaths = inputs.map(({ path }) => path);
  await checkResultFiles(options, [writeSplits], inputPaths);

  const scratch = new ScratchFolder(options.tmp);
  // Workers load their code while this thread loads the inputs.
  const workerCount = earlyWorkers(options);
  const workers = workerCount > 0 ? new WorkerPool(workerCount) : undefined;
  let prepared: PreparedScan | undefined;
  let journal: Journal | undefined;
  try {
    prepared = await prepareScanWithOutputs(scanOptions, options);
    if (workers) await prepared.runtime.adopt(workers);
    const { columns, traitNames: traits } = prepared;
    const allVariants = variantsOut !== undefined;
    const identity = await identifyScan(scanOptions, inputs);
    const opened = openJournal({ ...identity, columns, traits, allVariants }, checkpoint, resume, scratch, log);
    journal = opened;
    const mixedVersions = versionWarnings(opened);
    for (const warning of mixedVersions) log.warn(warning);
    if (writeSplits !== undefined) await prepared.writeSplits(writeSplits);
    const results = prepared.results({ skip: (set) => opened.resumed(set), allVariants });
    await lastValueFrom(results.pipe(tap((result) => opened.add(result))), { defaultValue: undefined });
    const scanned = prepared.summary();
    const warnings = [...mixedVersions, ...scanned.warnings];
    const summary = { ...scanned, warnings, droppedVariantsByTrait: opened.dropped.totals() };
    // The writers' libraries can then use the memory that the workers give back.
    await prepared.close();
    const fill = (files: ResultFiles) => copyResults(opened, files, options.signal);
    const record = await writeResults({ identity, summary, columns, fill }, options, scratch, log);
    opened.remove();
    return record;
  } finally {
    journal?.close();
    await workers?.stop();
    await prepared?.close();
    scratch.remove();
  }
}

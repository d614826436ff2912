import { existsSync } from 'node:fs';
import { WorkerDiedError } from '../../src/engine/run/worker-pool.js';
import { asksForMemory, InputError } from '../../src/errors.js';
import type { Log } from '../../src/log.js';
import { isOutOfMemory } from '../../src/resources/address-space.js';
import type { ScratchFolder } from '../../src/resources/scratch.js';
import type { JournalHeader } from '../../src/results/checkpoint/checkpoint-header.js';
import { Journal, type JournalOptions } from '../../src/results/checkpoint/journal.js';
import { checkpointPath, type OutputOptions } from '../../src/results/result-files.js';
import { FIRST_RULES } from '../../src/results/rules.js';
import type { ResultRow } from '../../src/results/scan-result.js';
import { ChangedInputError } from '../../src/results/unchanged-inputs.js';
import type { ScanInputs } from './scan-pipeline.js';

/** Which stored sets may stand. */
function trustedSets({ sets, survey, summaries }: ScanInputs, rules: number): JournalOptions['trusts'] {
  const isWhole = (set: number, row: ResultRow): boolean => {
    // It matched fewer spellings of a sample's ID.
    if (row.n !== null && row.n !== summaries.find(({ name }) => name === row.trait)?.samples) return false;
    // Tiles of a stream are defined only as it is read.
    if (!survey) return (sets.definitions[set]?.name ?? row.set) === row.set;
    const counted = row.n_variants + Number(row.n_filtered) + Number(row.n_constant);
    return sets.definitions[set]?.name === row.set && (row.n === null || counted === survey.sizes[set]);
  };
  // The first release could close a set early, under --loco with a filter, and it read some set files otherwise.
  return (set, rows) => rows.every((row) => !asksForMemory(row.status) && (rules > FIRST_RULES || isWhole(set, row)));
}

export function openJournal(
  header: JournalHeader,
  { out, splitsOut, resume }: OutputOptions & { readonly resume?: boolean },
  inputs: ScanInputs,
  rules: number,
  scratch: ScratchFolder,
  log: Log,
): Journal {
  const checkpoint = checkpointPath(out);
  const batchEnds = inputs.batches.ranges.map(({ end }) => end);
  const options = { allSplits: splitsOut !== undefined, trusts: trustedSets(inputs, rules), batchEnds };
  const unverifiable = header.inputs.find(({ sha256 }) => sha256 === undefined);
  if (resume && unverifiable) {
    throw new InputError(
      `--resume needs every input to be a file, to check that it is unchanged, and ${unverifiable.path} is not. ` +
        'Save it as a file, or leave out --resume.',
    );
  }
  if (checkpoint === undefined || unverifiable) return new Journal(scratch.file('journal'), header, options);
  if (!resume) {
    if (existsSync(checkpoint)) log.warn(`Starting afresh, in place of ${checkpoint}. --resume would go on from it.`);
    return new Journal(checkpoint, header, options);
  }
  const journal = Journal.resume(checkpoint, header, options);
  const which = batchEnds.length > 1 ? ', for some traits or all' : '';
  if (journal.setsDone > 0)
    log.info(`Resuming from ${checkpoint}. Sets already finished${which}: ${journal.setsDone}.`);
  if (journal.distrusted.size > 0) {
    log.info(
      `Sets to test again (incomplete, short of memory, or without splits for --splits-out): ${journal.distrusted.size}.`,
    );
  }
  return journal;
}

export function resumeWarnings({ begunBy, header }: Journal): string[] {
  if (header.rules === FIRST_RULES) {
    return [
      "This scan goes on under the rules of cauchyflow's first release, which began it. " +
        'For the current methods and corrections, run it again without --resume.',
    ];
  }
  if (begunBy === undefined) return [];
  return [
    `This scan was begun by cauchyflow ${begunBy} and finished by ${header.version}. ` +
      'For results from one version, run it again without --resume.',
  ];
}

const isFromSystem = (error: unknown): boolean =>
  error instanceof Error && ('syscall' in error || isFromSystem(error.cause));

/** Whether the sets that were finished before this error may be false: it is a fault of ours, or an input changed. */
export function castsDoubt(error: unknown): boolean {
  if (error instanceof ChangedInputError) return true;
  return !(
    error instanceof InputError ||
    error instanceof WorkerDiedError ||
    isOutOfMemory(error) ||
    isFromSystem(error)
  );
}

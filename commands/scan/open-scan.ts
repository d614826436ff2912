import { defer, type Observable, tap } from 'rxjs';
import type { Study } from '../../src/engine/model/study.js';
import type { Runtime } from '../../src/engine/run/runtime.js';
import type { SetSurvey } from '../../src/engine/screen/set-survey.js';
import { GenotypeSpill } from '../../src/formats/spill/genotype-spill.js';
import type { GenotypeChunk } from '../../src/genotypes/chunk.js';
import type { GenotypeSource } from '../../src/genotypes/source.js';
import type { ResultRow, ScanColumns } from '../../src/results/scan-result.js';
import type { SetCollection } from '../../src/sets/set-collection.js';
import { prepareScanWithOutputs } from './prepare-scan.js';
import type { ScanOptions } from './scan-options.js';
import { scanChunks } from './scan-pipeline.js';

declare const ROWS: unique symbol;

/** A study, and for the compiler alone the rows that its tests give. */
export type StudyOf<Result extends ResultRow> = Study & { readonly [ROWS]?: Result };

/** All that the operators of one scan need. Each takes it as its argument. */
export interface OpenScan<Result extends ResultRow = ResultRow> {
  /** Reads on subscription: the variants that lie in a set and pass the options' filters. */
  readonly chunks: Observable<GenotypeChunk>;
  readonly source: GenotypeSource;
  readonly study: StudyOf<Result>;
  readonly sets: SetCollection;
  readonly survey: SetSurvey | undefined;
  readonly runtime: Runtime;
  readonly columns: ScanColumns;
  /** @internal */ readonly spill: GenotypeSpill | undefined;
  /** @internal */ readonly wants: (setIndex: number) => boolean;
  /** @internal */ readonly signal: AbortSignal | undefined;
  /** Removes temporary files, which otherwise go when the process ends. */
  close(): Promise<void>;
}

/**
 * Opens a scan for a pipeline of your own, with the options of `scan`.
 *
 * @example
 * const run = await openScan({ geno: 'cohort.bed', pheno: 'traits.tsv', genes: 'genes.txt' });
 * run.chunks.pipe(accumulateScores(run), screenSets(run), materializeSelected(run), testQuadraticForms(run));
 */
export async function openScan(options: ScanOptions): Promise<OpenScan> {
  const prepared = await prepareScanWithOutputs(options, {}, 'openScan has one study. Use prepareScan');
  const { source, batches, sets, survey, runtime, wants } = prepared.begin();
  const study = await batches.studyOf(batches.ranges[0]);
  const spill = source.fetch ? undefined : new GenotypeSpill({ tmp: runtime.tmp });
  const chunks = defer(() => {
    const parts = { ...prepared.begin(), study };
    return scanChunks(parts, spill).pipe(tap({ complete: parts.conclude }));
  });
  const close = async (): Promise<void> => {
    await prepared.close();
    spill?.close();
  };
  return {
    chunks,
    source,
    study,
    sets,
    survey,
    runtime,
    columns: prepared.columns,
    spill,
    wants,
    signal: options.signal,
    close,
  };
}

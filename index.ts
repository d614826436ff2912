// The public API. Whatever is exported here keeps working in every later release.

// One call for each command.
export { type CalibrateOptions, type CalibrationRow, calibrate } from './commands/calibrate/calibrate.js';
export { type CombinedRow, type CombineOptions, type CombineSummary, combine } from './commands/combine.js';
export { type ConvertOptions, type ConvertSummary, convert } from './commands/convert.js';
export { type Inspection, type InspectOptions, inspect } from './commands/inspect.js';
export { type MergeOptions, merge } from './commands/merge.js';
export { type PreparedScan, prepareScan, type ResultsOptions } from './commands/scan/prepare-scan.js';
export { type ReportOptions, writeReport } from './commands/report.js';
export { type ScanOutcome, scan } from './commands/scan/scan.js';
export type { ScanOptions } from './commands/scan/scan-options.js';
export { type ScanToFilesOptions, scanToFiles } from './commands/scan/scan-to-files.js';
export { type CohortFiles, type SimulateOptions, simulate } from './commands/simulate.js';
export { type WorkflowOptions, writeWorkflow } from './commands/workflow.js';

// The operators of a scan, in their order.
export { type ReadOptions, readGenotypes } from './operators/read-genotypes.js';
export { spillGenotypes } from './operators/spill-genotypes.js';
export { type FilterVariantsOptions, filterVariants } from './operators/filter-variants.js';
export { accumulateScores } from './operators/accumulate-scores.js';
export { type ScreenOptions, screenSets } from './operators/screen-sets.js';
export { materializeSelected } from './operators/materialize-selected.js';
export { testQuadraticForms } from './operators/test-quadratic-forms.js';
export { type CombineCauchyOptions, combineCauchy } from './operators/combine-cauchy.js';

// Pacing.
export { fromPaced } from './operators/from-paced.js';
export { type MapPacedOptions, mapPaced } from './operators/map-paced.js';
export { toAsyncIterable } from './operators/to-async-iterable.js';
export type { RuntimeOptions } from './src/engine/run/memory-plan.js';
export { createRuntime, type OperatorOptions, type Runtime } from './src/engine/run/runtime.js';

// What the operators take.
export { surveySets } from './src/engine/screen/survey-sets.js';
export type { FilterOptions } from './src/engine/filter/filter-options.js';
export type { SetSurvey } from './src/engine/screen/set-survey.js';
export { loadStudy, type Study, type StudyOptions } from './src/engine/model/study.js';
export type { ScreenCandidates, ScreenFunction } from './src/engine/model/test-options.js';
export { loadSets, type SetOptions } from './src/sets/load-sets.js';
export type { SetCollection } from './src/sets/set-collection.js';

// Genotypes.
export { decodeGenotypes } from './src/formats/decode-genotypes.js';
export type { OpenOptions } from './src/formats/format.js';
export { type MemoryGenotypes, type MemoryOptions, memorySource } from './src/formats/memory/memory-source.js';
export { fromRecordBatch, toRecordBatch } from './src/formats/memory/record-batches.js';
export { type StreamOptions, streamSource } from './src/formats/memory/stream-source.js';
export { openGenotypes } from './src/formats/open-genotypes.js';
export { GenotypeSpill } from './src/formats/spill/genotype-spill.js';
export type { GenotypeChunk, Genotypes, VariantKeys, VariantTable } from './src/genotypes/chunk.js';
export { type Encoding, type GenotypeMatrix, variantValues } from './src/genotypes/matrix.js';
export type { GenotypeSource, ReadRequest, SampleIds } from './src/genotypes/source.js';

// What the operators emit.
export type { ScoredChunk } from './src/engine/score/scored-chunk.js';
export type { MaterializedSet, ScreenedSet, Selection, TestedSet } from './src/engine/screen/set-stages.js';
export { readResults } from './src/results/read-results.js';
export type { RunRecord } from './src/results/run-record.js';
export type { Progress, ResultRow, ScanColumns, ScanSummary, SetResult } from './src/results/scan-result.js';
export type { Column, Row } from './src/results/table.js';
export { createTableWriteStream } from './src/results/table-writer.js';

export { InputError } from './src/errors.js';
export type { Log } from './src/log.js';

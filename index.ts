// The public API. Whatever is exported here keeps working in every later release.

// Functions and classes, each behind a check of its arguments.
export * from './commands/public/commands.js';
export * from './commands/public/operators.js';
export * from './commands/public/data.js';

// The commands.
export type { CalibrateOptions, CalibrationRow } from './commands/calibrate/calibrate.js';
export type { CombinedRow, CombineOptions, CombineSummary } from './commands/combine.js';
export type { ConvertOptions, ConvertSummary } from './commands/convert.js';
export type { EnrichSummary } from './commands/enrich/enrich.js';
export type { EnrichOptions } from './commands/enrich/enrich-options.js';
export type { EnrichedRow } from './src/enrich/pathway-rows.js';
export type { Inspection, InspectOptions } from './commands/inspect.js';
export type { WriteKinshipOptions } from './commands/kinship.js';
export type { MergeOptions } from './commands/merge.js';
export type { OpenScan, StudyOf } from './commands/scan/open-scan.js';
export type { PreparedScan, ResultsOptions } from './commands/scan/prepare-scan.js';
export type { ReportOptions } from './commands/report.js';
export type { ScanOutcome } from './commands/scan/scan.js';
export type { ScanOptions } from './commands/scan/scan-options.js';
export type { ScanToFilesOptions } from './commands/scan/scan-to-files.js';
export type { CohortFiles, SimulateOptions } from './commands/simulate.js';
export type { WorkflowOptions } from './commands/workflow.js';

// The operators.
export type { ReadOptions } from './operators/read-genotypes.js';
export type { FilterVariantsOptions } from './operators/filter-variants.js';
export type { Variant } from './operators/keep-variants.js';
export type { ScreenOptions } from './operators/screen-sets.js';
export type { CombineCauchyOptions } from './operators/combine-cauchy.js';

// Pacing.
export type { MapPacedOptions } from './operators/map-paced.js';
export type { RuntimeOptions } from './src/engine/run/memory-plan.js';
export type { OperatorOptions, Runtime } from './src/engine/run/runtime.js';

// What the operators take.
export type { AnnotationOptions } from './src/annotations/load-masked-sets.js';
export type { MaskLists } from './src/annotations/masks.js';
export type { MaskOptions } from './src/engine/masks/mask-options.js';
export type { FilterOptions } from './src/engine/filter/filter-options.js';
export type { SetSurvey } from './src/engine/screen/set-survey.js';
export type { Study, StudyOptions } from './src/engine/model/study.js';
export type { ScreenCandidates, ScreenFunction } from './src/engine/model/test-options.js';
export type { SetOptions } from './src/sets/load-sets.js';
export type { SumstatsOptions } from './src/sumstats/sumstats-options.js';
export type { SetCollection } from './src/sets/set-collection.js';

// Genotypes.
export type { OpenOptions } from './src/formats/format.js';
export type { MemoryGenotypes, MemoryOptions } from './src/formats/memory/memory-source.js';
export type { StreamOptions } from './src/formats/memory/stream-source.js';
export type { GenotypeChunk, Genotypes, VariantKeys, VariantTable } from './src/genotypes/chunk.js';
export type { Encoding, GenotypeMatrix } from './src/genotypes/matrix.js';
export type { GenotypeSource, ReadRequest, SampleIds } from './src/genotypes/source.js';

// What the operators emit.
export type { ScoredChunk } from './src/engine/score/scored-chunk.js';
export type { MaterializedSet, ScreenedSet, Selection, TestedSet } from './src/engine/screen/set-stages.js';
export type { RunRecord } from './src/results/run-record.js';
export type { Progress, ResultRow, ScanColumns, ScanSummary, SetResult } from './src/results/scan-result.js';
export type { RowOf } from './commands/public/typed-rows.js';
export type { Column, Row } from './src/results/table.js';

export { InputError } from './src/errors.js';
export type { Log } from './src/log.js';

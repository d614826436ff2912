import { checkedAsync } from '../../src/arguments/checked.js';
import { calibrate as calibrateUnchecked } from '../calibrate/calibrate.js';
import { CALIBRATE_OPTIONS } from '../calibrate/calibration-options.js';
import { COMBINE_OPTIONS, type CombinedRow, type CombineOptions, combine as combineUnchecked } from '../combine.js';
import { CONVERT_OPTIONS, convert as convertUnchecked } from '../convert.js';
import { enrich as enrichUnchecked } from '../enrich/enrich.js';
import { ENRICH_OPTIONS } from '../enrich/enrich-options.js';
import { INSPECT_OPTIONS, inspect as inspectUnchecked } from '../inspect.js';
import { WRITE_KINSHIP_OPTIONS, writeKinship as writeKinshipUnchecked } from '../kinship.js';
import { MERGE_OPTIONS, merge as mergeUnchecked } from '../merge.js';
import { REPORT_OPTIONS, writeReport as writeReportUnchecked } from '../report.js';
import { type OpenScan, openScan as openScanUnchecked } from '../scan/open-scan.js';
import { type PreparedScan, prepareScan as prepareScanUnchecked } from '../scan/prepare-scan.js';
import { type ScanOutcome, scan as scanUnchecked } from '../scan/scan.js';
import { SCAN_OPTIONS, type ScanOptions } from '../scan/scan-options.js';
import { SCAN_TO_FILES_OPTIONS, scanToFiles as scanToFilesUnchecked } from '../scan/scan-to-files.js';
import { SIMULATE_OPTIONS, simulate as simulateUnchecked } from '../simulate.js';
import { WORKFLOW_OPTIONS, writeWorkflow as writeWorkflowUnchecked } from '../workflow.js';
import { options, PATHS } from './parameters.js';
import type { AskedRow, Asking, WithStatus } from './typed-rows.js';

type Combined = Awaited<ReturnType<typeof combineUnchecked>>;

// A narrower type hides the function's own comment, so those that have one repeat its first sentence.

/** Tests sets of variants against traits, and keeps every result in memory. */
export const scan = checkedAsync(scanUnchecked, options(SCAN_OPTIONS, 'geno')) as <
  const Tests extends readonly string[] = never,
  Annotations = never,
  Masks = never,
>(
  options: ScanOptions & Asking<Tests, Annotations, Masks>,
) => Promise<ScanOutcome<AskedRow<Tests, Annotations | Masks>>>;
/** Opens and checks a scan's inputs, fits its null models and plans its memory, for streaming its results. */
export const prepareScan = checkedAsync(prepareScanUnchecked, options(SCAN_OPTIONS, 'geno')) as <
  const Tests extends readonly string[] = never,
  Annotations = never,
  Masks = never,
>(
  options: ScanOptions & Asking<Tests, Annotations, Masks>,
) => Promise<PreparedScan<AskedRow<Tests, Annotations | Masks>>>;
/** Opens a scan for a pipeline of your own, with the options of `scan`. */
export const openScan = checkedAsync(openScanUnchecked, options(SCAN_OPTIONS, 'geno')) as <
  const Tests extends readonly string[] = never,
  Annotations = never,
  Masks = never,
>(
  options: ScanOptions & Asking<Tests, Annotations, Masks>,
) => Promise<OpenScan<AskedRow<Tests, Annotations | Masks>>>;
export const scanToFiles = checkedAsync(scanToFilesUnchecked, options(SCAN_TO_FILES_OPTIONS, 'geno'));
export const merge = checkedAsync(mergeUnchecked, options(MERGE_OPTIONS, 'parts'));
export const writeReport = checkedAsync(writeReportUnchecked, options(REPORT_OPTIONS, 'results', 'out'));
/** Combines single-variant p-values into one for each set. */
export const combine = checkedAsync(combineUnchecked, options(COMBINE_OPTIONS)) as (
  options: CombineOptions,
) => Promise<Omit<Combined, 'rows'> & { rows: WithStatus<CombinedRow, 'p_cct' | 'mlog10p_cct'>[] }>;
export const enrich = checkedAsync(enrichUnchecked, options(ENRICH_OPTIONS, 'results', 'geno', 'pathways'));
export const inspect = checkedAsync(inspectUnchecked, PATHS, options(INSPECT_OPTIONS));
export const convert = checkedAsync(convertUnchecked, options(CONVERT_OPTIONS, 'geno', 'out'));
export const writeKinship = checkedAsync(writeKinshipUnchecked, options(WRITE_KINSHIP_OPTIONS, 'geno', 'out'));
export const simulate = checkedAsync(simulateUnchecked, options(SIMULATE_OPTIONS, 'out'));
export const calibrate = checkedAsync(calibrateUnchecked, options(CALIBRATE_OPTIONS));
export const writeWorkflow = checkedAsync(writeWorkflowUnchecked, options(WORKFLOW_OPTIONS, 'geno', 'out', 'dir'));

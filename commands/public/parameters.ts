import { FILTER_VARIANTS_OPTIONS } from '../../operators/filter-variants.js';
import { MAP_PACED_OPTIONS } from '../../operators/map-paced.js';
import { READ_OPTIONS } from '../../operators/read-genotypes.js';
import { SCREEN_OPTIONS } from '../../operators/screen-sets.js';
import { type Parameter, required } from '../../src/arguments/checked.js';
import { shaped } from '../../src/arguments/kinds.js';
import { type AnyOptionTable, checkOptions } from '../../src/arguments/option-table.js';
import { OPEN_OPTIONS } from '../../src/formats/format.js';
import { MEMORY_OPTIONS } from '../../src/formats/memory/block.js';
import { STREAM_OPTIONS } from '../../src/formats/memory/stream-source.js';
import { CALIBRATE_OPTIONS } from '../calibrate/calibration-options.js';
import { COMBINE_OPTIONS } from '../combine.js';
import { MERGE_OPTIONS } from '../merge.js';
import { REPORT_OPTIONS } from '../report.js';
import { RESULTS_OPTIONS } from '../scan/prepare-scan.js';
import { SCAN_TO_FILES_OPTIONS } from '../scan/scan-to-files.js';
import { SIMULATE_OPTIONS } from '../simulate.js';
import { WORKFLOW_OPTIONS } from '../workflow.js';

/** One object may serve several calls, so each lets the others' options through. */
const SHARED: readonly AnyOptionTable[] = [
  SCAN_TO_FILES_OPTIONS,
  WORKFLOW_OPTIONS,
  MERGE_OPTIONS,
  REPORT_OPTIONS,
  COMBINE_OPTIONS,
  SIMULATE_OPTIONS,
  CALIBRATE_OPTIONS,
  OPEN_OPTIONS,
  MEMORY_OPTIONS,
  STREAM_OPTIONS,
  READ_OPTIONS,
  FILTER_VARIANTS_OPTIONS,
  SCREEN_OPTIONS,
  MAP_PACED_OPTIONS,
  RESULTS_OPTIONS,
  // `simulate` returns this among the paths that `scan` reads.
  { truth: 'text' },
];

/** An object of these options, of which `needed` must be given. */
export function options<Table extends AnyOptionTable>(table: Table, ...needed: (keyof Table & string)[]): Parameter {
  return (value, caller) => {
    const given = checkOptions(caller, value ?? {}, table, SHARED) as Record<string, unknown>;
    for (const name of needed) required(`the option ${name}`, table[name])(given[name], caller);
    return given;
  };
}

export const PATHS = required('the files', ['text', 'texts']);
export const SOURCE = required('source', 'source');
export const STUDY = required('study', 'study');
export const SETS = required('sets', shaped('a collection from loadSets', 'definitions', 'setsOf()'));

// The FILTER column of a VCF or .pvar.
import { counted } from '../../counted.js';
import type { Wording } from './remarks.js';

/** `.` says that no filter was applied. Old files write 0 for PASS. */
export const failsFilter = (filter: string): boolean => filter !== 'PASS' && !/^(pass|\.|0|)$/i.test(filter);

const FAILED_KEPT: Wording = (count, first) =>
  `FILTER is not PASS in ${counted(count, 'record')} (first: ${first}), read like the others. ` +
  'Add --pass-only to leave them out.';

const FAILED_DROPPED: Wording = (count, first) =>
  `--pass-only left out ${counted(count, 'record')} whose FILTER is not PASS (first: ${first}).`;

export const failedRecords = (passOnly = false): Wording => (passOnly ? FAILED_DROPPED : FAILED_KEPT);

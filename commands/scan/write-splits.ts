import type { Settings } from '../../src/engine/model/settings.js';
import type { SplitTable } from '../../src/engine/model/split-table.js';
import { InputError } from '../../src/errors.js';
import type { Row } from '../../src/results/table.js';
import { writeTable } from '../../src/results/table-writer.js';
import type { ScanBatches } from './scan-batches.js';
import type { ScanOptions } from './scan-options.js';
import { refuseWithSumstats } from './summary-options.js';

export function checkWritesSplits({ sumstats, kinship }: ScanOptions, { splittingTest }: Settings): void {
  if (sumstats !== undefined) refuseWithSumstats({ writeSplits: true });
  if (!splittingTest)
    throw new InputError('--write-splits needs the test dc or omni: no other test splits the samples.');
  if (kinship !== undefined)
    throw new InputError(
      '--write-splits does not go with --kinship, under which dc splits the scores and not the samples.',
    );
}

export function writeSplitTable(path: string, table: SplitTable, batches: ScanBatches): Promise<void> {
  async function* rows(): AsyncGenerator<Row> {
    for (const range of batches.ranges.slice(0, table.isCommon ? 1 : undefined))
      yield* table.rows(await batches.studyOf(range));
  }
  return writeTable(path, table.columns, rows());
}

import { readLines } from '../../tables/lines.js';
import type { Open, OpenOptions } from '../format.js';
import { sampleLineCounter } from '../shared/limits.js';
import { describeVariants } from '../shared/sample-rows.js';
import { tablesOf } from '../shared/variant-builder.js';
import { RowStore } from '../staging/row-store.js';
import type { Stage } from '../staging/spill.js';
import { missingCodes, settleRows, stagedSource, withStage } from '../staging/staged-source.js';
import { finishInTurns } from '../staging/work.js';
import { checkHeader, type Header, isBlank, readAsHeader, readAsNamedHeader, unrecognised } from './header.js';
import { SampleRows } from './rows.js';

const MOST_TITLE_LINES = 100;

async function readRows(path: string, stage: Stage, options: OpenOptions): Promise<SampleRows> {
  let rows: SampleRows | undefined;
  let previous = '';
  let lineNumber = 0;
  const start = (header: Header): SampleRows => {
    checkHeader(path, header);
    return new SampleRows(path, header, stage, options);
  };
  // A table's lines are long, so reading them twice pays only for very many.
  const countAhead = sampleLineCounter(path, 1_000_000);
  for await (const lines of readLines(path)) {
    for (const line of lines) {
      lineNumber++;
      if (isBlank(line)) continue;
      if (!rows) {
        const header =
          readAsHeader(previous, line) ?? (readAsNamedHeader(line) ? undefined : readAsNamedHeader(previous));
        if (!header && lineNumber > MOST_TITLE_LINES) throw unrecognised(path);
        rows = header && start(header);
        previous = line;
      }
      rows?.add(line, lineNumber);
    }
    await countAhead(rows?.iid.length ?? 0, lineNumber);
  }
  const headerOnly = rows ? undefined : readAsNamedHeader(previous);
  if (headerOnly) return start(headerOnly);
  if (!rows) throw unrecognised(path);
  return rows;
}

/** A table with a row per sample has to be read to its end before its first variant is known. */
export const open: Open = (path, options) =>
  withStage(options, async (stage) => {
    const rows = await readRows(path, stage, options);
    const { isRaw, variantNames } = rows;
    const samples = rows.samples();
    const store = new RowStore(path, samples.iid.length, stage, missingCodes(options));
    await finishInTurns(rows.transposer.drainInto(store));
    const oddColumns = (): string[] => store.oddRows(isRaw).map((row) => variantNames[row]);
    const staged = await finishInTurns(settleRows(path, store, isRaw, oddColumns, options.log));
    const columns = describeVariants(variantNames, isRaw);
    const variants = (chunkSize: number) => tablesOf(columns, variantNames.length, chunkSize);
    return stagedSource({ name: path, format: isRaw ? 'raw' : 'text', samples, variants, ...staged }, stage);
  });

import { InputError } from '../../errors.js';
import { ABSENT, findIdColumns } from '../../study/samples/sample-index.js';
import { SampleJoin } from '../../study/samples/sample-join.js';
import type { Row } from '../../tables/cells.js';
import { type Records, withRecords } from '../../tables/read-records.js';
import type { KinshipFiles } from './kinship-files.js';
import type { Reading } from './reading.js';

/** Gathers the genotyped sample of each row of a matrix. */
export class MatrixSamples {
  private readonly samples: number[] = [];
  private readonly lines: Int32Array;
  private readonly join: SampleJoin;

  constructor(
    file: Pick<Records, 'name' | 'rowWord'>,
    private readonly reading: Reading,
  ) {
    this.join = new SampleJoin(reading.index, file);
    this.lines = new Int32Array(reading.index.count).fill(-1);
  }

  add(row: Row, iid: string, fid?: string): void {
    const sample = this.join.match(row, iid, fid);
    this.samples.push(sample);
    if (sample === ABSENT) return;
    if (this.lines[sample] >= 0) throw this.join.repeated(row, sample, this.lines[sample]);
    this.lines[sample] = row.line;
  }

  finish(): Int32Array {
    const { join } = this;
    join.requireMatches();
    join.report(this.reading.log, 'samples');
    return Int32Array.from(this.samples);
  }
}

/** A matrix's own list of samples: `IID` or `FID IID` on each line, with or without a header. */
export function readMatrixSamples({ matrix, plainName, ids }: KinshipFiles, reading: Reading): Promise<Int32Array> {
  if (ids === undefined) {
    const [, kind = 'grm'] = /\.(grm|rel|king|mtx)\b[^/]*$/.exec(plainName) ?? [];
    throw new InputError(
      `${matrix}: its list of samples is not beside it. Keep the two files together, under one name that ends in ` +
        `${kind === 'mtx' ? '.mtx.sampleIDs.txt' : `.${kind}.id`} for the list.`,
    );
  }
  return withRecords(ids, async (records) => {
    const samples = new MatrixSamples(records, reading);
    const isGenotyped = (cell: string): boolean => reading.index.find(cell) !== ABSENT;
    const header = records.opening
      .slice(0, 10)
      .find(({ cells }) => findIdColumns(cells).iid >= 0 && !cells.some(isGenotyped));
    for await (const batch of records.rows()) {
      const named = header && findIdColumns(header.cells);
      for (const row of batch) {
        if (header && row.line <= header.line) continue;
        const { iid, fid } = named ?? (row.cells.length === 1 ? { iid: 0, fid: -1 } : { iid: 1, fid: 0 });
        samples.add(row, row.cells[iid] ?? '', row.cells[fid]);
      }
    }
    return samples.finish();
  });
}

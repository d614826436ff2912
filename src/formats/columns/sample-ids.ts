import { InputError } from '../../errors.js';
import type { SampleIds } from '../../genotypes/source.js';
import { headerKey } from '../../tables/column-names.js';
import { detach, readLines } from '../../tables/lines.js';
import { findColumn, findSampleId } from '../shared/sample-rows.js';

/** One ID to a line, or a `.fam`, `.psam` or `.sample` file. */
export async function readSampleIds(path: string): Promise<SampleIds> {
  const iid: string[] = [];
  const fid: string[] = [];
  let columns: { iid: number; fid: number } | undefined;
  let isTypeLineDue = false;
  let lineNumber = 0;
  for await (const lines of readLines(path)) {
    for (const line of lines) {
      lineNumber++;
      if (/^[\s,;]*$|^##/.test(line)) continue;
      const separator = /[\t,;]/.test(line.trim()) ? /[\t,;]/ : / +/;
      const fields = line
        .trim()
        .split(separator)
        .map((field) => field.trim().replace(/^"(.*)"$/, '$1'));
      if (!columns) {
        const keys = fields.map(headerKey);
        const named = findSampleId(keys);
        const unnamed = fields.length > 1 ? { iid: 1, fid: 0 } : { iid: 0, fid: -1 };
        columns = named >= 0 ? { iid: named, fid: findColumn(keys, /^(fid|id1)$/) } : unnamed;
        isTypeLineDue = named >= 0 && /^id1?$/.test(keys[0]);
        if (named >= 0) continue;
      }
      const isTypeLine = isTypeLineDue && fields[0] === '0' && fields[columns.iid] === '0';
      isTypeLineDue = false;
      if (isTypeLine) continue;
      if (!fields[columns.iid]) throw new InputError(`${path}, line ${lineNumber}: the sample ID is absent. Add it.`);
      iid.push(detach(fields[columns.iid]));
      if (columns.fid >= 0) fid.push(detach(fields[columns.fid] ?? ''));
    }
  }
  return fid.length > 0 ? { iid, fid } : { iid };
}

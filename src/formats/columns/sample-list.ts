import { InputError } from '../../errors.js';
import type { SampleIds } from '../../genotypes/source.js';
import { readLines } from '../../tables/lines.js';
import { bareName, findColumn, findSampleId } from '../shared/sample-rows.js';
import { detach } from '../shared/variant-builder.js';
import type { ColumnFile } from './column-file.js';

/** IDs in a file's own metadata, as a JSON list under `samples` or `sample_ids`. */
export function samplesInMetadata({ metadata }: ColumnFile): SampleIds | undefined {
  try {
    const ids: unknown = JSON.parse(metadata.get('samples') ?? metadata.get('sample_ids') ?? 'null');
    return Array.isArray(ids) ? { iid: ids.map(String) } : undefined;
  } catch {
    return undefined;
  }
}

/** One ID to a line, or a `.fam`, `.psam` or `.sample` file. */
export async function readSampleList(path: string): Promise<SampleIds> {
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
        const bare = fields.map(bareName);
        const named = findSampleId(bare);
        const unnamed = fields.length > 1 ? { iid: 1, fid: 0 } : { iid: 0, fid: -1 };
        columns = named >= 0 ? { iid: named, fid: findColumn(bare, /^(fid|id1)$/) } : unnamed;
        isTypeLineDue = named >= 0 && /^id1?$/.test(bare[0]);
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

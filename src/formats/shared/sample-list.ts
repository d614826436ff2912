import { InputError } from '../../errors.js';
import type { SampleIds } from '../../genotypes/source.js';
import { LIMITS } from '../../limits.js';
import { readLines } from '../../tables/lines.js';
import { checkSampleCount } from './limits.js';
import { detach } from './variant-builder.js';

export interface SampleLine {
  readonly number: number;
  readonly fields: readonly string[];
}

/** Reads the header from the first lines that it is given, and then says how many ID columns start a line. */
export type ReadSampleHeader = (line: SampleLine) => { idColumns: 1 | 2; isHeader: boolean } | undefined;

function splitFields(text: string): string[] {
  // Between tabs, a space is part of an ID.
  const fields = text.split(text.includes('\t') ? /[ ]*\t[ \t]*/ : / +/, 4);
  return fields.map((field) => field.replace(/^"(.*)"$/, '$1'));
}

/** The IDs in a .psam or .sample file. Family IDs that are all 0, as PLINK writes unknown ones, are left out. */
export async function readSampleList(path: string, readHeader: ReadSampleHeader): Promise<SampleIds> {
  const fid: string[] = [];
  const iid: string[] = [];
  let idColumns = 0;
  let number = 0;
  for await (const lines of readLines(path)) {
    for (const line of lines) {
      number++;
      const text = line.trim();
      if (text === '') continue;
      const fields = splitFields(text);
      if (idColumns === 0) {
        const header = readHeader({ number, fields });
        idColumns = header?.idColumns ?? 0;
        if (!header || header.isHeader) continue;
      }
      if (fields.length < idColumns) {
        throw new InputError(
          `${path}, line ${number}: the sample ID is absent. Mend the line, or copy the file again.`,
        );
      }
      if (idColumns === 2) fid.push(detach(fields[0]));
      iid.push(detach(fields[idColumns - 1]));
    }
    if (iid.length > LIMITS.samples) break;
  }
  checkSampleCount(path, iid.length);
  return fid.some((id) => id !== '0') ? { iid, fid } : { iid };
}

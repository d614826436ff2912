import { InputError } from '../../errors.js';
import type { SampleIds } from '../../genotypes/source.js';
import { splitCells, splitWords } from '../../tables/cells.js';
import { detach, readLines } from '../../tables/lines.js';
import { checkSampleCount, sampleLineCounter } from './limits.js';

/**
 * Is given the first lines in turn until it answers, with how many ID columns start a line and whether this line is
 * the last of the header or already a sample.
 */
export type ReadSampleHeader = (
  fields: readonly string[],
  lineNumber: number,
) => { idColumns: 1 | 2; isHeader: boolean } | undefined;

/** Tabs and spaces both separate. Only where the tabs alone give every column is a space part of an ID. */
function splitFields(text: string, columnCount: number): string[] {
  const tabbed = splitCells(text, '\t');
  return tabbed?.length === columnCount ? tabbed : (splitCells(text, ' ') ?? splitWords(text));
}

/** The IDs in a .psam or .sample file. Family IDs that are all 0, as PLINK writes unknown ones, are left out. */
export async function readSampleList(path: string, readHeader: ReadSampleHeader): Promise<SampleIds> {
  const fid: string[] = [];
  const iid: string[] = [];
  let idColumns = 0;
  let columnCount = 0;
  let number = 0;
  const countAhead = sampleLineCounter(path);
  for await (const lines of readLines(path)) {
    for (const line of lines) {
      number++;
      const text = line.trim();
      if (text === '') continue;
      const fields = splitFields(text, columnCount);
      if (idColumns === 0) {
        const header = readHeader(fields, number);
        if (!header) continue;
        idColumns = header.idColumns;
        columnCount = fields.length;
        if (header.isHeader) continue;
      }
      if (fields.length < idColumns) {
        throw new InputError(
          `${path}, line ${number}: the sample ID is absent. Mend the line, or copy the file again.`,
        );
      }
      const id = detach(fields[idColumns - 1]);
      if (idColumns === 2) fid.push(fields[0] === id ? id : detach(fields[0]));
      iid.push(id);
    }
    await countAhead(iid.length, number);
  }
  checkSampleCount(path, iid.length);
  return fid.some((id) => id !== '0') ? { iid, fid } : { iid };
}

import { InputError } from '../../errors.js';
import type { SampleIds } from '../../genotypes/source.js';
import { detach, readLines } from '../../tables/lines.js';
import { checkSampleCount, sampleLineCounter } from './limits.js';

/** The IDs in a `.fam`. A header line, which some scripts add, is skipped. */
export async function readFam(path: string): Promise<SampleIds> {
  const fid: string[] = [];
  const iid: string[] = [];
  let lineNumber = 0;
  const countAhead = sampleLineCounter(path);
  for await (const lines of readLines(path)) {
    for (const line of lines) {
      lineNumber++;
      const text = line.trim();
      if (text === '') continue;
      // With six tab-separated fields, a space can only be part of an ID.
      const tabbed = text.split('\t');
      const fields = tabbed.length >= 6 ? tabbed.map((field) => field.trim()) : text.split(/\s+/);
      if (fields.length < 2) {
        throw new InputError(
          `${path}, line ${lineNumber}: there is one field. A .fam line starts with the family ID and the sample ID, ` +
            'separated by a space or a tab. Mend the line, or copy the file again.',
        );
      }
      if (iid.length === 0 && /^#?FID$/i.test(fields[0]) && /^IID$/i.test(fields[1])) continue;
      fid.push(detach(fields[0]));
      iid.push(detach(fields[1]));
    }
    await countAhead(iid.length, lineNumber);
  }
  checkSampleCount(path, iid.length);
  return { iid, fid };
}

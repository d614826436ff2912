import { InputError } from '../../errors.js';
import type { SampleIds } from '../../genotypes/source.js';
import { readSampleList } from '../shared/sample-list.js';

/** The IDs in a .psam. Without a header line it is a .fam. */
export function readPsam(path: string): Promise<SampleIds> {
  return readSampleList(path, (fields, number) => {
    if (/^#?IID$/i.test(fields[0])) return { idColumns: 1, isHeader: true };
    if (/^#?FID$/i.test(fields[0]) && /^IID$/i.test(fields[1])) return { idColumns: 2, isHeader: true };
    if (fields[0].startsWith('#') && !/^#[FI]ID\b/i.test(fields[0])) return undefined;
    if (!fields[0].startsWith('#') && fields.length >= 5) return { idColumns: 2, isHeader: false };
    throw new InputError(
      `${path}, line ${number}: this is neither a .psam's header nor a .fam's line. ` +
        'Start the file with "#FID IID" or "#IID", and separate its columns with tabs or spaces.',
    );
  });
}

import { InputError } from '../../errors.js';
import type { SampleIds } from '../../genotypes/source.js';
import type { OpenOptions } from '../format.js';
import { findCompanion } from '../shared/companions.js';
import { readSampleList } from '../shared/sample-list.js';

/** A line of names, a line of types in which 0 marks an ID or the missing rate, and a line per sample. */
function readSampleFile(path: string): Promise<SampleIds> {
  let names: readonly string[] | undefined;
  return readSampleList(path, (fields, number) => {
    if (!names) {
      names = fields;
      return undefined;
    }
    if (!fields.slice(0, 3).every((type) => /^[0DCPB]$/i.test(type)) || fields[0] !== '0') {
      throw new InputError(
        `${path}, line ${number}: the second line of a .sample file gives the columns' types, such as "0 0 0" under ` +
          '"ID_1 ID_2 missing". Add that line, and separate the columns with spaces or tabs.',
      );
    }
    return { idColumns: fields[1] === '0' && !/^missing$/i.test(names[1]) ? 2 : 1, isHeader: true };
  });
}

/** The first sample whose embedded ID is none of the usual ways to write its listed IDs, or -1. */
function firstDisagreement(embedded: readonly string[], { iid, fid }: SampleIds): number {
  return embedded.findIndex((id, sample) => {
    const family = fid?.[sample] ?? '0';
    const own = iid[sample];
    const isJoined = id.length === family.length + 1 + own.length && id.startsWith(family) && id.endsWith(own);
    return id !== own && id !== family && !isJoined;
  });
}

/** The IDs from the named .sample file; or else from the one beside the BGEN, unless it contradicts the embedded IDs. */
export async function chooseSamples(
  path: string,
  sampleCount: number,
  stored: readonly string[] | undefined,
  { sample, log }: OpenOptions,
): Promise<{ samples: SampleIds; listPath?: string }> {
  // QCTOOL embeds such placeholders when it has no IDs.
  const embedded = stored?.[0].startsWith('(anonymous_sample_') ? undefined : stored;
  const samplePath = sample ?? findCompanion(path, '.sample');
  if (samplePath === undefined) {
    if (embedded) return { samples: { iid: embedded } };
    throw new InputError(`${path}: it holds no sample IDs, and no .sample file is beside it. Name one with --sample.`);
  }
  const listed = await readSampleFile(samplePath);
  if (listed.iid.length !== sampleCount) {
    throw new InputError(
      `${path}: it holds ${sampleCount} samples, but ${samplePath} lists ${listed.iid.length}. ` +
        'Name the .sample file that was made with it, with --sample.',
    );
  }
  const at = embedded ? firstDisagreement(embedded, listed) : -1;
  if (!embedded || at < 0) return { samples: listed, listPath: samplePath };
  const difference = `Sample ${at + 1} is "${embedded[at]}" in ${path}, but "${listed.iid[at]}" in ${samplePath}.`;
  if (sample !== undefined) {
    log?.warn(`${difference} Using the IDs of ${samplePath}, in their order.`);
    return { samples: listed, listPath: samplePath };
  }
  log?.warn(`${difference} Using the IDs inside the BGEN file; pass --sample to use the others.`);
  return { samples: { iid: embedded } };
}

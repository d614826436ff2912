import { InputError } from '../../errors.js';
import type { Encoding } from '../../genotypes/matrix.js';
import type { GenotypeSource } from '../../genotypes/source.js';
import { checkSampleCount } from '../shared/limits.js';

/** The key, in a file's metadata, of the JSON that docs/formats.md specifies. */
export const HEADER_KEY = 'cauchyflow.genotypes';
export const LAYOUT_VERSION = 2;

export interface NativeHeader extends Pick<GenotypeSource, 'samples' | 'encoding' | 'countsAlleles'> {
  readonly version: 1 | 2;
  readonly sexes?: Uint8Array;
}

/** What it takes to decode one variant. */
export interface RowKind extends Pick<GenotypeSource, 'encoding' | 'countsAlleles'> {
  readonly sampleCount: number;
}

export const rowKindOf = ({ samples, encoding, countsAlleles }: NativeHeader): RowKind => ({
  encoding,
  countsAlleles,
  sampleCount: samples.iid.length,
});

const ENCODINGS: readonly Encoding[] = ['calls', 'float32', 'float64'];

export function formatHeader({ version, sexes, samples, encoding, countsAlleles }: NativeHeader): string {
  return JSON.stringify({
    version,
    encoding,
    countsAlleles,
    iid: samples.iid,
    fid: samples.fid,
    sex: sexes && [...sexes],
  });
}

function isTextList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}

export function parseHeader(name: string, text: string): NativeHeader {
  const fail = (cause: string): InputError =>
    new InputError(`${name}: the metadata "${HEADER_KEY}" ${cause}. Write the file again, as docs/formats.md says.`);
  let fields: Record<string, unknown>;
  try {
    fields = JSON.parse(text) ?? {};
  } catch {
    throw fail('is not JSON');
  }
  const { version, countsAlleles, iid } = fields;
  const fid = fields.fid ?? undefined;
  if (typeof version === 'number' && version > LAYOUT_VERSION) {
    throw new InputError(
      `${name}: it has version ${version} of the native layout, and this cauchyflow reads up to version ${LAYOUT_VERSION}. ` +
        'Upgrade cauchyflow.',
    );
  }
  const encoding = ENCODINGS.find((known) => known === fields.encoding);
  if (version !== 1 && version !== 2) throw fail('has no valid "version"');
  if (!encoding) throw fail(`needs an "encoding" among ${ENCODINGS.join(', ')}`);
  if (typeof countsAlleles !== 'boolean') throw fail('needs "countsAlleles" as true or false');
  if (!isTextList(iid)) throw fail('needs "iid" as a list of texts');
  if (fid !== undefined && !(isTextList(fid) && fid.length === iid.length)) throw fail('needs one "fid" per "iid"');
  const sex = version > 1 ? (fields.sex ?? undefined) : undefined;
  const isSexList = Array.isArray(sex) && sex.length === iid.length && sex.every((code) => [0, 1, 2].includes(code));
  if (sex !== undefined && !isSexList) throw fail('needs one "sex" of 0, 1 or 2 per "iid"');
  checkSampleCount(name, iid.length);
  return {
    version,
    ...(isSexList && { sexes: Uint8Array.from(sex) }),
    samples: fid ? { iid, fid } : { iid },
    encoding,
    countsAlleles,
  };
}

import { InputError } from '../../errors.js';
import type { Encoding } from '../../genotypes/matrix.js';
import type { GenotypeSource } from '../../genotypes/source.js';
import { checkSampleCount } from '../shared/limits.js';

/** The key, in a file's metadata, of the JSON that docs/formats.md specifies. */
export const HEADER_KEY = 'cauchyflow.genotypes';
export const LAYOUT_VERSION = 1;

export type NativeHeader = Pick<GenotypeSource, 'samples' | 'encoding' | 'countsAlleles'>;

const ENCODINGS: readonly Encoding[] = ['calls', 'float32', 'float64'];

export function formatHeader({ samples, encoding, countsAlleles }: NativeHeader): string {
  return JSON.stringify({ version: LAYOUT_VERSION, encoding, countsAlleles, iid: samples.iid, fid: samples.fid });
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
      `${name}: it has version ${version} of the native layout, and this cauchyflow reads version ${LAYOUT_VERSION}. ` +
        'Upgrade cauchyflow.',
    );
  }
  const encoding = ENCODINGS.find((known) => known === fields.encoding);
  if (version !== LAYOUT_VERSION) throw fail('has no valid "version"');
  if (!encoding) throw fail(`needs an "encoding" among ${ENCODINGS.join(', ')}`);
  if (typeof countsAlleles !== 'boolean') throw fail('needs "countsAlleles" as true or false');
  if (!isTextList(iid)) throw fail('needs "iid" as a list of texts');
  if (fid !== undefined && !(isTextList(fid) && fid.length === iid.length)) throw fail('needs one "fid" per "iid"');
  checkSampleCount(name, iid.length);
  return { samples: fid ? { iid, fid } : { iid }, encoding, countsAlleles };
}

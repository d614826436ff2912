import { existsSync, type Stats, statSync } from 'node:fs';
import { InputError } from '../errors.js';
import type { Log } from '../log.js';
import { explainFileError, readBytes } from '../tables/bytes.js';
import type { Format } from './format.js';
import { FORMATS } from './registry.js';
import { damaged, withFile } from './shared/positioned-file.js';

const HEAD_BYTES = 4096;

/** The ending of a file that goes with genotypes, and the endings that the genotypes may have in its place. */
const COMPANIONS: readonly (readonly [RegExp, readonly string[]])[] = [
  [/\.(bim|fam)(\.gz|\.zst)?$/i, ['.bed', '.pgen']],
  [/\.(pvar|psam)(\.gz|\.zst)?$/i, ['.pgen', '.bed']],
  [/\.sample$/i, ['.bgen']],
  [/\.(bgi|tbi|csi|pgi)$/i, ['']],
];

/** The genotype file that a user means by a PLINK prefix, or by the name of a companion file. */
export function findGenotypeFile(path: string, log?: Log): string {
  for (const [ending, replacements] of COMPANIONS) {
    if (!ending.test(path) || !existsSync(path)) continue;
    const candidates = replacements.map((replacement) => path.replace(ending, replacement));
    const found = candidates.find((candidate) => existsSync(candidate));
    if (found !== undefined) return found;
    throw new InputError(
      `${path}: this file holds no genotypes, and ${candidates[0]} is not beside it. Add that file.`,
    );
  }
  if (path === '-' || statSync(path, { throwIfNoEntry: false })?.isDirectory() === false) return path;
  const found = ['.pgen', '.bed', '.bgen'].map((ending) => path + ending).filter((name) => existsSync(name));
  if (found.length > 1) log?.warn(`${found.join(' and ')} share a prefix. Reading ${found[0]}; name a file to choose.`);
  return found[0] ?? path;
}

async function readDecompressedHead(path: string): Promise<Buffer> {
  let head = Buffer.alloc(0);
  for await (const block of readBytes(path)) {
    head = Buffer.concat([head, block]);
    if (head.length >= HEAD_BYTES) break;
  }
  return head.subarray(0, HEAD_BYTES);
}

async function findFormat(recognises: (format: Format) => boolean | undefined): Promise<string | undefined> {
  for (const [name, load] of Object.entries(FORMATS)) if (recognises((await load()).format)) return name;
  return undefined;
}

const binaryKind = (path: string, head: Buffer): Promise<string | undefined> =>
  findFormat((format) => format.hasSignature?.(head, path));

const UNREAD: readonly (readonly [string, string])[] = [
  ['BCF\x02', 'BCF is not read directly. Pipe it in: bcftools view FILE | cauchyflow scan --geno -'],
  ['COREARRAY', 'GDS files are not read. Export it as VCF or PLINK bed.'],
  ['PARE', 'encrypted Parquet is not read. Decrypt it first.'],
  ['FEA1', 'version 1 of Feather is not read. Write it again as version 2, or as Parquet.'],
  ['\x89HDF', 'HDF5 files are not read. Export it as VCF, PLINK bed or Parquet.'],
];

/** A file's format by its content, or `folder`. Standard input and pipes can be read once only, and are taken for VCF. */
export async function recognise(path: string): Promise<string> {
  if (path === '-') return 'vcf';
  let stats: Stats;
  try {
    stats = statSync(path);
  } catch (error) {
    throw explainFileError(path, error);
  }
  if (stats.isDirectory()) return 'folder';
  if (!stats.isFile()) return 'vcf';
  if (stats.size === 0) throw new InputError(`${path}: the file is empty. Copy or make it again.`);
  const kind = await binaryKind(path, await withFile(path, (file) => file.readUpTo(0, 24)));
  if (kind) return kind;

  const head = await readDecompressedHead(path);
  const compressed = await binaryKind(path, head);
  if (compressed) throw new InputError(`${path}: this is a compressed ${compressed} file. Decompress it first.`);
  const text = head.toString('latin1');
  const unread = UNREAD.find(([magic]) => text.startsWith(magic) && text.includes('\0'));
  if (unread) throw new InputError(`${path}: ${unread[1]}`);
  // Without zero bytes and byte-order marks, ASCII reads the same in every Unicode encoding.
  const ascii = text.replace(/[\0\x80-\xff]/g, '').trimStart();
  const textKind = (await findFormat((format) => format.hasOpening?.(ascii))) ?? 'text';
  if (textKind !== 'text') return textKind;
  const claimed = /\.(bed|pgen|bgen|parquet|arrow)$/i.exec(path)?.[1];
  if (claimed && (head.includes(0) || head.length < 24)) {
    throw damaged(path, `it does not start as a .${claimed} file does`);
  }
  return 'text';
}

import { createHash } from 'node:crypto';
import { open, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { findGenotypeFile } from '../formats/recognise.js';
import { findCompanion } from '../formats/shared/companions.js';
import { readPredictionList } from '../study/loco.js';
import { readLines } from '../tables/lines.js';
import type { InputFile } from './run-record.js';

/** Reading all of a larger genotype file would cost as much as a shard's whole scan. */
const LARGEST_WHOLE_DIGEST = 2 ** 26;
const BLOCK_BYTES = 2 ** 16;
const SAMPLED_BLOCKS = 64;

/** Indexes are left out: they change no result. */
function companionsOf(path: string): string[] {
  const [bim, fam, pvar, psam, sample] = ['.bim', '.fam', '.pvar', '.psam', '.sample'].map((extension) =>
    findCompanion(path, extension),
  );
  let found = [bim, fam, pvar, psam, sample];
  if (/\.bed$/i.test(path)) found = [bim ?? pvar, fam ?? psam];
  else if (/\.pgen$/i.test(path)) found = [pvar ?? bim, psam ?? fam];
  else if (/\.bgen$/i.test(path)) found = [sample];
  else if (/\.(vcf|parquet|arrow|tsv|csv|txt|raw)(\.b?gz|\.zst)?$/i.test(path)) found = [];
  return found.filter((name) => name !== undefined);
}

/** A file that a scan reads. Only one that holds genotypes is ever sampled. */
export interface NamedInput {
  readonly option: string;
  readonly path: string;
  readonly holdsGenotypes?: boolean;
}

/** Every file behind one `--geno` name: its companions, or the parts of a folder. */
export async function genotypeInputs(name: string): Promise<NamedInput[]> {
  const path = findGenotypeFile(name);
  const parts = await readdir(path, { recursive: true }).catch(() => undefined);
  if (!parts) {
    const companions = path === '-' ? [] : companionsOf(path);
    return [{ option: 'geno', path, holdsGenotypes: true }, ...companions.map((path) => ({ option: 'geno', path }))];
  }
  const inputs: NamedInput[] = [];
  for (const part of parts.sort().map((part) => join(path, part))) {
    if ((await stat(part)).isFile()) inputs.push({ option: 'geno', path: part, holdsGenotypes: true });
  }
  return inputs;
}

/** The `.loco` files that a `_pred.list` names for these traits, or for any. */
export async function predictionInputs(list: string, traits: readonly string[] | undefined): Promise<NamedInput[]> {
  if (!(await stat(list).catch(() => undefined))?.isFile()) return [];
  const fileOf = await readPredictionList(list);
  const wanted = traits?.map((trait) => trait.toLowerCase());
  const inputs: NamedInput[] = [];
  for await (const lines of readLines(list)) {
    for (const [trait] of lines.map((line) => line.trim().split(/\s/))) {
      if (/^[^#]/.test(trait) && (wanted?.includes(trait.toLowerCase()) ?? true))
        inputs.push({ option: 'loco', path: fileOf(trait) });
    }
  }
  return inputs;
}

/** A pipe is never opened here, since it can be read only once. */
export async function describeInput({ option, path, holdsGenotypes }: NamedInput): Promise<InputFile> {
  const found = path === '-' ? undefined : await stat(path).catch(() => undefined);
  if (!found?.isFile()) return { option, path };
  const sampled = holdsGenotypes && found.size > LARGEST_WHOLE_DIGEST;
  const blocks = sampled ? SAMPLED_BLOCKS : Math.ceil(found.size / BLOCK_BYTES);
  const stride = sampled ? (found.size - BLOCK_BYTES) / (SAMPLED_BLOCKS - 1) : BLOCK_BYTES;
  const hash = createHash('sha256');
  const buffer = Buffer.alloc(BLOCK_BYTES);
  const file = await open(path);
  try {
    for (let block = 0; block < blocks; block++) {
      const { bytesRead } = await file.read(buffer, 0, BLOCK_BYTES, Math.round(block * stride));
      hash.update(buffer.subarray(0, bytesRead));
    }
  } finally {
    await file.close();
  }
  const described = { option, path, bytes: found.size, sha256: hash.digest('hex') };
  return sampled ? { ...described, modified: found.mtime.toISOString() } : described;
}

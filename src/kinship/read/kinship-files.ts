import { existsSync, statSync } from 'node:fs';

const COMPRESSED = /\.(gz|zst)$/i;

/** What GCTA and plink2 add to the prefix that they are given. */
const MATRIX_ENDINGS = ['.grm.sp', '.grm.bin', '.grm', '.rel', '.rel.bin', '.kin0', '.king', '.king.bin', '.mtx'];

const isFile = (path: string): boolean => existsSync(path) && !statSync(path).isDirectory();

const firstFile = (names: readonly string[]): string | undefined =>
  names.flatMap((name) => [name, `${name}.gz`, `${name}.zst`]).find(isFile);

/** The files of one kinship matrix. */
export interface KinshipFiles {
  readonly matrix: string;
  /** The matrix's name in lower case, without the ending of its compression. */
  readonly plainName: string;
  /** Its own list of samples. */
  readonly ids: string | undefined;
  /** KING writes the pairs within families to `.kin`, and those between them to `.kin0`. */
  readonly otherPairs: string | undefined;
}

/** The matrices that a name may mean: itself, or those that it is the prefix or the list of samples of. */
export function matricesNamed(name: string): string[] {
  const [, stem, kind] = /^(.*)\.(grm|rel|king|mtx)\.(id|N\.bin|sampleIDs\.txt)$/.exec(name) ?? [];
  if (stem === undefined && isFile(name)) return [name];
  const endings = MATRIX_ENDINGS.filter((ending) => kind === undefined || ending.startsWith(`.${kind}`));
  const found = endings.flatMap((ending) => firstFile([(stem ?? name) + ending]) ?? []);
  return found.length > 0 ? found : [name];
}

export function kinshipFiles(matrix: string): KinshipFiles {
  const plain = matrix.replace(COMPRESSED, '');
  const stem = plain.replace(/\.(bin|sp|txt|tsv|csv|xlsx)$/i, '');
  const other = plain.endsWith('.kin0') ? plain.slice(0, -1) : `${plain}0`;
  return {
    matrix,
    plainName: plain.toLowerCase(),
    ids: firstFile([`${plain}.sampleIDs.txt`, `${plain}.id`, `${stem}.id`, `${stem}.sampleIDs.txt`]),
    otherPairs: /\.kin0?$/.test(plain) ? firstFile([other]) : undefined,
  };
}

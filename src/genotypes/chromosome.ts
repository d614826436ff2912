/** PLINK's numbers for the human chromosomes that have letters. */
const NUMBERED: ReadonlyMap<string, string> = new Map([
  ['23', 'X'],
  ['24', 'Y'],
  ['25', 'XY'],
  ['26', 'MT'],
]);

function bareName(name: string): string {
  const bare = name
    .toUpperCase()
    .replace(/^CHR/, '')
    // NCBI's accessions for the human chromosomes: NC_000001.11 is 1, and NC_000023.11 is X.
    .replace(/^NC_0000(0[1-9]|1\d|2[0-4])\.\d+$/, '$1')
    .replace(/^0*(\d+)(\.0+)?$/, '$1');
  return bare === 'M' || bare.startsWith('NC_012920.') ? 'MT' : bare;
}

/** One spelling per chromosome, for comparing: `chr1` and `1` agree, as do `X` and `23`. Never shown to users. */
export function chromosomeKey(name: string): string {
  if (name !== last.name) last = describe(name);
  return last.key;
}

/** The keys under which PLINK files the pseudo-autosomal parts of X. */
const PSEUDO_AUTOSOMAL: readonly string[] = ['XY', 'PAR1', 'PAR2'];

/** The widest bounds over NCBI36, GRCh37, GRCh38 and T2T-CHM13. */
const PAR1_END = 2_781_479;
const PAR2_START = 153_925_835;

export const mayBePseudoAutosomal = (pos: number): boolean => pos <= PAR1_END || pos >= PAR2_START;

/**
 * The key of the chromosome on which a place lies, for joining by position: PAR1, PAR2 and XY are parts of X. So is
 * PLINK's 25, but only at a pseudo-autosomal position, since it is an autosome in other species.
 */
export function placeKey(name: string, pos?: number): string {
  if (name !== last.name) last = describe(name);
  if (!last.isNumber25) return last.host;
  return pos !== undefined && mayBePseudoAutosomal(pos) ? 'X' : 'XY';
}

/** Variants come in runs of one chromosome. */
let last = describe('');

function describe(name: string): { name: string; key: string; host: string; isNumber25: boolean } {
  const bare = bareName(name);
  const key = NUMBERED.get(bare) ?? bare;
  return { name, key, host: PSEUDO_AUTOSOMAL.includes(key) ? 'X' : key, isNumber25: bare === '25' };
}

/** The keys of the chromosomes that a set's variants lie on. X with its pseudo-autosomal parts is one. */
export function chromosomesSpanned(names: readonly string[], span: { start: number; end: number }): Set<string> {
  const keys = new Set(names.map(chromosomeKey));
  const isOnX = (name: string): boolean => placeKey(name, span.start) === 'X' || placeKey(name, span.end) === 'X';
  return keys.size > 1 && names.every(isOnX) ? new Set(['X']) : keys;
}

/** The keys under which a file may hold the variants of a chromosome. */
export function partsOfChromosome(key: string): readonly string[] {
  return key === 'X' ? [key, ...PSEUDO_AUTOSOMAL] : key === 'XY' ? PSEUDO_AUTOSOMAL : [key];
}

export const mayBeHaploid = (name: string): boolean => ['X', 'Y', 'MT'].includes(chromosomeKey(name));

/** A warning, where one file's chromosomes suggest a species in which 23 to 26 are autosomes. */
export function speciesWarning(file: string, chromosomes: Iterable<string>): string | undefined {
  const names = new Set([...chromosomes].map(bareName));
  const hasMore = names.has('27');
  const clash = [...NUMBERED].find(([number, letters]) => names.has(number) && (hasMore || names.has(letters)));
  if (!clash) return undefined;
  const [number, letters] = clash;
  return (
    `${file} has the chromosomes ${number} and ${hasMore ? 27 : letters}, and 23 to 26 are taken for the human X, Y, XY ` +
    'and MT. If they are autosomes, rename them in every file (23 as A23), or sets will mix chromosomes.'
  );
}

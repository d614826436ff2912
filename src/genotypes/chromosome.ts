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
    .replace(/^0+(?=\d)/, '');
  return bare === 'M' ? 'MT' : bare;
}

/** One spelling per chromosome, for comparing: `chr1` and `1` agree, as do `X` and `23`. Never shown to users. */
export function chromosomeKey(name: string): string {
  const bare = bareName(name);
  return NUMBERED.get(bare) ?? bare;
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

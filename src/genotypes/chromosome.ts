const NUMBERED: ReadonlyMap<string, string> = new Map([
  ['23', 'X'],
  ['24', 'Y'],
  ['25', 'XY'],
  ['26', 'MT'],
  ['M', 'MT'],
]);

/** One spelling per chromosome, for comparing: `chr1` and `1` agree, as do `X` and `23`. Never shown to users. */
export function chromosomeKey(name: string): string {
  const bare = name
    .toUpperCase()
    .replace(/^CHR/, '')
    .replace(/^0+(?=\d)/, '');
  return NUMBERED.get(bare) ?? bare;
}

import { InputError } from '../errors.js';

/** A header without its letter case and punctuation: `#IID`, `Sample ID` and `p.value` give `iid`, `sampleid`, `pvalue`. */
export function headerKey(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** The place of the first of these keys that a column has, or -1. */
export function findKnownColumn(columns: readonly string[], keys: readonly string[]): number {
  const columnKeys = columns.map(headerKey);
  const key = keys.find((candidate) => columnKeys.includes(candidate));
  return key === undefined ? -1 : columnKeys.indexOf(key);
}

/** The place of the column that a user named, or -1. Letter case and punctuation count only where they decide. */
export function findNamedColumn(table: { name: string; columns: readonly string[] }, name: string): number {
  const spellings = [(text: string) => text, (text: string) => text.toLowerCase(), looseName];
  for (const spell of spellings) {
    const wanted = spell(name);
    const places: number[] = [];
    table.columns.forEach((column, at) => {
      if (column !== '' && spell(column) === wanted) places.push(at);
    });
    if (places.length === 1) return places[0];
    if (places.length > 1) {
      const numbers = places.map((at) => at + 1).join(' and ');
      throw new InputError(`${table.name}: columns ${numbers} are each named ${name}. Rename or remove all but one.`);
    }
  }
  return -1;
}

/** Keeps the breaks between words, so that `x1_2` and `x12` stay apart. */
function looseName(name: string): string {
  return name.toLowerCase().replace(/[\s._-]+/g, '_');
}

/** `a, b, c and 7 more`, for messages. */
export function listSome(texts: readonly string[], most = 5): string {
  const shown = texts.slice(0, most).map(shorten).join(', ');
  return texts.length > most ? `${shown} and ${texts.length - most} more` : shown;
}

export function shorten(text: string): string {
  return text.length > 80 ? `${text.slice(0, 77)}...` : text;
}

export function unknownColumn(
  name: string,
  tables: readonly { name: string; columns: readonly string[] }[],
): InputError {
  const found = tables.map(
    (table) => `The columns of ${table.name} are ${listSome(table.columns.filter(Boolean), 40)}.`,
  );
  const nearest = nearestName(
    name,
    tables.flatMap((table) => table.columns),
  );
  const suggestion = nearest === undefined ? '' : ` Did you mean ${nearest}?`;
  return new InputError(`There is no column named ${name}.${suggestion} ${found.join(' ')}`);
}

function nearestName(name: string, candidates: readonly string[]): string | undefined {
  let nearest: string | undefined;
  let least = Math.min(3, name.length / 2 + 0.5);
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= least) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest;
}

function editDistance(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, at) => at);
  for (let row = 0; row < from.length; row++) {
    const current = [row + 1];
    for (let at = 0; at < to.length; at++) {
      current.push(Math.min(above[at] + (from[row] === to[at] ? 0 : 1), above[at + 1] + 1, current[at] + 1));
    }
    above = current;
  }
  return above[to.length];
}

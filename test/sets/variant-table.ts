import { enrol } from '../../src/sets/set-collection.js';

/** From texts of the form `chrom pos id ref alt`. */
export function variantTable(...texts) {
  const rows = texts.map((text) => text.split(' '));
  const column = (at) => rows.map((cells) => cells[at] ?? '.');
  const index = Float64Array.from(rows.keys());
  return {
    index,
    address: index,
    chrom: column(0),
    pos: Float64Array.from(column(1), Number),
    id: column(2),
    ref: column(3),
    alt: column(4),
  };
}

export const eachRow = (variants, ask) => variants.id.map((_, row) => ask(variants, row));

/** Each set's name with the rows of its variants. */
export function members(sets, variants) {
  const answers = eachRow(variants, (table, row) => enrol(sets, table, row));
  return Object.fromEntries(
    sets.definitions.map(({ name }, set) => [
      name,
      answers.flatMap((own, row) => own.filter((at) => at === set).map(() => row)),
    ]),
  );
}

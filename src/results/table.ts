export type Cell = string | number | null;

export type Row = Readonly<Record<string, Cell>>;

/**
 * A column of a result table. For a `p` column named `p_x`, a row holds `p_x`, which may underflow to 0, and
 * `mlog10p_x`, which does not, whether or not that is a column too.
 */
export interface Column {
  readonly name: string;
  readonly type: 'text' | 'integer' | 'real' | 'p';
}

/** Building a key from text costs more than the rest of a cell. */
const pKeys = new Map<string, readonly [string, string]>();

/** Adds the two cells of the p column `p_NAME`, from ln p. */
export function setP<Cells extends Record<string, Cell>>(cells: Cells, name: string, logP: number | undefined): Cells {
  let keys = pKeys.get(name);
  if (!keys) {
    keys = [`p_${name}`, `mlog10p_${name}`];
    pKeys.set(name, keys);
  }
  const known = logP !== undefined && !Number.isNaN(logP);
  (cells as Record<string, Cell>)[keys[0]] = known ? Math.exp(logP) : null;
  (cells as Record<string, Cell>)[keys[1]] = known ? Math.abs(logP) / Math.LN10 : null;
  return cells;
}

/** Those two cells alone. */
export function pCells(name: string, logP: number | undefined): Record<string, number | null> {
  return setP({}, name, logP);
}

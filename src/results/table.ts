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

/** The two cells of the p column `p_NAME`, from ln p. */
export function pCells(name: string, logP: number | undefined): Record<string, number | null> {
  const known = logP !== undefined && !Number.isNaN(logP);
  return {
    [`p_${name}`]: known ? Math.exp(logP) : null,
    [`mlog10p_${name}`]: known ? Math.abs(logP) / Math.LN10 : null,
  };
}

import { InputError } from '../../errors.js';
import type { Log } from '../../log.js';
import type { Table } from '../../tables/table.js';
import { ABSENT, rivalIdColumns, type SampleIndex } from './sample-index.js';

/** Checks the guess of a table's ID column against the values of the others that could be it. */
export class RivalIds {
  readonly places: readonly number[];
  private readonly matches: number[];

  constructor(
    private readonly table: Table,
    private readonly chosen: number,
    private readonly index: SampleIndex,
  ) {
    this.places = rivalIdColumns(table.columns, chosen);
    this.matches = this.places.map(() => 0);
  }

  see(cells: readonly string[]): void {
    for (const [at, place] of this.places.entries()) if (this.index.find(cells[place]) !== ABSENT) this.matches[at]++;
  }

  check(matched: number, log: Log): void {
    if (this.places.length === 0) return;
    const { name, columns } = this.table;
    const most = Math.max(...this.matches);
    const [own, rival] = [columns[this.chosen], columns[this.places[this.matches.indexOf(most)]]];
    if (most > matched) {
      throw new InputError(
        `${name}: ${matched} values of the column ${own} are genotyped samples, but ${most} of ${rival}. Name the column of sample IDs IID.`,
      );
    }
    const message = `${name}: samples are matched by the column ${own}, and not by ${rival}.`;
    if (most === matched) log.warn(`${message} Both fit the genotypes: name the right one IID.`);
    else log.info(message);
  }
}

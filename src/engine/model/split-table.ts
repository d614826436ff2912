import type { Column, Row } from '../../results/table.js';
import type { TraitOutline } from './load-study.js';
import type { Study } from './study.js';

const splitName = (split: number): string => `split${split + 1}`;

/** The table that `--split-file` reads, with a `trait` column where traits have splits of their own. */
export class SplitTable {
  readonly isCommon: boolean;
  readonly columns: Column[];

  constructor(outlines: readonly (TraitOutline | undefined)[], hasFamilies: boolean) {
    const fitted = outlines.filter((outline) => outline !== undefined);
    this.isCommon = fitted.every(({ splitKey }) => splitKey === fitted[0].splitKey);
    const labels = [...(hasFamilies ? ['FID'] : []), 'IID', ...(this.isCommon ? [] : ['trait'])];
    this.columns = [
      ...labels.map((name): Column => ({ name, type: 'text' })),
      ...fitted[0].alone.splits.map((_, split): Column => ({ name: splitName(split), type: 'integer' })),
    ];
  }

  /** Those of each of a study's traits in turn, or of the first where the splits are common. */
  *rows({ groups, samples }: Study): Generator<Row> {
    const traits = groups
      .flatMap(({ traits, traitIndexes, plans }) =>
        traits.map((trait, at) => ({ trait, plans, index: traitIndexes[at] })),
      )
      .sort((one, other) => one.index - other.index);
    for (const { trait, plans } of this.isCommon ? [traits[0]] : traits) {
      for (const [at, sample] of trait.samples.entries()) {
        const marks = plans.flatMap(({ blockOf, training }) => training.map((blocks) => blocks[blockOf[at]]));
        const cells = Object.fromEntries(marks.map((mark, split) => [splitName(split), mark]));
        yield { FID: samples.fid?.[sample] ?? null, IID: samples.iid[sample], trait: trait.name, ...cells };
      }
    }
  }
}

import type { Column, Row } from '../../results/table.js';
import type { TraitGroup } from './group-model.js';
import { type Study, samePlans } from './study.js';

const splitsOf = ({ plans }: TraitGroup): number => plans.reduce((total, plan) => total + plan.training.length, 0);

/** The study's splits in the form that `--split-file` reads, with a `trait` column where traits have their own. */
export function splitTable({ groups, samples }: Study): { columns: Column[]; rows: Iterable<Row> } {
  const [first] = groups;
  const common = groups.every(
    ({ traits, plans }) => traits[0].samples === first.traits[0].samples && samePlans(plans, first.plans),
  );
  const labels = [...(samples.fid ? ['FID'] : []), 'IID', ...(common ? [] : ['trait'])];
  const names = Array.from({ length: splitsOf(first) }, (_, split) => `split${split + 1}`);
  function* rows(): Generator<Row> {
    for (const { traits, plans } of common ? [first] : groups) {
      for (const trait of common ? [traits[0]] : traits) {
        for (const [at, sample] of trait.samples.entries()) {
          const marks = plans.flatMap(({ blockOf, training }) => training.map((blocks) => blocks[blockOf[at]]));
          const cells = Object.fromEntries(marks.map((mark, split) => [names[split], mark]));
          yield { FID: samples.fid?.[sample] ?? null, IID: samples.iid[sample], trait: trait.name, ...cells };
        }
      }
    }
  }
  const columns = [
    ...labels.map((name): Column => ({ name, type: 'text' })),
    ...names.map((name): Column => ({ name, type: 'integer' })),
  ];
  return { columns, rows: rows() };
}

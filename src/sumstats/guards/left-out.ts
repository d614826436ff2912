import { DROP_REASONS } from '../../engine/model/variant-state.js';
import { variantName } from '../../genotypes/chunk.js';
import type { Log } from '../../log.js';
import type { Column, Row } from '../../results/table.js';
import { detach } from '../../tables/lines.js';
import type { PanelPlaces } from '../panel-places.js';
import { type Panel, panelVariants } from '../read-panel.js';
import { GUARD_STATES, isGuarded, SIGNIFICANT_Z } from './fates.js';
import type { GuardedGwas } from './guard-gwas.js';

const EXAMPLES = 3;

export const LEFT_OUT_COLUMNS: readonly Column[] = [
  ...['variant', 'trait', 'chrom'].map((name): Column => ({ name, type: 'text' })),
  { name: 'pos', type: 'integer' },
  ...['ref', 'alt'].map((name): Column => ({ name, type: 'text' })),
  { name: 'z', type: 'real' },
  { name: 'reason', type: 'text' },
];

type NamedGwas = GuardedGwas & { readonly name: string };

/** The variants that a GWAS has and a guard left out, in the panel's order. */
export async function* leftOutRows(
  panel: Panel,
  places: PanelPlaces,
  traits: readonly NamedGwas[],
): AsyncGenerator<Row> {
  for await (const variants of panelVariants(panel)) {
    for (let row = 0; row < variants.index.length; row++) {
      const place = places.placeOf(variants.index[row]);
      for (const { name, states, z } of traits) {
        if (place < 0 || !isGuarded(states[place])) continue;
        yield {
          variant: variantName(variants, row),
          trait: name,
          chrom: variants.chrom[row],
          pos: variants.pos[row],
          ref: variants.ref[row],
          alt: variants.alt[row],
          z: Number(z[place].toPrecision(7)),
          reason: DROP_REASONS[states[place]],
        };
      }
    }
  }
}

/** Logs what each guard left out. It is a warning where that costs a significant variant, or a fifth of all. */
export async function reportLeftOut(panel: Panel, places: PanelPlaces, trait: NamedGwas, log: Log): Promise<void> {
  const { name, states, z, outcomes } = trait;
  const tallies = new Map(
    GUARD_STATES.map((state) => [DROP_REASONS[state], { count: 0, significant: 0, examples: [] as string[] }]),
  );
  let wanted = 0;
  states.forEach((state, place) => {
    const tally = isGuarded(state) && tallies.get(DROP_REASONS[state]);
    if (!tally) return;
    if (tally.count++ < EXAMPLES) wanted++;
    if (Math.abs(z[place]) > SIGNIFICANT_Z) tally.significant++;
  });
  for await (const { variant, reason } of wanted > 0 ? leftOutRows(panel, places, [trait]) : []) {
    const examples = tallies.get(String(reason))?.examples ?? [];
    if (examples.length === EXAMPLES) continue;
    examples.push(detach(String(variant)));
    if (--wanted === 0) break;
  }
  const matched = (outcomes['matched by ID'] ?? 0) + (outcomes['matched by position'] ?? 0);
  for (const [reason, { count, significant, examples }] of tallies) {
    if (count === 0) continue;
    const message = `${name}: left out ${count} of the ${matched} matched variants (${reason}), such as ${examples.join(', ')}.`;
    if (significant === 0 && count <= matched / 5) log.info(message);
    else log.warn(`${message} ${significant} of them have p < 5e-8. --dropped-out FILE lists them all.`);
  }
}

import { USED } from '../engine/model/variant-state.js';
import type { RuntimeOptions } from '../engine/run/memory-plan.js';
import { InputError } from '../errors.js';
import type { Log } from '../log.js';
import { checkRange } from '../option-checks.js';
import { writeTable } from '../results/table-writer.js';
import { type GuardedGwas, guardGwas } from './guards/guard-gwas.js';
import { LEFT_OUT_COLUMNS, leftOutRows, reportLeftOut } from './guards/left-out.js';
import { parseNamedColumns } from './gwas-columns.js';
import type { GwasTrait } from './gwas-traits.js';
import type { PanelPlaces } from './panel-places.js';
import { readGwas } from './read-gwas.js';
import { indexPanel, type Panel } from './read-panel.js';
import { DEFAULT_N_SHARE, DEFAULT_PANEL_MAC, type SumstatsOptions } from './sumstats-options.js';

const LEAST_PANEL = 50;
const SMALL_PANEL = 300;

export interface LoadedTrait extends GuardedGwas {
  readonly name: string;
}

/** The scores of every trait, matched to a panel and guarded. It holds 6 bytes for each of the panel's variants and traits. */
export interface LoadedGwas {
  readonly places: PanelPlaces;
  readonly traits: readonly LoadedTrait[];
}

function checkPanel({ source, samples }: Panel, panelMac: number, log: Log): void {
  if (!source.countsAlleles) throw new InputError(`${source.name} holds no allele counts, so it cannot be a panel.`);
  if (samples.length < LEAST_PANEL)
    throw new InputError(
      `${source.name} has ${samples.length} samples to use, and a panel needs at least ${LEAST_PANEL}.`,
    );
  if (samples.length < SMALL_PANEL) {
    log.warn(
      `A panel of ${samples.length} people gives rough LD, and none for a frequency below ` +
        `${Number(((100 * panelMac) / (2 * samples.length)).toPrecision(2))}%. The tests allow for it, and lose power. ` +
        'Use 500 people or more if you can.',
    );
  }
  if (panelMac < DEFAULT_PANEL_MAC)
    log.warn(`With --panel-mac ${panelMac}, the LD of the rarest variants is too rough for any test but cct.`);
}

export async function loadGwas(
  files: readonly GwasTrait[],
  panel: Panel,
  options: SumstatsOptions & Pick<RuntimeOptions, 'memory'>,
  log: Log,
): Promise<LoadedGwas> {
  const named = parseNamedColumns(options.sumstatsColumns ?? []);
  const panelMac = checkRange('--panel-mac', options.panelMac ?? DEFAULT_PANEL_MAC, 1, 1e7);
  const minNShare = checkRange('--min-n-share', options.minNShare ?? DEFAULT_N_SHARE, 0, 1);
  checkPanel(panel, panelMac, log);
  const index = await indexPanel(panel, options.memory);
  if (index.size === 0)
    throw new InputError(`${index.name} has no variant${panel.rules.chromosomes ? ' in --chr' : ''}.`);
  const traits: LoadedTrait[] = [];
  for (const { name, ...own } of files) {
    const matched = await readGwas({ ...own, named, signal: panel.signal }, index, log);
    const trait = { name, ...(await guardGwas(matched, panel, index, { panelMac, minNShare }, log)) };
    const outcomes = Object.entries(trait.outcomes).map(([outcome, count]) => `${count} ${outcome}`);
    log.info(`${name}: ${outcomes.join('; ')}.`);
    await reportLeftOut(panel, index.places, trait, log);
    log.info(
      `${name}: ${trait.states.reduce((sum, state) => sum + Number(state === USED), 0)} variants have a score to test.`,
    );
    traits.push(trait);
  }
  if (options.droppedOut !== undefined)
    await writeTable(options.droppedOut, LEFT_OUT_COLUMNS, leftOutRows(panel, index.places, traits));
  return { places: index.places, traits };
}

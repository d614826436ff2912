import type { VariantRules } from '../../src/engine/filter/variant-rules.js';
import { panelStudy } from '../../src/engine/model/panel-study.js';
import { resolveSettings, type Settings } from '../../src/engine/model/settings.js';
import type { Study } from '../../src/engine/model/study.js';
import { InputError } from '../../src/errors.js';
import type { GenotypeSource } from '../../src/genotypes/source.js';
import { inIdOrder } from '../../src/genotypes/unit-row.js';
import type { Log } from '../../src/log.js';
import { loadVariantWeights } from '../../src/sets/variant-weights.js';
import { SampleIndex } from '../../src/study/samples/sample-index.js';
import { readSampleList } from '../../src/study/samples/sample-list.js';
import { groupGwasFiles } from '../../src/sumstats/gwas-traits.js';
import { loadGwas } from '../../src/sumstats/load-gwas.js';
import { DEFAULT_PANEL_MAC } from '../../src/sumstats/sumstats-options.js';
import type { ScanOptions } from './scan-options.js';

async function panelSamples({ keep, remove }: ScanOptions, { samples: ids }: GenotypeSource, log: Log) {
  let samples = inIdOrder(ids);
  const droppedSamples: Record<string, number> = {};
  for (const [flag, list, reason] of [
    ['keep', keep, 'not in --keep'],
    ['remove', remove, 'in --remove'],
  ] as const) {
    if (list === undefined) continue;
    const listed = await readSampleList(list, flag, new SampleIndex(ids), log);
    const left = samples.filter((sample) => listed[sample] === Number(flag === 'keep'));
    droppedSamples[reason] = samples.length - left.length;
    samples = left;
  }
  return { samples, droppedSamples };
}

/** A mask is cut by the panel's frequencies, and a small panel has no variant that is rare and yet common enough for LD. */
function checkMasks({ masks: { bounds } }: Settings, panelSize: number, panelMac: number, log: Log): void {
  if (!bounds) return;
  const least = panelMac / (2 * panelSize);
  const empty = bounds.filter((bound) => bound < least);
  const message =
    `A variant needs ${panelMac} minor alleles in the panel (--panel-mac), which is a frequency of ` +
    `${Number(least.toPrecision(2))} among its ${panelSize} people. So the masks of singletons` +
    `${empty.length > 0 ? ` and at ${empty.join(', ')}` : ''} are empty.`;
  if (empty.length === bounds.length) throw new InputError(`${message} Use a larger panel, or raise --mask-maf.`);
  if (panelMac > 1) log.warn(message);
}

/** Reads and guards the GWAS of options that `settleSumstats` gave, against the panel `source`. */
export async function loadSummaryStudy(
  options: ScanOptions,
  source: GenotypeSource,
  rules: VariantRules,
  log: Log,
): Promise<Study> {
  const { sumstats = [], signal, screen } = options;
  const { samples, droppedSamples } = await panelSamples(options, source, log);
  const weights = options.weights === undefined ? undefined : await loadVariantWeights(options.weights, log);
  const settings = resolveSettings(options);
  checkMasks(settings, samples.length, options.panelMac ?? DEFAULT_PANEL_MAC, log);
  const files = groupGwasFiles(sumstats, options.trait);
  const gwas = await loadGwas(files, { source, rules, samples, signal }, options, log);
  const { encoding, countsAlleles, decodeBytes = 0 } = source;
  const kind = { sampleCount: source.samples.iid.length, encoding, countsAlleles, decodeBytes };
  const parts = { ids: source.samples, samples, droppedSamples, kind, weights };
  return panelStudy(gwas, { ...parts, screen: typeof screen === 'function' ? screen : undefined }, settings);
}

import type { VariantRules } from '../../src/engine/filter/variant-rules.js';
import { panelStudy } from '../../src/engine/model/panel-study.js';
import { resolveSettings } from '../../src/engine/model/settings.js';
import type { Study } from '../../src/engine/model/study.js';
import type { GenotypeSource } from '../../src/genotypes/source.js';
import { inIdOrder } from '../../src/genotypes/unit-row.js';
import type { Log } from '../../src/log.js';
import { parseBytes } from '../../src/resources/sizes.js';
import { loadVariantWeights } from '../../src/sets/variant-weights.js';
import { SampleIndex } from '../../src/study/sample-index.js';
import { readSampleList } from '../../src/study/sample-list.js';
import { groupGwasFiles } from '../../src/sumstats/gwas-traits.js';
import { loadGwas } from '../../src/sumstats/load-gwas.js';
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

/** Reads and guards the GWAS of options that `settleSumstats` gave, against the panel `source`. */
export async function loadSummaryStudy(
  options: ScanOptions,
  source: GenotypeSource,
  rules: VariantRules,
  log: Log,
): Promise<Study> {
  const { sumstats = [], memory = '1G', signal, screen } = options;
  const { samples, droppedSamples } = await panelSamples(options, source, log);
  const weights = options.weights === undefined ? undefined : await loadVariantWeights(options.weights, log);
  const files = groupGwasFiles(sumstats, options.trait);
  const mostBytes = parseBytes('--memory', memory);
  const gwas = await loadGwas(files, { source, rules, samples, signal }, { ...options, mostBytes }, log);
  const { encoding, countsAlleles, decodeBytes = 0 } = source;
  const kind = { sampleCount: source.samples.iid.length, encoding, countsAlleles, decodeBytes };
  const parts = { ids: source.samples, samples, droppedSamples, kind, weights };
  return panelStudy(
    gwas,
    { ...parts, screen: typeof screen === 'function' ? screen : undefined },
    resolveSettings(options),
  );
}

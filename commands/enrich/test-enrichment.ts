import { linkGenes, MOST_SAMPLES } from '../../src/enrich/gene-linkage.js';
import { placeGenes } from '../../src/enrich/gene-places.js';
import { type GeneResult, readGeneResults } from '../../src/enrich/gene-results.js';
import { type PathwayResult, testPathways } from '../../src/enrich/pathway-rows.js';
import { InputError } from '../../src/errors.js';
import type { GenotypeSource } from '../../src/genotypes/source.js';
import type { Log } from '../../src/log.js';
import { checkRange } from '../../src/option-checks.js';
import { type RunRecord, readRunRecord } from '../../src/results/run-record.js';
import type { ScanSummary } from '../../src/results/scan-result.js';
import { loadSets } from '../../src/sets/load-sets.js';
import type { PathwaySets } from '../../src/sets/pathways.js';
import { DEFAULT_PANEL_MAC } from '../../src/sumstats/sumstats-options.js';
import { listSome } from '../../src/tables/column-names.js';
import type { EnrichOptions } from './enrich-options.js';

const LEAST_SAMPLES = 50;

export interface Enrichment {
  readonly test: string;
  /** By trait, then by pathway. */
  readonly results: readonly PathwayResult[][];
  /** By trait: the genes that a pathway is compared with, its own included. */
  readonly genesUsed: Readonly<Record<string, number>>;
  readonly scanned: Omit<ScanSummary, 'warnings'>;
}

/** The LD must be that of the variants that the genes' tests used, which the scan's record tells. */
function variantChoices(options: EnrichOptions, record: RunRecord | undefined, log: Log) {
  const recorded = (name: string): number | undefined => record?.options[name] as number | undefined;
  const [window, maf] = (['window', 'maf'] as const).map((name) => {
    const [own, scans] = [options[name], recorded(name)];
    if (name === 'window' && options.genes === undefined) return own;
    if (own === undefined && scans) log.info(`Using --${name} ${scans}, as the scan did.`);
    if (record && own !== undefined && own !== (scans ?? 0))
      log.warn(`The scan had --${name} ${scans ?? 0}, so with --${name} ${own} the LD is that of other variants.`);
    return own ?? scans;
  });
  const usedPanel = record?.inputs.some(({ option }) => option === 'sumstats');
  const leastCount = usedPanel ? (recorded('panelMac') ?? DEFAULT_PANEL_MAC) : 0;
  const [least, most] = [checkRange('--maf', maf ?? 0, 0, 0.5), recorded('maxMaf') ?? 0.5];
  const isUsed = (count: number, frequency: number): boolean =>
    count >= leastCount && frequency >= least && frequency <= most;
  return { window, isUsed };
}

function checkInputs(
  { genes, sets, geno }: EnrichOptions,
  source: GenotypeSource,
  record: RunRecord | undefined,
): void {
  if (genes === undefined && sets === undefined)
    throw new InputError('enrich needs the genes that the scan tested. Give them with --genes FILE or --sets FILE.');
  if ([geno].flat().includes('-'))
    throw new InputError('enrich reads the genotypes twice, which standard input does not allow. Convert them first.');
  if (!source.countsAlleles) throw new InputError(`${source.name} holds no allele counts, so it cannot give LD.`);
  if (source.samples.iid.length < LEAST_SAMPLES)
    throw new InputError(`${source.name} has ${source.samples.iid.length} samples, and LD needs ${LEAST_SAMPLES}.`);
  if (record?.inputs.some(({ option }) => option === 'pathways'))
    throw new InputError(
      'These are the results of pathways, and enrich needs those of genes. Scan without --pathways.',
    );
}

/** Says which genes are left out, and stops if that is most of them. */
function reportLost(names: readonly string[], lost: readonly string[], reason: string, remedy: string, log: Log): void {
  if (lost.length === 0) return;
  const message = `${lost.length} of the ${names.length} genes that have a result ${reason}, such as ${listSome(lost, 3)}.`;
  if (lost.length > names.length / 2) throw new InputError(`${message} ${remedy}`);
  log.warn(`${message} They are left out.`);
}

export async function testEnrichment(options: EnrichOptions, source: GenotypeSource, log: Log): Promise<Enrichment> {
  const { results, signal } = options;
  const record = typeof results === 'string' ? await readRunRecord(results) : undefined;
  checkInputs(options, source, record);
  const { test, traits } = await readGeneResults(results, options.test);
  if (record?.shard && record.shard.count > 1)
    log.warn(`${results} is shard ${record.shard.index} of ${record.shard.count}. Merge the shards to use every gene.`);
  const { window, isUsed } = variantChoices(options, record, log);
  const genes = await loadSets({ genes: options.genes, sets: options.sets, window }, log);
  const pathways = (await loadSets({ sets: genes, pathways: options.pathways }, log)) as PathwaySets;

  const tested = new Set([...traits.values()].flat().map(({ name }) => name));
  if (tested.size === 0) throw new InputError(`No gene has a p_${test} in these results. Their status says why.`);
  const nameOf = (gene: number): string => genes.definitions[gene].name;
  const defined = new Set(genes.definitions.map(({ name }) => name));
  const unknown = [...tested].filter((name) => !defined.has(name));
  reportLost([...tested], unknown, 'are not among the genes given', 'Give the gene file that the scan had.', log);
  const places = await placeGenes(source, genes, (gene) => tested.has(nameOf(gene)), signal);
  const linked = await linkGenes({ source, genes, places, isUsed, signal });
  const found = new Set(linked.map(({ gene }) => nameOf(gene)));
  const absent = [...tested].filter((name) => defined.has(name) && !found.has(name));
  const remedy = 'Give the genotypes or the panel that the scan had.';
  reportLost([...tested], absent, `have no variant that varies in ${source.name}`, remedy, log);
  const samples = source.samples.iid.length;
  log.info(`Comparing p_${test} of ${linked.length} genes, with the LD of ${Math.min(samples, MOST_SAMPLES)} samples.`);

  const genesUsed: Record<string, number> = {};
  const byTrait = [...traits].map(([trait, own]) => {
    const byName = new Map<string, GeneResult>(own.map((result) => [result.name, result]));
    const used = linked.flatMap((gene) => {
      const result = byName.get(nameOf(gene.gene));
      return result ? [{ result, linked: gene }] : [];
    });
    genesUsed[trait] = used.length;
    return testPathways(trait, used, pathways, log);
  });
  const variants = source.variantCount ?? linked.reduce((sum, gene) => sum + gene.variants, 0);
  const scanned = {
    genotypes: { format: source.format, samples, variants },
    traits: record?.summary.traits.filter(({ name }) => traits.has(name)) ?? [],
    setCount: pathways.definitions.length,
    droppedVariants: {},
    droppedVariantsByTrait: {},
    unmatched: pathways.unmatched(),
  };
  return { test, results: byTrait, genesUsed, scanned };
}

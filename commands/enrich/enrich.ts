import { ENRICHED_COLUMNS, type EnrichedRow, type PathwayResult } from '../../src/enrich/pathway-rows.js';
import { openGenotypes } from '../../src/formats/open-genotypes.js';
import type { GenotypeSource } from '../../src/genotypes/source.js';
import { keepingWarnings, SILENT } from '../../src/log.js';
import { ScratchFolder } from '../../src/resources/scratch.js';
import { describeInput, genotypeInputs, type NamedInput } from '../../src/results/input-files.js';
import { checkResultFiles, type ResultFiles } from '../../src/results/result-files.js';
import { ResultTally } from '../../src/results/result-tally.js';
import { CURRENT_RULES } from '../../src/results/rules.js';
import { runRecordPath } from '../../src/results/run-record.js';
import type { UnmatchedMembers } from '../../src/sets/set-collection.js';
import { VERSION } from '../../src/version.js';
import { writeResults } from '../write-results.js';
import type { EnrichOptions } from './enrich-options.js';
import { type Enrichment, testEnrichment } from './test-enrichment.js';

export interface EnrichSummary {
  /** The test whose gene p-values were used. */
  readonly test: string;
  /** By trait: the genes that were compared. */
  readonly genesUsed: Readonly<Record<string, number>>;
  /** The pathways' genes that are not among the genes given. */
  readonly unmatched: UnmatchedMembers | undefined;
  readonly warnings: readonly string[];
}

async function listInputs(options: EnrichOptions): Promise<NamedInput[]> {
  const inputs: NamedInput[] = [];
  for (const name of [options.geno].flat()) if (typeof name === 'string') inputs.push(...(await genotypeInputs(name)));
  for (const option of ['results', 'sample', 'genes', 'sets', 'pathways'] as const) {
    const path = options[option];
    if (typeof path === 'string') inputs.push({ option, path });
  }
  return inputs;
}

/** As in a scan, a pathway's traits follow one another. */
const inFileOrder = ({ results }: Enrichment): PathwayResult[] =>
  results[0].flatMap((_, pathway) => results.map((trait) => trait[pathway]));

async function write(
  options: EnrichOptions,
  files: readonly NamedInput[],
  enrichment: Enrichment,
  warnings: readonly string[],
): Promise<void> {
  const { out, report, window, maf, log = SILENT } = options;
  const inputs = await Promise.all(files.map(describeInput));
  const given = Object.entries({ maf, test: enrichment.test, window }).filter(([, value]) => value !== undefined);
  const fill = async (tables: ResultFiles): Promise<ResultTally> => {
    const tally = new ResultTally(ENRICHED_COLUMNS, enrichment.results.length);
    for (const { row, leadingGenes } of inFileOrder(enrichment))
      tally.add(await tables.write('results', row), () => ({ splits: [], variants: [], genes: leadingGenes() }));
    return tally;
  };
  const run = {
    identity: { version: VERSION, rules: CURRENT_RULES, options: Object.fromEntries(given), inputs },
    summary: { ...enrichment.scanned, warnings },
    columns: { results: ENRICHED_COLUMNS },
    fill,
  };
  const scratch = new ScratchFolder(options.tmp);
  try {
    await writeResults(run, { out: out ?? scratch.file('pathways.tsv'), report }, scratch, log);
  } finally {
    scratch.remove();
  }
}

/**
 * The competitive test: are a pathway's genes more associated than other genes, given their sizes and LD? It takes the
 * results of a scan of genes, from genotypes or from summary statistics.
 *
 * @example
 * const { rows } = await enrich({ results: 'genes.tsv', geno: 'panel.bed', genes: 'genes.txt', pathways: 'kegg.gmt' });
 */
export async function enrich(options: EnrichOptions): Promise<{ rows: EnrichedRow[]; summary: EnrichSummary }> {
  const { results, geno, sample, tmp, out, report, log: given = SILENT } = options;
  options.signal?.throwIfAborted();
  const files = await listInputs(options);
  const writes = out !== undefined || report !== undefined;
  const paths = [...files.map(({ path }) => path), ...(typeof results === 'string' ? [runRecordPath(results)] : [])];
  if (writes) await checkResultFiles({ out, report }, [], paths);
  const { log, warnings } = keepingWarnings(given);
  const isPath = typeof geno === 'string' || Array.isArray(geno);
  const source = isPath ? await openGenotypes(geno, { sample, tmp, log }) : (geno as GenotypeSource);
  const enrichment = await testEnrichment(options, source, log).finally(() => (isPath ? source.close?.() : undefined));
  if (writes) await write(options, files, enrichment, warnings);
  const { test, genesUsed, scanned } = enrichment;
  return {
    rows: inFileOrder(enrichment).map(({ row }) => row),
    summary: { test, genesUsed, unmatched: scanned.unmatched, warnings },
  };
}

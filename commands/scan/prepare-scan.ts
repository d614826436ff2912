import type { Observable } from 'rxjs';
import { optional } from '../../src/arguments/checked.js';
import { checkOptions, type OptionTable } from '../../src/arguments/option-table.js';
import { checkFilters, filtersSingly } from '../../src/engine/filter/genotype-filters.js';
import { loadVariantRules, type VariantRules } from '../../src/engine/filter/variant-rules.js';
import { reportTies, withoutSetCounts } from '../../src/engine/missing/report-ties.js';
import { loadStudyTraits, type StudyTraits, traitsOfStudy } from '../../src/engine/model/load-study.js';
import { resolveSettings } from '../../src/engine/model/settings.js';
import { SplitTable } from '../../src/engine/model/split-table.js';
import type { Runtime } from '../../src/engine/run/runtime.js';
import { largestSelection } from '../../src/engine/run/scan-needs.js';
import { IN_NO_SET, NO_POSITION, reportUnmatched, ScanTally, UNWEIGHTED } from '../../src/engine/run/scan-tally.js';
import { parseShard, setCost, shardRange } from '../../src/engine/run/shards.js';
import { type SetSurvey, surveyVariants } from '../../src/engine/screen/set-survey.js';
import { scanColumns } from '../../src/engine/test/result-rows.js';
import { InputError } from '../../src/errors.js';
import { openGenotypes } from '../../src/formats/open-genotypes.js';
import { speciesWarning } from '../../src/genotypes/chromosome.js';
import type { VariantTable } from '../../src/genotypes/chunk.js';
import type { GenotypeSource } from '../../src/genotypes/source.js';
import { checkKinshipOptions } from '../../src/kinship/kinship-options.js';
import { keepingWarnings, type Log } from '../../src/log.js';
import { MEBIBYTE, parseBytes } from '../../src/resources/sizes.js';
import { outputBytes } from '../../src/results/output-memory.js';
import type { OutputOptions } from '../../src/results/result-files.js';
import { FIRST_RULES } from '../../src/results/rules.js';
import type { ResultRow, ScanColumns, ScanSummary, SetResult } from '../../src/results/scan-result.js';
import { rememberMembers } from '../../src/sets/remember-members.js';
import type { SetCollection } from '../../src/sets/set-collection.js';
import { SetsElsewhere } from '../../src/sets/sets-elsewhere.js';
import { loadConditionedVariants } from '../../src/study/conditioned-variants.js';
import { heldFitBytes, ScanBatches, whyOneReading } from './scan-batches.js';
import { SCAN_OPTIONS, type ScanOptions } from './scan-options.js';
import { resultsBySet, type ScanInputs } from './scan-pipeline.js';
import { loadScanSets, type ScanSets } from './scan-sets.js';
import { settleSumstats } from './summary-options.js';
import { VariantJoins } from './variant-joins.js';
import { checkWritesSplits, writeSplitTable } from './write-splits.js';

export interface ResultsOptions {
  /** Sets to leave out, by their place among the definitions. */
  readonly skip?: (setIndex: number) => boolean;
  /** Describe every selected variant, and not only the ten strongest. */
  readonly allVariants?: boolean;
}

export const RESULTS_OPTIONS: OptionTable<ResultsOptions> = {
  skip: 'function',
  allVariants: 'flag',
};

/** A scan whose inputs are open and checked. Close it when it is done. */
export interface PreparedScan<Result extends ResultRow = ResultRow> {
  readonly columns: ScanColumns;
  readonly traitNames: readonly string[];
  /** Give it to `mapPaced` or `toAsyncIterable`, so that a slow consumer slows the reader. */
  readonly runtime: Runtime;
  /** Runs the scan on subscription. Sets come in the order of their last variants. */
  results(options?: ResultsOptions): Observable<SetResult<Result>>;
  /** @internal Starts a new count, for a pipeline of these parts. */
  begin(skip?: ResultsOptions['skip']): ScanInputs;
  /** What was read and left out, once `results` has completed. */
  summary(): ScanSummary;
  /** Writes the splits as a table that `splitFile` reads. */
  writeSplits(path: string): Promise<void>;
  close(): Promise<void>;
}

const SURVEY_CHUNK = 4096;

async function surveyForScan(
  options: ScanOptions,
  source: GenotypeSource,
  sets: SetCollection,
  rules: VariantRules,
  elsewhere: SetsElsewhere | undefined,
): Promise<SetSurvey | undefined> {
  if (!source.variants && options.shard === undefined) return undefined;
  if (!source.variants && [options.geno].flat().includes('-')) {
    throw new InputError('--shard reads the genotypes twice, which standard input does not allow. Convert them first.');
  }
  const request = {
    chunkSize: SURVEY_CHUNK,
    chromosomes: elsewhere?.unplaced.size && source.variants ? undefined : rules.chromosomes,
  };
  async function* tables(): AsyncGenerator<VariantTable> {
    for await (const part of source.variants?.(request) ?? source.chunks(request)) {
      options.signal?.throwIfAborted();
      yield 'variants' in part ? part.variants : part;
    }
  }
  const survey = await surveyVariants(sets, tables(), (variants, row) => {
    const isInside = rules.onChromosome(variants, row);
    if (!isInside) elsewhere?.meetOutside(variants, row);
    return isInside;
  });
  elsewhere?.meetInside(survey.sizes.flatMap((size, set) => (size > 0 ? [set] : [])));
  return survey;
}

function costsOf(study: StudyTraits, survey: SetSurvey): number[] {
  const { splittingTest, splits, repeats, screen, wholeSampleTests } = study.settings;
  const testsAll = screen === 'none' || wholeSampleTests.length > 0;
  const model = {
    samples: study.kind.sampleCount,
    splits: splittingTest ? splits * repeats : 1,
    select: testsAll ? Math.max(2000, largestSelection(study)) : largestSelection(study),
  };
  return survey.sizes.map((size) => setCost(size, model));
}

async function prepare(
  options: ScanOptions,
  source: GenotypeSource,
  scanSets: ScanSets,
  log: Log,
  warnings: readonly string[],
  outputs: OutputOptions,
  whyWhole = whyOneReading(options, source),
): Promise<PreparedScan> {
  checkFilters(options, source.countsAlleles);
  if (options.condition !== undefined && [options.geno].flat().includes('-'))
    throw new InputError(
      '--condition reads the genotypes twice, which standard input does not allow. Convert them first.',
    );
  const conditioned =
    options.condition === undefined ? undefined : await loadConditionedVariants(source, options.condition, log);
  const fitted =
    options.sumstats === undefined &&
    (await loadStudyTraits(source, { ...options, log }, conditioned, heldFitBytes(options)));
  const { sets } = scanSets;
  const rules = await loadVariantRules(options, conditioned?.indexes);
  const traits =
    fitted || traitsOfStudy(await (await import('./summary-study.js')).loadSummaryStudy(options, source, rules, log));
  const { traitNames, summaries, settings } = traits;
  const joins = new VariantJoins(options, sets, traits.weights, rules);
  await joins.settleIndels(source, log);
  // A checkpoint of the first release may hold rows for them.
  const leavesOut = 'rules' in options && options.rules === FIRST_RULES ? undefined : rules.chromosomes;
  const elsewhere = leavesOut && new SetsElsewhere(sets, leavesOut);
  const survey = await surveyForScan(options, source, sets, rules, elsewhere);
  const costs = survey && costsOf(traits, survey);
  const { first, end } =
    costs && options.shard !== undefined
      ? shardRange(costs, parseShard(options.shard))
      : { first: 0, end: Number.POSITIVE_INFINITY };
  const columns = scanColumns(settings);
  const setCount = sets.definitions.length;
  const sizes = {
    setCount,
    survey,
    hasFilters: filtersSingly(options) || options.prune !== undefined,
    chunkSize: options.chunkSize,
    outputBytes: outputBytes(outputs, (Math.min(end, setCount) - first) * traitNames.length, columns),
  };
  const batches = await ScanBatches.plan(traits, sizes, options, whyWhole, log);
  const { runtime } = batches;
  const splitTable = new SplitTable(traits.outlines, source.samples.fid !== undefined);
  let tally = new ScanTally(undefined, sets, traitNames.length);

  const conclude = (): void => {
    const left = Object.entries(tally.dropped).reduce(
      (count, [reason, dropped]) => (reason === UNWEIGHTED ? count : count - dropped),
      tally.variantsRead,
    );
    const { [UNWEIGHTED]: unweighted = 0, [IN_NO_SET]: outside = 0, [NO_POSITION]: unplaced = 0 } = tally.dropped;
    const species = speciesWarning(source.name, tally.chromosomes);
    if (species) log.warn(species);
    elsewhere?.report(log);
    joins.report(log);
    reportTies(tally.droppedByTrait, log);
    scanSets.report(!rules.chromosomes);
    if (unweighted > 0)
      log.warn(
        `${unweighted} of the ${left} variants in sets have no weight in ${options.weights}, and were left out, ${joins.unweighted}.`,
      );
    if (left + outside + unplaced === 0)
      log.warn(`No variant of ${source.name} is left after --chr, --extract and --exclude.`);
    else if ((!rules.chromosomes && !scanSets.areAnnotated) || left === 0) reportUnmatched(sets.unmatched(), left, log);
  };
  const remembered = rememberMembers(sets);
  const begin = (skip?: ResultsOptions['skip']): ScanInputs => {
    const wants = (set: number): boolean => set >= first && set < end && !elsewhere?.has(set) && !skip?.(set);
    tally = new ScanTally(source.variantCount ?? survey?.variantCount, sets, traitNames.length);
    return {
      options,
      source,
      summaries,
      batches,
      costs,
      sets: remembered,
      survey,
      rules,
      elsewhere,
      joins,
      runtime,
      wants,
      tally,
      conclude,
    };
  };
  return {
    columns,
    traitNames,
    runtime,
    results: (given) => {
      const { skip, allVariants = false } = checkOptions('results', given ?? {}, RESULTS_OPTIONS, [SCAN_OPTIONS]);
      return resultsBySet(begin(skip), allVariants);
    },
    begin,
    summary: () => ({
      genotypes: { format: source.format, samples: source.samples.iid.length, variants: tally.variantsRead },
      traits: summaries,
      setCount: sets.definitions.length - (elsewhere?.count ?? 0),
      droppedVariants: { ...tally.dropped },
      droppedVariantsByTrait: withoutSetCounts(tally.droppedByTrait),
      unmatched: sets.unmatched(),
      warnings: [...warnings],
    }),
    writeSplits: async (path) => {
      optional('path', 'text')(path, 'writeSplits');
      checkWritesSplits(options, settings);
      await writeSplitTable(path, splitTable, batches);
    },
    close: () => runtime.settled().then(() => batches.release()),
  };
}

/**
 * Opens and checks a scan's inputs, fits its null models and plans its memory, for streaming its results.
 *
 * @example
 * const prepared = await prepareScan({ geno: 'cohort.bed', pheno: 'traits.tsv', genes: 'genes.txt' });
 * for await (const { row } of toAsyncIterable(prepared.results(), prepared)) console.log(row.set, row.p_dc);
 * await prepared.close();
 */
export function prepareScan(options: ScanOptions): Promise<PreparedScan> {
  return prepareScanWithOutputs(options, {});
}

/** Plans the memory of these outputs too. `whyWhole` is the caller's reason, if it cannot take the traits in batches. */
export async function prepareScanWithOutputs(
  asked: ScanOptions,
  outputs: OutputOptions,
  whyWhole?: string,
): Promise<PreparedScan> {
  const { geno, sample, missing, tmp, memory = '1G' } = asked;
  asked.signal?.throwIfAborted();
  const settings = resolveSettings(asked);
  if (asked.sumstats === undefined) checkKinshipOptions(asked);
  if (asked.shard !== undefined) parseShard(asked.shard);
  const { log, warnings } = keepingWarnings(asked.log);
  const options = await settleSumstats(asked, log);
  if (settings.wholeSampleTests.includes('aspu-asymptotic')) {
    log.warn(
      "aSPU's asymptotic law gives p-values that are too small for small sets and under strong LD. Confirm its hits with --tests aspu.",
    );
  }
  if (settings.penalty !== undefined && settings.doubleCauchy) {
    log.warn(
      "Rothman's estimate shrinks LD, which gives p-values that are too small where LD is strong. Confirm its hits with --correlation sample.",
    );
  }
  const memoryBytes = parseBytes('--memory', memory);
  const bufferBytes = Math.min(32 * MEBIBYTE, Math.floor(memoryBytes / 128));
  const { halfCalls, passOnly, keepStarAlleles } = options;
  const isPath = typeof geno === 'string' || Array.isArray(geno);
  const source = isPath
    ? await openGenotypes(geno, {
        sample,
        missing,
        tmp,
        bufferBytes,
        memoryBytes,
        log,
        halfCalls,
        passOnly,
        keepStarAlleles,
      })
    : (geno as GenotypeSource);
  // A source that the caller opened is the caller's to close.
  let owned = isPath;
  let scanSets: ScanSets | undefined;
  const closeSource = async (): Promise<void> => {
    scanSets?.close();
    if (!owned) return;
    owned = false;
    await source.close?.();
  };
  try {
    scanSets = await loadScanSets(options, source, settings, log);
    const prepared = await prepare(options, source, scanSets, log, warnings, outputs, whyWhole);
    return { ...prepared, close: () => prepared.close().then(closeSource) };
  } catch (error) {
    await closeSource();
    throw error;
  }
}

import { basename } from 'node:path';
import { InputError } from '../errors.js';
import { readResults } from '../results/read-results.js';
import { type RunRecord, readRunRecord, runRecordPath, setRows } from '../results/run-record.js';
import type { Column } from '../results/table.js';
import { describeCombination, readCombineRecord } from '../summary/combine-record.js';
import { collectResults } from './collect-results.js';
import { describeMethod, effectScaleOf } from './describe-method.js';
import { describeRun } from './describe-run.js';
import type { ReportData } from './report-data.js';
import { attachDetails } from './set-details.js';

/** The p of one power, or the least or greatest of the repeats: none of these is a test to correct and rank by. */
const PART_OF_A_TEST = /^(t\d|spu|dc_)/;

/** A second look at a hit, which most rows lack. */
const FOLLOW_UP = 'p_given_lead';

function splitPColumns(path: string, columns: readonly Column[]): { tests: string[]; statistics: string[] } {
  const names = columns.map(({ name }) => name);
  const pNames = columns.flatMap(({ name, type }) =>
    type === 'p' && name !== FOLLOW_UP ? name.slice('p_'.length) : [],
  );
  if (!names.includes('set') || pNames.length === 0) {
    throw new InputError(
      `${path} needs a column "set" and a column such as "p_dc", but has: ${names.join(', ')}. Give the --out file of scan, merge or combine.`,
    );
  }
  if (names.includes('split')) {
    throw new InputError(`${path} has a row for each split. Give the scan's --out file, which has one for each set.`);
  }
  const whole = pNames.filter((name) => !PART_OF_A_TEST.test(name));
  const tests = whole.length > 0 ? whole : pNames;
  return { tests, statistics: pNames.filter((name) => !tests.includes(name)) };
}

/** Corrections over only some of the sets that were tested are too lenient. */
function incompleteness(record: RunRecord, rows: number): string[] {
  const { shard } = record;
  const written = setRows(record);
  const warnings: string[] = [];
  if (shard && shard.count > 1) {
    warnings.push(
      `These results are shard ${shard.index} of ${shard.count}, so Bonferroni and FDR count only its sets. Merge the shards first.`,
    );
  }
  if (rows !== written) {
    warnings.push(
      `The scan wrote ${written} rows of sets, but the file has ${rows}. Bonferroni, FDR and λ rest on these alone.`,
    );
  }
  return warnings;
}

/** Reads a result file, and the record beside it if there is one. Gives apart the warnings that the report itself adds. */
export async function gatherReport(path: string): Promise<{ data: ReportData; ownWarnings: string[] }> {
  const { columns, rows } = await readResults(path);
  const { tests, statistics } = splitPColumns(path, columns);
  const { traits, chromosomes, warnings: ownWarnings } = await collectResults(rows, tests, statistics);
  let record = await readRunRecord(path);
  if (record && !attachDetails(traits, tests, record.topSets)) {
    ownWarnings.push(`${basename(runRecordPath(path))} holds other p-values than these results, so it was left out.`);
    record = undefined;
  }
  const rowCount = traits.reduce((sum, trait) => sum + trait.set.length, 0);
  if (record) {
    ownWarnings.push(...incompleteness(record, rowCount));
    for (const trait of traits) trait.effectScale = effectScaleOf(record, trait.name);
  }
  const method = record && describeMethod(record, tests);
  const combination = record ? undefined : await readCombineRecord(path);
  const data: ReportData = {
    title: basename(path),
    tests,
    statistics,
    chromosomes,
    arePathways: (record ?? combination)?.inputs.some(({ option }) => option === 'pathways') ?? false,
    fromSummary: record?.summary.traits.some(({ sumstats }) => sumstats) ?? false,
    traits,
    warnings: [...ownWarnings, ...((record ?? combination)?.warnings ?? [])],
    method: method?.line ?? '',
    run: record
      ? [...(method?.lists ?? []), ...describeRun(record)]
      : combination
        ? describeCombination(combination)
        : [],
  };
  return { data, ownWarnings };
}

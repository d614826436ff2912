import { dirname, join } from 'node:path';
import { InputError } from '../errors.js';
import { withFile } from '../formats/shared/positioned-file.js';
import type { Log } from '../log.js';
import { runDifference, shardName, touchedInput } from './compare-runs.js';
import { DroppedVariants } from './dropped-variants.js';
import { readResults } from './read-results.js';
import { TableDigest, type TableName } from './result-files.js';
import { FIRST_RULES, rulesOf } from './rules.js';
import { type RunRecord, readRunRecord, runRecordPath, setRows } from './run-record.js';
import type { ScanSummary } from './scan-result.js';
import type { Row } from './table.js';

/** The result file of one shard. */
export interface Part {
  readonly path: string;
  readonly record: RunRecord;
  readonly index: number;
  readonly count: number;
}

const MOST_LISTED = 10;

async function openPart(path: string): Promise<Part> {
  await withFile(path, () => {});
  const record = await readRunRecord(path);
  if (!record) {
    throw new InputError(
      `${path}: there is no ${runRecordPath(path)} beside it. Give only the shards' result files, each with its record.`,
    );
  }
  if (!record.shard) throw new InputError(`${path} is not a shard: its scan had no --shard. Leave it out.`);
  return { path, record, ...record.shard };
}

/** Inputs from a pipe have no digest, so what the scans found in them is compared too. */
const shape = ({ summary, tables }: RunRecord): string =>
  JSON.stringify([
    summary.genotypes.samples,
    summary.traits.map(({ name, family, samples, cases, covariates }) => [name, family, samples, cases, covariates]),
    summary.setCount,
    tables.results.columns,
  ]);

function checkSameScan(first: Part, part: Part, log: Log): void {
  const [older, newer] = [first, part].sort((one, other) => rulesOf(one.record) - rulesOf(other.record));
  if (rulesOf(older.record) !== rulesOf(newer.record)) {
    throw new InputError(
      `${older.path} follows the statistical rules of an earlier cauchyflow than ${newer.path} does, so their p-values ` +
        'do not belong in one table. Run the earlier shards again.',
    );
  }
  let difference = runDifference(first.record, part.record);
  // A later version finishes the first release's shards under that release's rules.
  if (first.record.version !== part.record.version && rulesOf(part.record) !== FIRST_RULES)
    difference ??= `cauchyflow is ${first.record.version} there, and ${part.record.version} here`;
  if (first.count !== part.count)
    difference ??= `--shard is ${shardName(first.record)} there, and ${shardName(part.record)} here`;
  if (shape(first.record) !== shape(part.record)) difference ??= 'the samples, traits, sets or columns differ';
  if (difference) {
    throw new InputError(
      `${part.path} is not from the same scan as ${first.path} (${difference}). ` +
        'Run every shard with the same inputs and options.',
    );
  }
  const touched = touchedInput(first.record, part.record);
  if (touched) {
    log.warn(
      `${touched} had another modification time for ${part.path} than for ${first.path}. ` +
        'Its size and sampled blocks agree, so it is taken for a copy.',
    );
  }
}

function checkCoverage(parts: readonly Part[]): void {
  const { setCount, traits } = parts[0].record.summary;
  const sets = parts.reduce((rows, { record }) => rows + setRows(record), 0) / traits.length;
  if (sets === setCount) return;
  throw new InputError(
    `The shards hold ${sets} sets, but their scan has ${setCount}. Run them all again with one installation of cauchyflow.`,
  );
}

/** The parts in the order of their shards, once it is certain that they are all the shards of one scan. */
export async function openParts(paths: readonly string[], log: Log): Promise<Part[]> {
  if (paths.length === 0) throw new InputError('There is nothing to merge. Give the result file of every shard.');
  const parts = new Map<number, Part>();
  let first: Part | undefined;
  for (const path of paths) {
    const part = await openPart(path);
    first ??= part;
    checkSameScan(first, part, log);
    const twin = parts.get(part.index);
    if (twin)
      throw new InputError(`Shard ${shardName(part.record)} is given twice: ${twin.path} and ${path}. Give it once.`);
    parts.set(part.index, part);
  }
  const count = first?.count ?? 0;
  const missing: string[] = [];
  for (let index = 1; index <= count && missing.length <= MOST_LISTED; index++)
    if (!parts.has(index)) missing.push(missing.length < MOST_LISTED ? `${index}/${count}` : '…');
  if (missing.length > 0) {
    throw new InputError(
      `Only ${parts.size} of ${count} shards are given; missing: ${missing.join(', ')}. Run those, and give all to merge.`,
    );
  }
  const ordered = [...parts.values()].sort((one, other) => one.index - other.index);
  checkCoverage(ordered);
  return ordered;
}

export function tablePath({ path, record }: Part, name: TableName): string {
  if (name === 'results') return path;
  const file = record.tables[name]?.file;
  if (file !== undefined) return join(dirname(path), file);
  throw new InputError(`${path}: its scan wrote no --${name}-out file. Run it with one, or merge without that flag.`);
}

/** One table of a part. It ends in an error unless the rows are those that the scan wrote. */
export async function* checkedRows(part: Part, name: TableName): AsyncGenerator<Row> {
  const path = tablePath(part, name);
  const expected = part.record.tables[name];
  const digest = new TableDigest(expected?.columns ?? []);
  for await (const row of (await readResults(path, digest.columns)).rows) yield digest.add(row);
  const found = digest.record();
  if (found.sha256 === expected?.sha256) return;
  const cause = found.rows === expected?.rows ? 'its cells differ' : `it has ${found.rows} rows, not ${expected?.rows}`;
  throw new InputError(
    `${path} is not what ${runRecordPath(part.path)} describes: ${cause}. It was cut off or changed: run that shard again.`,
  );
}

/** Every shard sees all of the variants' names and places, so only the counts that need genotypes add up. */
export function mergeSummaries(parts: readonly Part[]): ScanSummary {
  const { summary } = parts[0].record;
  const dropped = new DroppedVariants(summary.traits.map(({ name }) => name));
  for (const { record } of parts)
    for (const [trait, counts] of Object.entries(record.summary.droppedVariantsByTrait)) dropped.add(trait, counts);
  const warnings = [...new Set(parts.flatMap(({ record }) => record.warnings))];
  return { ...summary, droppedVariantsByTrait: dropped.totals(), warnings };
}

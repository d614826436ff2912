import { reasonIfUntestable } from '../../errors.js';
import { kernelArena } from '../../kernels/kernels.js';
import { formatBytes } from '../../resources/sizes.js';
import { blocksOf, type Layout } from '../model/layout.js';
import { matrixBytes, matrixBytesOf, storeBytesOf } from '../run/work-memory.js';
import type { LayoutRecords } from '../score/kept-records.js';
import type { Arranger } from '../sums/arranger.js';
import { Grams } from '../sums/gram.js';
import { VariantGroup } from '../sums/variant-group.js';

/** A test's need for the sums of some variants in one subsample. */
export interface Request {
  readonly subsample: number;
  readonly rows: readonly number[];
  readonly needsCorrelation: boolean;
  /** `members` are the group's members for `rows`, in the same order. */
  use(group: VariantGroup, members: readonly number[], grams: Grams | undefined): Promise<void>;
  fail(reason: string): void;
}

/** The scores of one variant cost about as much as this many entries of a Gram matrix. */
const SCORING_COST = 60;

interface Task {
  readonly rows: readonly number[];
  readonly subsamples: readonly number[];
  readonly cost: number;
  readonly bytes: number;
}

function unionOf(requests: readonly Request[]): number[] {
  let end = 0;
  for (const { rows } of requests) for (const row of rows) end = Math.max(end, row + 1);
  const wanted = new Uint8Array(end);
  for (const { rows } of requests) for (const row of rows) wanted[row] = 1;
  const union: number[] = [];
  for (let row = wanted.indexOf(1); row >= 0; row = wanted.indexOf(1, row + 1)) union.push(row);
  return union;
}

function costOf(layout: Layout, subsamples: readonly number[], count: number, needsCorrelation: boolean): number {
  return blocksOf(layout, subsamples).length * count * (SCORING_COST + (needsCorrelation ? count : 0));
}

function planTask(layout: Layout, requests: readonly Request[]): Task {
  const rows = unionOf(requests);
  const subsamples = [...new Set(requests.map(({ subsample }) => subsample))];
  const largest = requests.reduce(
    (most, request) => Math.max(most, request.needsCorrelation ? request.rows.length : 0),
    0,
  );
  const bytes = matrixBytes(rows.length, largest, subsamples.length, layout.shapes);
  return { rows, subsamples, cost: costOf(layout, subsamples, rows.length, largest > 0), bytes };
}

export function tooLarge(count: number, bytes: number, allowed: number): string {
  return `${count} variants need ${formatBytes(bytes)} where the memory allows ${formatBytes(allowed)}`;
}

/**
 * Serves requests together where they overlap enough, so that their variants are decoded and multiplied once, and apart
 * where that is cheaper or the memory demands it. Each gets the same bits either way.
 */
export async function serve(
  arranger: Arranger,
  layout: Layout,
  requests: readonly Request[],
  workBytes: number,
  kept: LayoutRecords | undefined,
): Promise<void> {
  if (requests.length === 0) return;
  const task = planTask(layout, requests);
  const allowed = matrixBytesOf(workBytes);
  const costApart = requests.reduce(
    (sum, { subsample, rows, needsCorrelation }) => sum + costOf(layout, [subsample], rows.length, needsCorrelation),
    0,
  );
  if (requests.length > 1 && (task.bytes > allowed || task.cost > costApart)) {
    const middle = Math.ceil(requests.length / 2);
    await serve(arranger, layout, requests.slice(0, middle), workBytes, kept);
    await serve(arranger, layout, requests.slice(middle), workBytes, kept);
    return;
  }
  if (task.bytes > allowed) {
    requests[0].fail(tooLarge(task.rows.length, task.bytes, allowed));
    return;
  }
  const arena = kernelArena();
  await arena.scopeAsync(async () => {
    const group = await VariantGroup.load(arranger, layout, task.rows, task.subsamples, storeBytesOf(workBytes), kept);
    const correlated = new Set(
      requests.filter((request) => request.needsCorrelation).map(({ subsample }) => subsample),
    );
    const grams = correlated.size > 0 ? await Grams.sum(group, [...correlated]) : undefined;
    const memberOf = new Map(task.rows.map((row, member) => [row, member]));
    for (const request of requests) {
      const members = request.rows.map((row) => memberOf.get(row) as number);
      const reason = await reasonIfUntestable(() => arena.scopeAsync(() => request.use(group, members, grams)));
      if (typeof reason === 'string') request.fail(reason);
    }
  });
}

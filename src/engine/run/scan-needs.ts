import { packedBytes } from '../../kernels/tridiagonal.js';
import type { SetTest } from '../../stats/set-test.js';
import type { StudyTraits, TraitOutline } from '../model/load-study.js';
import { rankingLimit, selectFor } from '../model/select-limits.js';
import { namesAllVariants, type Settings, wholeSampleTestsOf } from '../model/settings.js';
import { shapesOf } from '../model/shapes.js';
import { FitBytes, ModelBytes } from '../model/trait-memory.js';
import { keptBytesPerVariant } from '../score/kept-records.js';
import type { SetSurvey } from '../screen/set-survey.js';
import { RECENT_ROW_BYTES } from '../sums/recent-lists.js';
import type { MemoryNeeds } from './memory-plan.js';
import { fixedBytes, leastWorkBytes, matrixBytes } from './work-memory.js';

/** Two numbers in an array that grows by subsample, and the copy left behind when it does. */
const RUN_BYTES = 32;
const SET_BYTES = 400;
/** While a set is screened: a mark and a row number for each of its variants. */
const MEMBER_BYTES = 5;
/** For a test on the whole sample: keys, row lists and scores, on both sides of a thread. */
const WHOLE_MEMBER_BYTES = 120;
const LABEL_BYTES = 200;
/** A variant that a split has selected: its row, merit and weight, in arrays that have room to grow. */
const SELECTED_BYTES = 32;
/** One trait's counts, rows and reasons for a set. */
const RESULT_BYTES = 8 * 1024;
/** Chunks and sets that the main thread holds beyond its queues' budget, and that each thread does. */
const [SHARED_ITEMS, THREAD_ITEMS] = [3, 3];

const LARGEST_CHUNK = 1024;
const SMALLEST_CHUNK = 128;
const CHUNK_SCORE_BYTES = 2 * 2 ** 20;

/** The most variants that any split selects. */
export function largestSelection({ outlines, settings }: StudyTraits): number {
  let most = 1;
  for (const outline of outlines)
    for (const halves of outline?.alone.splits ?? []) most = Math.max(most, selectFor(halves, settings));
  return most;
}

/** What a scan's needs depend on, beside its traits. */
export interface ScanSizes {
  readonly setCount: number;
  readonly survey: SetSurvey | undefined;
  readonly hasFilters: boolean;
  readonly chunkSize: number | undefined;
  readonly outputBytes: number;
}

/** What a scan of some traits needs, as traits are added to it. */
export class ScanNeeds {
  fitBytes = 0;
  modelBytes = 0;
  private readonly fits: FitBytes;
  private readonly models: ModelBytes;
  private readonly largestSet: number | undefined;
  private readonly groups = new Set<string>();
  private traitCount = 0;
  /** A variant's scores, and its kept records. */
  private scoreBytes = 0;
  private recordBytes = 0;
  private selectedBytes = 0;
  private familyBytes = 0;
  private select = 1;
  private rank = 1;
  private columns = 1;

  constructor(
    private readonly traits: StudyTraits,
    private readonly sizes: ScanSizes,
  ) {
    this.fits = new FitBytes(traits.kind);
    this.models = new ModelBytes(traits.kind, traits.settings, sizes.hasFilters);
    this.largestSet = sizes.survey?.sizes.reduce((most, size) => Math.max(most, size), 1);
  }

  add(outline: TraitOutline): void {
    const { settings } = this.traits;
    const { splits, shapes, familyBytes } = outline.alone;
    const largest = this.largestSet ?? Number.POSITIVE_INFINITY;
    this.fitBytes = this.fits.add(outline);
    this.modelBytes = this.models.add(outline);
    this.traitCount++;
    this.scoreBytes += 8 * (4 + splits.length * (settings.screen === 'dcsis' ? 2 : 1));
    this.recordBytes += keptBytesPerVariant([outline.alone]) / (this.groups.has(outline.groupKey) ? shapes.record : 1);
    this.groups.add(outline.groupKey);
    for (const halves of splits) {
      const select = Math.min(selectFor(halves, settings), largest);
      this.select = Math.max(this.select, select);
      this.selectedBytes += SELECTED_BYTES * Math.min(rankingLimit(halves, settings), this.largestSet ?? select);
    }
    this.familyBytes = Math.max(this.familyBytes, familyBytes);
    this.rank = Math.max(this.rank, shapes.rank);
    this.columns = Math.max(this.columns, shapes.traits, this.traitCount - this.groups.size + 1);
  }

  get needs(): MemoryNeeds {
    const { settings, kind } = this.traits;
    const { setCount, survey, outputBytes } = this.sizes;
    const fitting = Math.floor(CHUNK_SCORE_BYTES / this.scoreBytes);
    const chunkSize = Math.max(SMALLEST_CHUNK, Math.min(LARGEST_CHUNK, fitting));
    const itemBytes =
      (this.sizes.chunkSize ?? chunkSize) * this.scoreBytes + this.selectedBytes + RESULT_BYTES * this.traitCount;
    const readsAll = settings.wholeSampleTests.length > 0 || namesAllVariants(settings);
    const memberBytes = MEMBER_BYTES + (readsAll ? LABEL_BYTES + WHOLE_MEMBER_BYTES * this.traitCount : 0);
    return {
      sharedBytes:
        this.fitBytes +
        this.modelBytes +
        outputBytes +
        RUN_BYTES * (survey?.runCount ?? 0) +
        SET_BYTES * setCount +
        SHARED_ITEMS * itemBytes +
        memberBytes * (this.largestSet ?? 0),
      fixedBytes:
        fixedBytes(kind) + (this.groups.size > 1 ? RECENT_ROW_BYTES : 0) + this.familyBytes + THREAD_ITEMS * itemBytes,
      leastWorkBytes: leastWorkBytes(kind, settings, this.select, shapesOf(this.rank, this.columns)),
      chunkSize,
      chunkRecordBytes: chunkSize * this.recordBytes,
    };
  }
}

/** The tests that need the correlation matrix of a whole set, however large. */
export const matrixTestsOf = (settings: Settings): SetTest[] =>
  wholeSampleTestsOf(settings).filter((test) => test.needsCorrelation && !test.inWindows);

/** The work memory with which the largest set has its whole correlation matrix, where a test wants that. */
export function wantedWorkBytes({ settings }: StudyTraits, { survey }: ScanSizes): number {
  const tests = matrixTestsOf(settings);
  if (tests.length === 0) return 0;
  const size = survey?.sizes.reduce((most, own) => Math.max(most, own), 1) ?? Number.POSITIVE_INFINITY;
  // A spectrum needs only the packed triangle. SKAT-O holds four squares.
  const matrix = tests.every((test) => test.statistics[0] === 'skat') ? packedBytes(size) : 32 * size ** 2;
  return 3 * (matrix + matrixBytes(500, 500, 1, shapesOf(64, 1)));
}

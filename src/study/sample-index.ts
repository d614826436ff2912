import { InputError } from '../errors.js';
import type { SampleIds } from '../genotypes/source.js';
import { findKnownColumn } from '../tables/column-names.js';

const IID_KEYS = [
  'iid',
  'id2',
  'sampleid',
  'individualid',
  'indid',
  'subjectid',
  'participantid',
  'personid',
  'eid',
  'feid',
  'id',
  'samplename',
  'sample',
  'individual',
  'subject',
];
const FID_KEYS = ['fid', 'id1', 'familyid', 'famid'];

/** The places of a table's ID columns; -1 for one that it lacks. */
export function findIdColumns(columns: readonly string[]): { iid: number; fid: number } {
  return { iid: findKnownColumn(columns, IID_KEYS), fid: findKnownColumn(columns, FID_KEYS) };
}

export const ABSENT = -1;

/** Several genotyped samples have this IID, and no FID tells which is meant. */
export const AMBIGUOUS = -2;

/** PLINK writes 0 where there is no family ID. */
const isNoFamily = (fid: string): boolean => fid === '0' || fid === '';

const compare = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** Finds genotyped samples by their IDs. It searches the sorted order, and so needs no map of its own. */
export class SampleIndex {
  /** The samples' places, sorted by IID and then FID. */
  readonly order: Int32Array;
  readonly count: number;
  private readonly iid: readonly string[];
  private readonly fid: readonly string[] | undefined;
  private hasSharedIids = false;
  private lastFound = -1;

  constructor(samples: SampleIds) {
    const { iid } = samples;
    const fid = samples.fid?.every(isNoFamily) ? undefined : samples.fid;
    this.iid = iid;
    this.fid = fid;
    this.count = iid.length;
    const places = Array.from(iid, (_, at) => at);
    this.order = Int32Array.from(places.sort((a, b) => compare(iid[a], iid[b]) || (fid ? compare(fid[a], fid[b]) : 0)));
    for (let at = 1; at < this.count; at++) {
      const [previous, sample] = [this.order[at - 1], this.order[at]];
      if (iid[previous] !== iid[sample]) continue;
      this.hasSharedIids = true;
      if (fid?.[previous] !== fid?.[sample]) continue;
      throw new InputError(
        `The genotypes hold sample ${this.label(sample)} twice, as samples ${previous + 1} and ${sample + 1}. Give each its own ID.`,
      );
    }
  }

  /** A sample's place, `ABSENT` or `AMBIGUOUS`. It matches on the pair where both sides have a family ID. */
  find(iid: string, fid = ''): number {
    const sample = this.search(iid, fid);
    if (sample >= 0) this.lastFound = sample;
    return sample;
  }

  /** `FID IID`, or the IID where there is no family ID, for messages. */
  label(sample: number): string {
    return sampleLabel(this.iid[sample], this.fid?.[sample]);
  }

  private search(iid: string, fid: string): number {
    const fits = (sample: number): boolean => this.fid === undefined || isNoFamily(fid) || this.fid[sample] === fid;
    // Tables often follow the genotypes' order.
    const next = this.lastFound + 1;
    if (!this.hasSharedIids && this.iid[next] === iid) return fits(next) ? next : ABSENT;
    const first = this.firstAtLeast(iid, '');
    if (!this.hasIid(first, iid)) return ABSENT;
    if (!this.hasIid(first + 1, iid)) return fits(this.order[first]) ? this.order[first] : ABSENT;
    const pair = this.firstAtLeast(iid, fid);
    if (this.hasIid(pair, iid) && this.fid?.[this.order[pair]] === fid) return this.order[pair];
    return isNoFamily(fid) ? AMBIGUOUS : ABSENT;
  }

  private hasIid(rank: number, iid: string): boolean {
    return rank < this.count && this.iid[this.order[rank]] === iid;
  }

  private firstAtLeast(iid: string, fid: string): number {
    let low = 0;
    for (let high = this.count; low < high; ) {
      const middle = (low + high) >>> 1;
      const sample = this.order[middle];
      const isBefore =
        this.iid[sample] < iid || (fid !== '' && this.iid[sample] === iid && (this.fid?.[sample] ?? '') < fid);
      if (isBefore) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

export function sampleLabel(iid: string, fid = ''): string {
  return isNoFamily(fid) ? iid : `${fid} ${iid}`;
}

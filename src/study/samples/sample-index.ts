import { InputError } from '../../errors.js';
import type { SampleIds } from '../../genotypes/source.js';
import { findKnownColumn, headerKey } from '../../tables/column-names.js';
import { identifierKey, spellingsAmong } from '../../tables/identifiers.js';
import { firstSlot, hashText } from '../../tables/text-hash.js';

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

/** The other columns that could hold the IDs, where none has PLINK's or Oxford's name for them. */
export function rivalIdColumns(columns: readonly string[], iid: number): number[] {
  if (iid < 0 || IID_KEYS.slice(0, 2).includes(headerKey(columns[iid]))) return [];
  return columns.flatMap((name, at) => (at !== iid && IID_KEYS.includes(headerKey(name)) ? [at] : []));
}

export const ABSENT = -1;

/** Several genotyped samples fit this IID, and no FID tells which is meant. */
export const AMBIGUOUS = -2;

/** PLINK writes 0 where there is no family ID. */
const isNoFamily = (fid: string): boolean => fid === '0' || fid === '';

const compare = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** Finds genotyped samples by their IDs, in about 15 bytes a sample. */
export class SampleIndex {
  /** The samples' places, sorted by IID and then FID. */
  readonly order: Int32Array;
  readonly count: number;
  private readonly iid: readonly string[];
  private readonly fid: readonly string[] | undefined;
  /** A hash table: for each IID, one more than its first rank in `order`; 0 for a free slot. */
  private readonly slots: Int32Array;
  private spellings: Record<'iid' | 'fid', (id: string) => string[]> | undefined;

  constructor(samples: SampleIds) {
    const { iid } = samples;
    const fid = samples.fid?.every(isNoFamily) ? undefined : samples.fid;
    this.iid = iid;
    this.fid = fid;
    this.count = iid.length;
    const places = Array.from(iid, (_, at) => at);
    this.order = Int32Array.from(places.sort((a, b) => compare(iid[a], iid[b]) || (fid ? compare(fid[a], fid[b]) : 0)));
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * this.count + 1)));
    for (let rank = 0; rank < this.count; rank++) {
      const sample = this.order[rank];
      const previous = rank === 0 ? -1 : this.order[rank - 1];
      if (previous < 0 || iid[previous] !== iid[sample]) this.slots[this.slotOf(iid[sample])] = rank + 1;
      else if (fid?.[previous] === fid?.[sample]) {
        throw new InputError(
          `The genotypes hold sample ${this.label(sample)} twice, as samples ${previous + 1} and ${sample + 1}. Give each its own ID.`,
        );
      }
    }
  }

  /**
   * A sample's place, `ABSENT` or `AMBIGUOUS`: the one rule for every join on samples. It matches on the pair where both
   * sides have a family ID. An ID that no sample has matches the only one that is the same number, as `7.0` does `007`.
   */
  find(iid: string, fid = ''): number {
    const exact = this.findExact(iid, fid);
    if (exact !== ABSENT) return exact;
    this.spellings ??= { iid: spellingsAmong(this.iid), fid: spellingsAmong(this.fid ?? []) };
    const families = this.spellings.fid(fid);
    let found = ABSENT;
    for (const individual of this.spellings.iid(iid)) {
      for (const family of families) {
        const sample = this.findExact(individual, family);
        if (sample === ABSENT || sample === found) continue;
        if (found !== ABSENT) return AMBIGUOUS;
        found = sample;
      }
    }
    return found;
  }

  /** The sample of a label `FID_IID`, or `ABSENT`. Either ID may hold underscores, so each one is tried as the joint. */
  findJoined(label: string): number {
    const half = label.slice(0, label.length >> 1);
    const isDoubled = label === `${half}_${half}`;
    for (const find of [this.findExact, this.find]) {
      for (let at = label.indexOf('_'); at >= 0; at = label.indexOf('_', at + 1)) {
        if (isDoubled && at !== half.length) continue;
        const sample = find.call(this, label.slice(at + 1), label.slice(0, at));
        if (sample >= 0) return sample;
      }
      const sample = find.call(this, label);
      if (sample >= 0) return sample;
    }
    return ABSENT;
  }

  /** As `find`, but only for the genotypes' own spelling. */
  findExact(iid: string, fid = ''): number {
    const first = this.slots[this.slotOf(iid)] - 1;
    if (first < 0) return ABSENT;
    const sample = this.order[first];
    if (this.fid === undefined || this.fid[sample] === fid) return sample;
    if (!this.hasIid(first + 1, iid)) return isNoFamily(fid) ? sample : ABSENT;
    // Pedigrees often number each family's members from 1, so very many may share an IID.
    let low = first;
    for (let high = this.count; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.hasIid(middle, iid) && this.fid[this.order[middle]] < fid) low = middle + 1;
      else high = middle;
    }
    if (this.hasIid(low, iid) && this.fid[this.order[low]] === fid) return this.order[low];
    return isNoFamily(fid) ? AMBIGUOUS : ABSENT;
  }

  /** As `findExact`, and quicker for the sample after `previous`, which a table mostly gives next. */
  findExactAfter(previous: number, iid: string, fid: string): number {
    const next = previous + 1;
    const isNext = next < this.count && this.iid[next] === iid && (this.fid === undefined || this.fid[next] === fid);
    return isNext ? next : this.findExact(iid, fid);
  }

  /** Whether this text is the sample's IID, in any spelling. */
  hasId(sample: number, text: string): boolean {
    return identifierKey(text) === identifierKey(this.iid[sample]);
  }

  /** `FID IID`, or the IID where there is no family ID, for messages. */
  label(sample: number): string {
    return sampleLabel(this.iid[sample], this.fid?.[sample]);
  }

  private hasIid(rank: number, iid: string): boolean {
    return rank < this.count && this.iid[this.order[rank]] === iid;
  }

  /** The slot that holds this IID, or the free one where it belongs. */
  private slotOf(iid: string): number {
    const { slots } = this;
    let slot = firstSlot(hashText(iid), slots);
    while (slots[slot] !== 0 && !this.hasIid(slots[slot] - 1, iid)) slot = (slot + 1) & (slots.length - 1);
    return slot;
  }
}

export function sampleLabel(iid: string, fid = ''): string {
  return isNoFamily(fid) ? iid : `${fid} ${iid}`;
}

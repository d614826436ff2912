import { InputError } from '../errors.js';
import { parseLocus } from '../sets/locus.js';
import { type RowVariant, variantOfRow } from '../sets/variant-columns.js';
import type { Row } from '../tables/cells.js';
import { shorten } from '../tables/column-names.js';
import { detach } from '../tables/lines.js';
import { isMissingWord } from '../tables/numbers.js';
import { placeOf, type Table } from '../tables/table.js';
import { align, alleleCode, isSwapped, MISMATCH, OTHER_STRAND } from './alleles.js';
import type { GwasColumns } from './gwas-columns.js';
import { GwasRows } from './gwas-row.js';
import type { PanelIndex } from './panel-index.js';

/** The bits of a match, above its alignment. */
export const ALIGNMENT = 7;
export const BY_ID = 8;
/** Rows with different numbers name this variant. */
export const DISPUTED = 16;

/** One trait's GWAS, by the panel's places. Scores and frequencies are those of `alt`, and NaN where there is none. */
export class Matches {
  readonly match: Uint8Array;
  readonly z: Float32Array;
  readonly frequency: Float32Array;
  readonly samples: Float32Array;

  constructor(size: number) {
    this.match = new Uint8Array(size);
    [this.z, this.frequency, this.samples] = [0, 0, 0].map(() => new Float32Array(size).fill(Number.NaN));
  }
}

/** What became of a trait's rows. */
export class RowCounts {
  rows = 0;
  /** Rows about a covariate, another model or another trait. */
  otherTests = 0;
  otherChromosomes = 0;
  notInPanel = 0;
  otherAlleles = 0;
  severalFit = 0;
  noScore = 0;
  repeated = 0;
  /** Rows matched by ID that have a position, those whose position is not the panel's, and those 1 below it. */
  placed = 0;
  moved = 0;
  oneBelow = 0;
  /** Rows that matched nothing, and would match at the next position. */
  fitNextPosition = 0;
  readonly examples: string[] = [];
}

const NO_FIT = -1;
const SEVERAL_FIT = -2;
const sameNumber = (held: number, value: number): boolean => Object.is(held + 0, Math.fround(value) + 0);

/** Joins the rows of a table to a panel. The outcome does not depend on their order. */
export class RowMatcher {
  readonly numbers: GwasRows;
  /** The columns as `variantOfRow` takes them. */
  private readonly place: GwasColumns;
  private alignment = MISMATCH;

  constructor(
    private readonly table: Table,
    private readonly columns: GwasColumns,
    private readonly panel: PanelIndex,
    private readonly matches: Matches,
    private readonly counts: RowCounts,
    /** 1 for a table whose positions start at 0. */
    private readonly shift: number,
  ) {
    this.numbers = new GwasRows(table, columns);
    this.place = { ...columns, ref: columns['other-allele'], alt: columns['effect-allele'] };
  }

  add(row: Row): void {
    const { counts, panel } = this;
    const variant = this.variantOf(row);
    const [effect, other] = this.allelesOf(row, variant);
    const pos = variant.pos > 0 ? variant.pos + this.shift : 0;
    const chromosome = pos > 0 ? panel.findChromosome(variant.chrom, pos) : -1;

    const named = variant.id === '.' ? [] : panel.withId(variant.id);
    const placed = chromosome < 0 ? [] : panel.at(chromosome, pos);
    // An ID that several variants share is narrowed by the position.
    const narrowed = named.length > 1 ? named.filter((place) => placed.includes(place)) : named;
    let place = this.choose(narrowed.length > 0 ? narrowed : named, effect, other);
    // An ID that spells the position is no evidence beside the position.
    const byId = place >= 0 && !(placed.includes(place) && parseLocus(variant.id));
    if (place === NO_FIT) place = this.choose(placed, effect, other);
    if (place >= 0) {
      if (byId && pos > 0) this.comparePositions(place, chromosome, pos);
      this.record(row, place, byId);
      return;
    }
    if (counts.examples.length < 3) counts.examples.push(detach(describe(variant)));
    if (place === SEVERAL_FIT) counts.severalFit++;
    else if (named.length + placed.length > 0) counts.otherAlleles++;
    else if (pos > 0 && chromosome < 0) counts.otherChromosomes++;
    else counts.notInPanel++;
    if (chromosome >= 0 && this.choose(panel.at(chromosome, pos + 1), effect, other) >= 0) counts.fitNextPosition++;
  }

  private variantOf(row: Row): RowVariant {
    const variant = variantOfRow(row.cells, this.place);
    if (variant) return variant;
    const text = shorten(row.cells[this.columns.pos]);
    throw new InputError(`${placeOf(this.table, row)}: the position "${text}" is not a whole number.`);
  }

  private allelesOf({ cells }: Row, variant: RowVariant): [number, number] {
    const text = (place: number): string => (place < 0 || isMissingWord(cells[place]) ? '.' : cells[place]);
    const { columns } = this;
    // Alleles in an ID tell variants apart, but not which allele was counted.
    const effect = columns['effect-allele'] < 0 ? variant.alt : text(columns['effect-allele']);
    let other = columns['effect-allele'] < 0 ? variant.ref : text(columns['other-allele']);
    if (other === '.' && columns.ref >= 0) {
      const ref = text(columns.ref);
      other = ref.toUpperCase() === effect.toUpperCase() ? text(columns.alt) : ref;
    }
    return [alleleCode(effect, other), alleleCode(other, effect)];
  }

  /** The candidate that has these alleles, on the same strand if any does. It leaves that one's `alignment`. */
  private choose(candidates: readonly number[], effect: number, other: number): number {
    const { panel } = this;
    let best = NO_FIT;
    let bestRank = 0;
    for (const place of candidates) {
      const alignment = align(effect, other, panel.ref(place), panel.alt(place));
      const rank = alignment === MISMATCH ? 0 : alignment < OTHER_STRAND ? 2 : 1;
      if (rank > bestRank) [best, bestRank, this.alignment] = [place, rank, alignment];
      else if (rank > 0 && rank === bestRank && !this.isCopy(place, best)) best = SEVERAL_FIT;
    }
    return best;
  }

  private isCopy(place: number, of: number): boolean {
    const { panel } = this;
    return (
      of >= 0 &&
      panel.position(place) === panel.position(of) &&
      panel.ref(place) === panel.ref(of) &&
      panel.alt(place) === panel.alt(of)
    );
  }

  private comparePositions(place: number, chromosome: number, pos: number): void {
    const { counts, panel } = this;
    if (panel.position(place) === 0) return;
    counts.placed++;
    if (panel.position(place) === pos + 1) counts.oneBelow++;
    else if (panel.position(place) !== pos || panel.chromosome(place) !== chromosome) counts.moved++;
  }

  private record(row: Row, place: number, byId: boolean): void {
    const { counts, matches, numbers, columns } = this;
    const hasAllele = !numbers.signed || !isMissingWord(row.cells[columns['effect-allele']]);
    const score = hasAllele ? numbers.score(row) : Number.NaN;
    if (!Number.isFinite(score)) {
      counts.noScore++;
      return;
    }
    const swapped = isSwapped(this.alignment);
    const z = swapped && numbers.signed ? -score : score;
    const given = numbers.frequency(row);
    const frequency = swapped ? 1 - given : given;
    const hasSize = columns.n >= 0 || (columns.cases >= 0 && columns.controls >= 0);
    const samples = hasSize ? numbers.sampleSize(row) : numbers.information(row);

    const held = matches.match[place];
    if (held !== MISMATCH) {
      counts.repeated++;
      const heldById = (held & BY_ID) !== 0;
      if (heldById && !byId) return;
      if (heldById === byId) {
        const isCopy =
          sameNumber(matches.z[place], z) &&
          sameNumber(matches.samples[place], samples) &&
          sameNumber(matches.frequency[place], frequency);
        if (!isCopy) matches.match[place] |= DISPUTED;
        return;
      }
    }
    matches.match[place] = this.alignment | (byId ? BY_ID : 0);
    matches.z[place] = z;
    matches.frequency[place] = frequency;
    matches.samples[place] = samples;
  }
}

function describe({ id, chrom, pos, ref, alt }: RowVariant): string {
  return shorten(`${id}${pos > 0 ? ` at ${chrom}:${pos}` : ''} ${ref}/${alt}`);
}

import { type Address, kernelArena } from '../../kernels/kernels.js';
import type { Shapes } from '../model/shapes.js';

/** What the kernels found of a group's members in one subsample. It lasts as long as the group does. */
export class Records {
  private readonly arena = kernelArena();

  constructor(
    private readonly address: Address,
    private readonly shapes: Shapes,
  ) {}

  addressOf(member: number): Address {
    return this.address + 8 * member * this.shapes.record;
  }

  /** In the subsample's basis of the covariates. The view lasts until the next allocation. */
  coordinates(member: number): Float64Array {
    return this.arena.doubles(this.addressOf(member), this.shapes.basis);
  }

  /** 1/√V, or NaN for a member that the subsample cannot use. */
  inverseDeviation(member: number): number {
    return this.arena.allDoubles[this.afterCoordinates(member)];
  }

  /** Its greatest observed value less its least. */
  range(member: number): number {
    return this.arena.allDoubles[this.afterCoordinates(member) + 1];
  }

  /** Of the minor allele, for a column of residuals: a trait's, by its place in the group. */
  score(member: number, column: number): number {
    return this.arena.allDoubles[this.afterCoordinates(member) + 2 + column];
  }

  setScore(member: number, column: number, score: number): void {
    this.arena.allDoubles[this.afterCoordinates(member) + 2 + column] = score;
  }

  /** Copies a member's whole record to `target`, from `at` on. For so few values a loop is quicker than a view. */
  save(member: number, target: Float64Array, at: number): void {
    const { allDoubles } = this.arena;
    const own = this.addressOf(member) >> 3;
    for (let value = 0; value < this.shapes.record; value++) target[at + value] = allDoubles[own + value];
  }

  restore(member: number, source: Float64Array, at: number): void {
    const { allDoubles } = this.arena;
    const own = this.addressOf(member) >> 3;
    for (let value = 0; value < this.shapes.record; value++) allDoubles[own + value] = source[at + value];
  }

  private afterCoordinates(member: number): number {
    return (this.addressOf(member) >> 3) + this.shapes.basis;
  }
}

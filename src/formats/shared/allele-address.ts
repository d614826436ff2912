import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';

/** A record with several alternate alleles is several variants, so an address holds a record and an allele. */
const ALLELE_SLOTS = LIMITS.allelesPerVariant + 1;

/** `allele` is 1 for the first alternate allele. */
export function alleleAddress(record: number, allele: number): number {
  return record * ALLELE_SLOTS + allele;
}

export function recordOf(address: number): number {
  return Math.floor(address / ALLELE_SLOTS);
}

export function alleleOf(address: number): number {
  return address % ALLELE_SLOTS;
}

export function tooManyAlleles(place: string, count: number): InputError {
  return new InputError(
    `${place}: ${count} alleles are past the limit of ${LIMITS.allelesPerVariant} for one record. Split or remove it.`,
  );
}

import { counted } from '../../counted.js';
import type { Wording } from '../shared/remarks.js';

/** What the unknown allele of `./1` becomes. `haploid` is `reference`, but on X, Y and MT the known allele is the call. */
export const HALF_CALL_RULES = ['missing', 'reference', 'haploid'] as const;
export type HalfCallRule = (typeof HALF_CALL_RULES)[number];

const isJoint = (code: number): boolean => code === 47 || code === 124;
const isDigit = (code: number): boolean => code >= 48 && code <= 57;

/** In the samples' columns of a record that starts with GT. It visits only the dots, which are few among calls. */
export function countHalfCalls(columns: string): number {
  let count = 0;
  for (let dot = columns.indexOf('.'); dot >= 0; dot = columns.indexOf('.', dot + 1)) {
    let start = dot;
    if (!(isJoint(columns.charCodeAt(dot + 1)) && isDigit(columns.charCodeAt(dot + 2)))) {
      if (!(isJoint(columns.charCodeAt(dot - 1)) && isDigit(columns.charCodeAt(dot - 2)))) continue;
      for (start = dot - 2; isDigit(columns.charCodeAt(start - 1)); ) start--;
    }
    if (isJoint(columns.charCodeAt(start - 1))) start--;
    // Later fields, such as GATK's PGT, look like calls too.
    if (start === 0 || columns[start - 1] === '\t') count++;
  }
  return count;
}

const wording =
  (treatment: string): Wording =>
  (count, first) =>
    `${counted(count, 'half call')} such as ./1 (first: ${first}) ${count === 1 ? 'is' : 'are'} read ${treatment}`;

export const HALF_CALLS: Readonly<Record<HalfCallRule, Wording>> = {
  missing: wording(
    'as missing, which can hide carriers. To count the known allele, add --half-calls reference, ' +
      'or --half-calls haploid if males on X are written 1/.',
  ),
  reference: wording('with the reference for the unknown allele.'),
  haploid: wording('as haploid on X, Y and MT, and elsewhere with the reference for the unknown allele.'),
};

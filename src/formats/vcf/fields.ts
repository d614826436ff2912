// Which fields of a record's FORMAT are read, and what is said of the others.
import { counted } from '../../counted.js';
import type { Remarks, Wording } from '../shared/remarks.js';
import type { RecordLayout } from './sample-parser.js';

export type Fields = Pick<RecordLayout, 'callField' | 'dosageField' | 'isByHaplotype'>;

const DECLARE = 'Declare DS with a ##FORMAT line in the header to use it.';

export const remedyFor = (format: string): string =>
  format.split(':').includes('DS') ? DECLARE : 'Add GT or DS, for example with bcftools +tag2tag.';

export const NO_GENOTYPES: Wording = (count, first) =>
  `left out ${counted(count, 'record')} whose FORMAT has no GT, and no declared DS or HDS (first: ${first}).`;

const UNKNOWN_PLOIDY: Wording = () =>
  'without GT, the ploidy on X, Y and MT is unknown. Their dosages are read as written, not doubled.';

const passedOver =
  (field: string, remedy: string): Wording =>
  (count, first) =>
    `${field} is ignored in ${counted(count, 'record')} (first: ${first}), and GT is read. ${remedy}`;

/** Fields that would change a call if they were read. */
const PASSED_OVER: ReadonlyMap<string, Wording> = new Map([
  ['DS', passedOver('DS', DECLARE)],
  ['HDS', passedOver('HDS', 'It needs a ##FORMAT line in the header, and one alternate allele to a record.')],
  ['GP', passedOver('GP', 'To test dosages, add DS with bcftools +dosage or plink2.')],
  ['AP1', passedOver('AP1', 'To test dosages, add DS.')],
  ['FT', passedOver("Each call's filter, FT,", 'Set failed calls to missing with bcftools +setGT.')],
]);

export function findFields(
  format: string,
  { where, altCount, mayBeHaploid }: Pick<RecordLayout, 'where' | 'altCount' | 'mayBeHaploid'>,
  hasDosages: boolean,
  remarks: Remarks,
): Fields {
  const keys = format.split(':');
  const callField = keys.indexOf('GT');
  // HDS has a value per haplotype, and no place for a second alternate allele.
  const isByHaplotype = !keys.includes('DS') && altCount <= 1;
  const dosageField = hasDosages ? keys.indexOf(isByHaplotype ? 'HDS' : 'DS') : -1;
  for (const key of callField >= 0 && dosageField < 0 ? keys : []) {
    const wording = PASSED_OVER.get(key);
    if (wording) remarks.add(wording, () => where);
  }
  if (callField < 0 && dosageField >= 0 && mayBeHaploid && !isByHaplotype) remarks.add(UNKNOWN_PLOIDY, () => where);
  return { callField, dosageField, isByHaplotype };
}

import { statSync } from 'node:fs';
import { InputError } from '../../errors.js';
import { withRecords } from '../../tables/read-records.js';
import type { Relationships } from '../relationships.js';
import { isSavedKinship, readSavedKinship } from '../saved-kinship.js';
import { readBinaryMatrix } from './binary-matrix.js';
import { type KinshipFiles, kinshipFiles, matricesNamed } from './kinship-files.js';
import { numberedFormat, readNumberedPairs } from './numbered-pairs.js';
import { isPairTable, readPairTable } from './pair-table.js';
import type { Reading } from './reading.js';
import { readTextMatrix } from './text-matrix.js';

async function readAnyFormat(files: KinshipFiles, reading: Reading): Promise<Relationships> {
  const { matrix, plainName } = files;
  if (matrix === '-' || statSync(matrix, { throwIfNoEntry: false })?.isFIFO())
    throw new InputError(
      `${matrix}: --kinship opens its file more than once, which a pipe does not allow. Save it first.`,
    );
  if (isSavedKinship(matrix)) return readSavedKinship(matrix, reading);
  if (plainName.endsWith('.bin')) return readBinaryMatrix(files, reading);
  return withRecords(matrix, (records) => {
    if (isPairTable(records, files)) return readPairTable(files, reading);
    const format = numberedFormat(records, files);
    return format ? readNumberedPairs(records, format, files, reading) : readTextMatrix(records, files, reading);
  });
}

/** Reads any format, and joins it to the genotyped samples. One that the matrix lacks has NaN on the diagonal. */
export async function readKinship(name: string, reading: Reading): Promise<Relationships> {
  const matrices = matricesNamed(name);
  if (matrices.length > 1)
    throw new InputError(`--kinship ${name} could be ${matrices.join(' or ')}. Name one of them.`);
  const store = await readAnyFormat(kinshipFiles(matrices[0]), reading);
  const wrong = store.diagonal.findIndex((value) => value <= 0);
  if (wrong >= 0) {
    throw new InputError(
      `${store.name}: sample ${reading.index.label(wrong)} has ${store.diagonal[wrong]} on the diagonal, where a relationship matrix has about 1. ` +
        'Check that it is no matrix of distances, or --remove that sample.',
    );
  }
  return store;
}

import type { NamedInput } from '../results/input-files.js';
import { FROM_GENOTYPES } from './kinship-options.js';
import { kinshipFiles, matricesNamed } from './read/kinship-files.js';

/** The files that `--kinship` reads. */
export function kinshipInputs(kinship: string | undefined): NamedInput[] {
  if (kinship === undefined || kinship === FROM_GENOTYPES) return [];
  const { matrix, ids, otherPairs } = kinshipFiles(matricesNamed(kinship)[0]);
  return [matrix, ids, otherPairs].flatMap((path) => (path === undefined ? [] : [{ option: 'kinship', path }]));
}

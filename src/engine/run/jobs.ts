import { decodeGenotypes } from '../../formats/decode-genotypes.js';
import type { Genotypes } from '../../genotypes/chunk.js';
import { testSingleVariants } from '../effects/single-variant-job.js';
import { filterChunk, findLinked } from '../filter/filter-job.js';
import { testMasks } from '../masks/mask-job.js';
import { testPooledTies } from '../missing/tied-sets.js';
import { scoreChunk } from '../score/score-job.js';
import { testSet } from '../test/test-job.js';

const JOBS = {
  decode: (genotypes: Genotypes) => decodeGenotypes(genotypes),
  filter: filterChunk,
  link: findLinked,
  masks: testMasks,
  score: scoreChunk,
  singles: testSingleVariants,
  test: testSet,
  ties: testPooledTies,
};

export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobOutput<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;

let turn: Promise<unknown> = Promise.resolve();

/** Runs a job on this thread. Jobs take turns, because they share its arena. `ready` is awaited when the turn comes. */
export function runJob<Name extends JobName>(
  name: Name,
  input: JobInput<Name>,
  ready?: () => Promise<void>,
): Promise<JobOutput<Name>> {
  const job = JOBS[name] as (input: JobInput<Name>) => Promise<JobOutput<Name>>;
  const result = turn.then(ready).then(() => job(input));
  turn = result.then(
    () => {},
    () => {},
  );
  return result;
}

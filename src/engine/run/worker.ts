import { Tinypool } from 'tinypool';
import { InputError } from '../../errors.js';
import { ModelSweeper } from '../model/study-models.js';
import type { ChunkScores } from '../score/score-job.js';
import { type JobInput, type JobName, runJob } from './jobs.js';

export interface WorkerRequest {
  readonly name: JobName;
  readonly input: JobInput<JobName>;
}

/** An error loses its class between threads, so bad input travels as its message. */
export type WorkerReply = { readonly output: unknown } | { readonly badInput: string };

/** A chunk's records are a megabyte or so, which is worth handing over in place of a copy. */
function handingOver(output: ChunkScores): WorkerReply {
  const buffers = output.records?.flat().map(({ buffer }) => buffer) ?? [];
  const reply = { [Tinypool.transferableSymbol]: buffers, [Tinypool.valueSymbol]: { output } };
  return Tinypool.move(reply as never) as unknown as WorkerReply;
}

const sweeper = new ModelSweeper();
/** Scoring and testing may be on two chromosomes. */
let chromosomes: string[] = [];

/** Shared memory is freed only once every thread that has seen it has collected its garbage. */
function forgetEarlierChromosomes(input: WorkerRequest['input']): void {
  const models = 'models' in input ? input.models : [];
  const chromosome = models[0]?.chromosome;
  if (chromosome === undefined || chromosomes.includes(chromosome)) return;
  chromosomes = [...chromosomes.slice(-1), chromosome];
  sweeper.sweep();
  sweeper.count(models);
}

export default async function work({ name, input }: WorkerRequest): Promise<WorkerReply> {
  forgetEarlierChromosomes(input);
  try {
    const output = await runJob(name, input);
    return name === 'score' ? handingOver(output as ChunkScores) : { output };
  } catch (error) {
    if (error instanceof InputError) return { badInput: error.message };
    throw error;
  }
}

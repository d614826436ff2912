import { InputError } from '../errors.js';
import { type JobInput, type JobName, runJob } from './jobs.js';

export interface WorkerRequest {
  readonly name: JobName;
  readonly input: JobInput<JobName>;
}

/** An error loses its class between threads, so bad input travels as its message. */
export type WorkerReply = { readonly output: unknown } | { readonly badInput: string };

export default async function work({ name, input }: WorkerRequest): Promise<WorkerReply> {
  try {
    return { output: await runJob(name, input) };
  } catch (error) {
    if (error instanceof InputError) return { badInput: error.message };
    throw error;
  }
}

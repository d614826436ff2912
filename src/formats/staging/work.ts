import { setImmediate } from 'node:timers/promises';

/** Long synchronous work, which yields wherever it may pause. */
export type Work<Result = void> = Generator<undefined, Result>;

const LONGEST_TURN_MS = 50;

export function finishNow<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Pauses now and then, so that Ctrl-C and timers are heard. */
export async function finishInTurns<Result>(work: Work<Result>): Promise<Result> {
  for (let turnEnd = performance.now() + LONGEST_TURN_MS; ; ) {
    const step = work.next();
    if (step.done) return step.value;
    if (performance.now() < turnEnd) continue;
    await setImmediate();
    turnEnd = performance.now() + LONGEST_TURN_MS;
  }
}

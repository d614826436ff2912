import { Observable, type OperatorFunction } from 'rxjs';
import { shaped } from '../src/arguments/kinds.js';
import type { OptionTable } from '../src/arguments/option-table.js';
import type { Study } from '../src/engine/model/study.js';
import { OPERATOR_OPTIONS, type OperatorOptions, runtimeOf } from '../src/engine/run/runtime.js';
import { FirstReading } from '../src/engine/score/first-reading.js';
import { keptBytes, RecentRecords } from '../src/engine/score/kept-records.js';
import { type ScoredChunk, VARIANT_BYTES } from '../src/engine/score/scored-chunk.js';
import { type Membership, OpenSets } from '../src/engine/screen/open-sets.js';
import { SetScreener } from '../src/engine/screen/set-screener.js';
import type { ScreenedSet } from '../src/engine/screen/set-stages.js';
import type { SetSurvey } from '../src/engine/screen/set-survey.js';
import { findCutSets, lastIndexOf, withFailure } from '../src/engine/screen/stream-end.js';
import { Account } from '../src/resources/account.js';
import type { SetCollection } from '../src/sets/set-collection.js';

export interface ScreenOptions extends OperatorOptions {
  /** From `surveySets`. With it a set is emitted as soon as its last variant has passed; without, at the end. */
  readonly survey?: SetSurvey;
  /** @internal Which sets to emit. Default: all. */
  readonly wants?: (setIndex: number) => boolean;
}

export const SCREEN_OPTIONS: OptionTable<ScreenOptions> = {
  ...OPERATOR_OPTIONS,
  survey: shaped('a survey from surveySets', 'sizes'),
  wants: 'function',
};

const CHUNKS_WAITING = 2;

/**
 * Keeps the best J₂ variants of each set for each split and trait, and emits every set once, in the order of their last
 * variants. It holds the scores of unfinished sets, on disk beyond its share of the memory. A set that the stream
 * ended inside, as after `take`, gets a status in place of its p-values.
 *
 * @example
 * scoredChunks.pipe(screenSets(sets, study, { survey: await surveySets(sets, source) }));
 */
export function screenSets(
  sets: SetCollection,
  study: Study,
  options: ScreenOptions = {},
): OperatorFunction<ScoredChunk, ScreenedSet> {
  const { survey, wants = () => true } = options;
  return (chunks) =>
    new Observable((subscriber) => {
      const { plan, tmp } = runtimeOf(options);
      const account = new Account(CHUNKS_WAITING, plan.queueBytes);
      const screener = new SetScreener(study, sets, plan.retainBytes, tmp);
      const open = new OpenSets(sets, screener.store, study.groups.length, survey, wants, study.weights);
      const recent = new RecentRecords(plan.recentBytes);
      let firstReading: FirstReading | undefined;
      let reached = -1;
      subscriber.add(() => {
        account.close();
        screener.store.close();
      });

      // One chunk can complete thousands of sets, so each waits for room.
      const emit = async (
        memberships: Iterable<Membership>,
        whyCut?: (set: number) => string | undefined,
      ): Promise<void> => {
        for (const membership of memberships) {
          await account.room();
          if (subscriber.closed) return;
          const screened = withFailure(screener.screen(membership), whyCut?.(membership.setIndex));
          account.send(subscriber, { ...screened, firstReading, kept: recent.take(screened.keys.index) });
          if (subscriber.closed) return;
        }
      };
      let turn = Promise.resolve();
      const inTurn = (step: () => Promise<void>): void => {
        turn = turn.then(() => (subscriber.closed ? undefined : step())).catch((error) => subscriber.error(error));
      };
      return account.listen(chunks, {
        next: (chunk) => {
          const bytes =
            chunk.variants.index.length * (VARIANT_BYTES + 8 * screener.store.width) + keptBytes(chunk.kept);
          account.hold(bytes);
          inTurn(async () => {
            open.add(chunk);
            reached = Math.max(reached, lastIndexOf(chunk));
            if (chunk.note) firstReading = (firstReading ?? new FirstReading()).add(chunk.note);
            recent.add(chunk.kept);
            await emit(open.complete());
            account.release(bytes);
          });
        },
        error: (error) => subscriber.error(error),
        complete: () =>
          inTurn(async () => {
            // A late survey may define tiles that the stream never reached.
            const defined = sets.definitions.length;
            const whyCut = await findCutSets(account, reached, sets, survey);
            await emit(open.remaining(defined), whyCut);
            account.end(subscriber);
          }),
      });
    });
}

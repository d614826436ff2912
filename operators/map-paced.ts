import { Observable, type OperatorFunction } from 'rxjs';
import type { OptionTable } from '../src/arguments/option-table.js';
import { OPERATOR_OPTIONS, type OperatorOptions, runtimeOf } from '../src/engine/run/runtime.js';
import { checkInteger } from '../src/option-checks.js';
import { Account } from '../src/resources/account.js';

export interface MapPacedOptions<Input> extends OperatorOptions {
  /** How many calls run at once. Default 1. */
  readonly concurrency?: number;
  /** What an item and its result hold, to count against the memory budget. Without it, only their number is limited. */
  readonly bytes?: (item: Input) => number;
  /** @internal How many items it takes before the reader waits. */
  readonly mostWaiting?: number;
}

export const MAP_PACED_OPTIONS: OptionTable<MapPacedOptions<never>> = {
  ...OPERATOR_OPTIONS,
  concurrency: 'number',
  bytes: 'function',
  mostWaiting: 'number',
};

/** Enough waiting items to keep every call busy while one slow item holds up the output. */
const QUEUE_PER_CALL = 4;

/**
 * Maps each item with an asynchronous function, and keeps the order. Unlike `concatMap`, it slows the reader when it
 * falls behind. It holds a few items for each concurrent call.
 *
 * @example
 * results.pipe(mapPaced((result) => database.insert(result.row)));
 */
export function mapPaced<Input, Output>(
  project: (item: Input) => Promise<Output> | Output,
  options: MapPacedOptions<Input> = {},
): OperatorFunction<Input, Output> {
  const { concurrency = 1, bytes = () => 0 } = options;
  if (!(concurrency > 0)) checkInteger('concurrency', concurrency, 1, Number.MAX_SAFE_INTEGER);
  return (source) =>
    new Observable((subscriber) => {
      const runtime = runtimeOf(options);
      const { mostWaiting = QUEUE_PER_CALL * Math.max(concurrency, runtime.concurrency) } = options;
      const account = new Account(mostWaiting, runtime.plan.queueBytes);
      subscriber.add(runtime.acquire());
      subscriber.add(() => account.close());
      const slots: { item?: Input; bytes: number; result?: { value: Output } }[] = [];
      let started = 0;
      let running = 0;
      let ended = false;

      const advance = (): void => {
        while (!subscriber.closed && slots[0]?.result) {
          const { result, bytes: held } = slots.shift() as Required<(typeof slots)[number]>;
          started--;
          account.send(subscriber, result.value);
          account.release(held);
        }
        while (!subscriber.closed && running < concurrency && started < slots.length) void start(slots[started++]);
        if (ended && slots.length === 0) account.end(subscriber);
      };
      const start = async (slot: (typeof slots)[number]): Promise<void> => {
        running++;
        try {
          slot.result = { value: await project(slot.item as Input) };
          slot.item = undefined;
        } catch (error) {
          subscriber.error(error);
        }
        running--;
        advance();
      };
      return account.listen(source, {
        next: (item) => {
          const slot = { item, bytes: bytes(item) };
          account.hold(slot.bytes);
          slots.push(slot);
          advance();
        },
        error: (error) => subscriber.error(error),
        complete: () => {
          ended = true;
          advance();
        },
      });
    });
}

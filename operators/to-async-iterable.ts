import type { Observable } from 'rxjs';
import { type OperatorOptions, runtimeOf } from '../src/engine/run/runtime.js';
import { Account } from '../src/resources/account.js';

const MOST_WAITING = 64;

/**
 * Iterates over a pipeline, which goes only as fast as the loop does. It holds a few dozen items. Leaving the loop
 * unsubscribes. `Readable.from` turns the result into a `node:stream`.
 *
 * @example
 * for await (const { row } of toAsyncIterable(results)) console.log(row.set, row.p_dc);
 */
export async function* toAsyncIterable<Item>(
  source: Observable<Item>,
  options: OperatorOptions = {},
): AsyncGenerator<Item> {
  const runtime = runtimeOf(options);
  const account = new Account(MOST_WAITING, runtime.plan.queueBytes);
  const waiting: Item[] = [];
  let ending: { error: unknown } | 'complete' | undefined;
  let wake: (() => void) | undefined;
  const end = (how: typeof ending): void => {
    ending = how;
    wake?.();
  };
  const subscription = account.listen(source, {
    next: (item) => {
      account.hold(0);
      waiting.push(item);
      wake?.();
    },
    error: (error) => end({ error }),
    complete: () => end('complete'),
  });
  try {
    for (;;) {
      if (waiting.length > 0) {
        yield waiting.shift() as Item;
        account.release(0);
      } else if (ending === 'complete') return;
      else if (ending) throw ending.error;
      else {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    }
  } finally {
    subscription.unsubscribe();
    account.close();
    await runtime.settled();
  }
}

import { Observable } from 'rxjs';
import { type OperatorOptions, runtimeOf } from '../src/engine/run/runtime.js';
import { Account } from '../src/resources/account.js';

export interface FromPacedOptions extends OperatorOptions {
  /** @internal The source that the items are chunks of. */
  readonly origin?: object;
}

/**
 * Emits the items of an iterable, such as a `node:stream` Readable, and asks for each only when the operators after it
 * have room. It holds one item. Unsubscribing ends the iteration.
 *
 * @example
 * fromPaced(() => myChunks()).pipe(accumulateScores(study));
 */
export function fromPaced<Item>(
  items: () => AsyncIterable<Item> | Iterable<Item>,
  options: FromPacedOptions = {},
): Observable<Item> {
  return new Observable((subscriber) => {
    const account = new Account(Number.POSITIVE_INFINITY, runtimeOf(options).plan.queueBytes);
    account.origin = options.origin ?? {};
    const pump = async (): Promise<void> => {
      for await (const item of items()) {
        account.send(subscriber, item);
        await account.room();
        if (subscriber.closed) return;
      }
      account.end(subscriber);
    };
    pump().catch((error) => subscriber.error(error));
    return () => account.close();
  });
}

import { Observable } from 'rxjs';
import { type OperatorOptions, runtimeOf } from '../src/engine/run/runtime.js';

/**
 * Emits the items of an iterable, such as a `node:stream` Readable, and asks for each only when the operators after it
 * have room. It holds one item. Unsubscribing ends the iteration.
 *
 * @example
 * fromPaced(() => myChunks()).pipe(accumulateScores(study));
 */
export function fromPaced<Item>(
  items: () => AsyncIterable<Item> | Iterable<Item>,
  options: OperatorOptions = {},
): Observable<Item> {
  return new Observable((subscriber) => {
    const account = runtimeOf(options).budget.openSource();
    const pump = async (): Promise<void> => {
      for await (const item of items()) {
        subscriber.next(item);
        await account.room();
        if (subscriber.closed) return;
      }
      subscriber.complete();
    };
    pump().catch((error) => subscriber.error(error));
    return () => account.close();
  });
}

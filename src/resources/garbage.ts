import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

let collect: (() => void) | undefined;

/** Frees dead arrays now. V8 does not count shared memory, so by itself it would let that pile up past any limit. */
export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
  // Arrays are freed in the background, and a collection first waits for those of the one before.
  collect();
}

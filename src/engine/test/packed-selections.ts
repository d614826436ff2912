import type { Selection } from '../screen/set-stages.js';

// Selections cross to a worker as one typed array: arrays of numbers would be copied, and boxed, one number at a time.

export function packSelections(selections: readonly Selection[]): Float64Array {
  const packed = new Float64Array(selections.reduce((total, { rows }) => total + 1 + 3 * rows.length, 0));
  let at = 0;
  for (const { rows, weights, merits } of selections) {
    packed[at++] = rows.length;
    for (let entry = 0; entry < rows.length; entry++) {
      packed[at++] = rows[entry];
      packed[at++] = weights[entry];
      packed[at++] = merits[entry];
    }
  }
  return packed;
}

export function unpackSelections(packed: Float64Array): Selection[] {
  const selections: Selection[] = [];
  for (let at = 0; at < packed.length; ) {
    const count = packed[at++];
    const rows = new Array<number>(count);
    const weights = new Array<number>(count);
    const merits = new Array<number>(count);
    for (let entry = 0; entry < count; entry++) {
      rows[entry] = packed[at++] | 0;
      weights[entry] = packed[at++];
      merits[entry] = packed[at++];
    }
    selections.push({ rows, weights, merits });
  }
  return selections;
}

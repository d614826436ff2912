export const NO_SETS: readonly number[] = [];

export const UNMATCHED_EXAMPLES = 5;

/** The union of two rising lists. It is one of them where the other is empty. */
export function unite(left: readonly number[], right: readonly number[]): readonly number[] {
  if (left.length === 0) return right;
  if (right.length === 0) return left;
  const united: number[] = [];
  let at = 0;
  for (const value of left) {
    while (at < right.length && right[at] < value) united.push(right[at++]);
    if (at < right.length && right[at] === value) at++;
    united.push(value);
  }
  while (at < right.length) united.push(right[at++]);
  return united;
}

/** Traits of one group share their sums only where missing calls leave them the same variants. */
export function alikeTraits(traits: readonly number[], keyOf: (trait: number) => string): number[][] {
  if (traits.length === 1) return [[...traits]];
  const byKey = new Map<string, number[]>();
  for (const trait of traits) {
    const key = keyOf(trait);
    byKey.set(key, [...(byKey.get(key) ?? []), trait]);
  }
  return [...byKey.values()];
}

export const statesKey = (states: Uint8Array): string =>
  Buffer.from(states.buffer, states.byteOffset, states.length).toString('latin1');

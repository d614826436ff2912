/** Folds numbers and texts into one 32-bit seed. */
export function mixSeed(...parts: readonly (number | string)[]): number {
  let hash = 0x811c9dc5;
  for (const text of parts.map((part) => `${part}\u0000`)) {
    for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  }
  return avalanche(hash) >>> 0;
}

function avalanche(value: number): number {
  let mixed = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

const rotate = (value: number, bits: number): number => (value << bits) | (value >>> (32 - bits));

/** xoshiro128** (Blackman and Vigna 2021). Seeded results depend on this exact stream, so it must never change. */
export class Random {
  private readonly state: Int32Array;
  private spareNormal = Number.NaN;

  /** Different lists of parts give independent streams. */
  constructor(...parts: readonly (number | string)[]) {
    this.state = Int32Array.from([0, 1, 2, 3], (word) => mixSeed(word, ...parts));
  }

  uint32(): number {
    const state = this.state;
    const result = Math.imul(rotate(Math.imul(state[1], 5), 7), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotate(state[3], 11);
    return result >>> 0;
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    return (this.uint32() + 0.5) / 2 ** 32;
  }

  /** From 0 to `bound − 1`. */
  below(bound: number): number {
    return Math.floor(this.uniform() * bound);
  }

  normal(): number {
    const spare = this.spareNormal;
    this.spareNormal = Number.NaN;
    if (!Number.isNaN(spare)) return spare;
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const square = x * x + y * y;
      if (square >= 1) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      this.spareNormal = y * factor;
      return x * factor;
    }
  }

  /** With mean and variance `shape` (Marsaglia and Tsang 2000). */
  gamma(shape: number): number {
    if (shape < 1) return this.gamma(shape + 1) * this.uniform() ** (1 / shape);
    const centre = shape - 1 / 3;
    for (;;) {
      const x = this.normal();
      const cube = (1 + x / Math.sqrt(9 * centre)) ** 3;
      if (cube > 0 && Math.log(this.uniform()) < 0.5 * x * x + centre * (1 - cube + Math.log(cube)))
        return centre * cube;
    }
  }

  poisson(mean: number): number {
    let count = 0;
    let left = mean;
    // Jumps ahead by the waiting time of many events, so that a large mean takes few steps.
    while (left > 30) {
      const events = Math.max(1, Math.floor(left - 4 * Math.sqrt(left)));
      const time = this.gamma(events);
      if (time >= left) return count + this.binomial(events - 1, left / time);
      count += events;
      left -= time;
    }
    const threshold = Math.exp(-left);
    for (let product = this.uniform(); product > threshold; product *= this.uniform()) count++;
    return count;
  }

  private binomial(trials: number, probability: number): number {
    let count = 0;
    for (let trial = 0; trial < trials; trial++) if (this.uniform() < probability) count++;
    return count;
  }

  shuffle<Items extends { length: number; [place: number]: unknown }>(items: Items): Items {
    for (let last = items.length - 1; last > 0; last--) {
      const other = this.below(last + 1);
      const held = items[last];
      items[last] = items[other];
      items[other] = held;
    }
    return items;
  }
}

export interface Axis {
  readonly ticks: readonly number[];
  /** Set where the axis is logarithmic above this value. */
  readonly bend?: number;
  place(value: number): number;
}

/** The least round step that gives ticks room enough. */
function roundStep(span: number, pixels: number, pixelsPerTick: number): number {
  const rough = span / Math.max(2, Math.min(8, Math.abs(pixels) / pixelsPerTick));
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
}

/** An axis a little wider than from `low` to `high`, with round ticks inside it. */
export function spanAxis(
  low: number,
  high: number,
  from: number,
  to: number,
  pixelsPerTick = 32,
): Axis & { least: number; greatest: number } {
  const margin = 0.04 * (high - low) || 1;
  const [least, greatest] = [low - margin, high + margin];
  const step = roundStep(greatest - least, to - from, pixelsPerTick);
  const first = Math.ceil(least / step);
  const ticks = Array.from({ length: Math.floor(greatest / step) - first + 1 }, (_, at) =>
    Number(((first + at) * step).toPrecision(12)),
  );
  return { least, greatest, ticks, place: (value) => from + ((to - from) * (value - least)) / (greatest - least) };
}

/** An axis from 0 to the first round tick at or past `greatest`, laid between two pixels. */
export function linearAxis(greatest: number, from: number, to: number): Axis {
  const step = roundStep(greatest, to - from, 32);
  const steps = Math.ceil(greatest / step);
  const ticks = Array.from({ length: steps + 1 }, (_, at) => Number((at * step).toPrecision(9)));
  return { ticks, place: (value) => from + ((to - from) * value) / (steps * step) };
}

const BEND = 20;
const LINEAR_SHARE = 0.6;
const LEAST_TICK_GAP = 18;

/** Like `linearAxis`, but one very small p does not press all the others flat. */
export function scoreAxis(greatest: number, from: number, to: number): Axis {
  if (greatest <= 2.5 * BEND) return linearAxis(greatest, from, to);
  const knee = from + LINEAR_SHARE * (to - from);
  const linear = linearAxis(BEND, from, knee);
  const place = (value: number): number =>
    value <= BEND ? linear.place(value) : knee + ((to - knee) * Math.log(value / BEND)) / Math.log(greatest / BEND);
  const ticks = [...linear.ticks];
  for (let power = 10; power < greatest; power *= 10) {
    for (const tick of [2 * power, 5 * power, 10 * power]) {
      const gap = Math.abs(place(tick) - place(ticks[ticks.length - 1]));
      if (tick <= greatest && gap >= LEAST_TICK_GAP) ticks.push(tick);
    }
  }
  return { ticks, bend: BEND, place };
}

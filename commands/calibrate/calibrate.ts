import { InputError } from '../../src/errors.js';
import type { Log } from '../../src/log.js';
import { checkInteger, checkRange } from '../../src/option-checks.js';
import type { ResultRow } from '../../src/results/scan-result.js';
import type { Column } from '../../src/results/table.js';
import { resolveSignalDesign, type SignalDesign } from '../../src/simulation/effects.js';
import { RejectionTally } from '../../src/simulation/rejection-tally.js';
import type { CalibrateOptions } from './calibration-options.js';
import { type Experiment, openExperiment } from './experiment.js';

export type { CalibrateOptions };

/** How often one statistic rejected at one level: its size where `strength` is 0, and otherwise its power. */
export type CalibrationRow = {
  readonly measure: 'size' | 'power';
  readonly strength: number;
  readonly statistic: string;
  readonly level: number;
  /** The draws that gave a p-value. */
  readonly draws: number;
  readonly rejections: number;
  readonly rate: number;
  /** The ends of the rate's 95% confidence interval. */
  readonly lower: number;
  readonly upper: number;
};

export const CALIBRATION_COLUMNS: readonly Column[] = [
  { name: 'measure', type: 'text' },
  { name: 'strength', type: 'real' },
  { name: 'statistic', type: 'text' },
  { name: 'level', type: 'real' },
  { name: 'draws', type: 'integer' },
  { name: 'rejections', type: 'integer' },
  { name: 'rate', type: 'real' },
  { name: 'lower', type: 'real' },
  { name: 'upper', type: 'real' },
];

/** Fewer independent groups than this cannot show whether draws of one group go together. */
const FEWEST_GROUPS = 10;
/** Sharing sets between traits, and traits between sets, spreads the cost of making each. */
const TRAITS_PER_SCAN = 5;
const MOST_SETS_PER_SCAN = 200;
const MOST_DRAWS = 1e10;

/** Counts one strength's draws, and the reasons of those without a p-value. */
class Measurement {
  made = 0;
  groups = 0;
  private readonly tally: RejectionTally;
  private readonly untested = new Map<string, number>();

  constructor(
    private readonly strength: number,
    levels: readonly number[],
  ) {
    this.tally = new RejectionTally(levels);
  }

  add(rows: readonly ResultRow[]): void {
    this.made += rows.length;
    this.groups++;
    this.tally.add(rows);
    for (const { status } of rows) if (status !== 'ok') this.untested.set(status, (this.untested.get(status) ?? 0) + 1);
  }

  finish(log: Log | undefined): CalibrationRow[] {
    const { strength, tally } = this;
    const measure = strength === 0 ? 'size' : 'power';
    const reasons = [...this.untested].sort((one, other) => other[1] - one[1]);
    const count = reasons.reduce((sum, [, times]) => sum + times, 0);
    const statistics = Object.keys(tally.counts);
    const lack = `${count} of ${this.made} draws for ${measure} lack a p-value, most often with the status "${reasons[0]?.[0]}".`;
    if (statistics.length === 0) throw new InputError(`${lack} Check the sets and the filters.`);
    if (count > 0) log?.warn(`${lack} The rates leave them out.`);
    return statistics.flatMap((statistic) =>
      tally.levels.flatMap((level) => {
        const rate = tally.rate(statistic, level);
        return rate ? [{ measure, strength, statistic, level, ...rate } as const] : [];
      }),
    );
  }
}

async function drawNulls(experiment: Experiment, into: Measurement, draws: number, report: () => void): Promise<void> {
  const sets = Math.min(MOST_SETS_PER_SCAN, Math.ceil(draws / (FEWEST_GROUPS * TRAITS_PER_SCAN)));
  for (let index = 0; into.made < draws || into.groups < FEWEST_GROUPS; index++) {
    const groups = await experiment.drawNull(index, { traits: TRAITS_PER_SCAN, sets });
    if (groups[0].length === 0) throw new InputError('No variant lies in a set. Check the positions of the variants.');
    for (const group of groups) into.add(group);
    report();
  }
}

function resolveSignals(options: CalibrateOptions): SignalDesign[] {
  const strengths = [...new Set(options.strength)].filter((strength) => strength !== 0);
  if (
    strengths.length === 0 &&
    (options.causalFraction ?? options.positiveFraction ?? options.powerDraws) !== undefined
  ) {
    throw new InputError('Power is measured at a strength of the signal. Add --strength, such as --strength 0.02.');
  }
  return strengths.map((strength) => resolveSignalDesign({ ...options, strength }));
}

/**
 * Measures the size and power of the tests, by scanning simulated traits.
 *
 * @example
 * const rows = await calibrate({ geno: 'cohort.bed', genes: 'genes.txt', family: 'binomial', caseFraction: 0.02 });
 */
export async function calibrate(options: CalibrateOptions = {}): Promise<CalibrationRow[]> {
  const signals = resolveSignals(options);
  const draws = checkInteger('--draws', options.draws ?? 10_000, signals.length > 0 ? 0 : 1, MOST_DRAWS);
  const powerDraws = checkInteger('--power-draws', options.powerDraws ?? 500, 1, MOST_DRAWS);
  const levels = [...new Set(options.levels ?? [0.05, 0.01, 0.001])].map((level) =>
    checkRange('--levels', level, 1e-300, 1),
  );
  if (levels.length === 0) throw new InputError('--levels is empty. Give at least one, such as 0.05.');

  const size = new Measurement(0, levels);
  const powers = signals.map(({ strength }) => new Measurement(strength, levels));
  const report = (): void => {
    const made = powers.reduce((sum, power) => sum + power.made, Math.min(size.made, draws));
    options.onProgress?.(made / (draws + powers.length * powerDraws));
  };
  const experiment = await openExperiment(options);
  try {
    const rows: CalibrationRow[] = [];
    if (draws > 0) {
      await drawNulls(experiment, size, draws, report);
      rows.push(...size.finish(options.log));
    }
    for (const [at, power] of powers.entries()) {
      // Each strength meets the same genotypes and noise, which keeps a power curve smooth.
      for (let index = 0; index < powerDraws; index++) {
        power.add([await experiment.drawSignal(index, signals[at])]);
        report();
      }
      rows.push(...power.finish(options.log));
    }
    return rows;
  } finally {
    await experiment.close();
  }
}

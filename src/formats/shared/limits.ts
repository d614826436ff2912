import { statSync } from 'node:fs';
import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { readLines } from '../../tables/lines.js';
import type { RoomCheck } from '../columns/column-file.js';

/** So many samples are read in a moment. */
const FEW_SAMPLES = 100_000;

export function checkSampleCount(name: string, count: number, bound = ''): void {
  if (count === 0) throw new InputError(`${name}: there are no samples. Give genotypes with at least one sample.`);
  if (count > LIMITS.samples) {
    throw new InputError(
      `${name}: ${bound}${count} samples are past the limit of ${LIMITS.samples}. Use fewer samples.`,
    );
  }
}

/**
 * For a file with a line per sample: call the result after each batch of lines. Counting the rest of a long file is
 * many times quicker than parsing it up to the limit.
 */
export function sampleLineCounter(
  path: string,
  few = FEW_SAMPLES,
): (samples: number, linesRead: number) => Promise<void> {
  let isCounted = false;
  return async (samples, linesRead) => {
    if (samples > LIMITS.samples) checkSampleCount(path, samples);
    if (isCounted || samples < few) return;
    isCounted = true;
    if (path === '-' || !statSync(path).isFile()) return;
    let [count, number] = [samples, 0];
    for await (const lines of readLines(path)) {
      for (const line of lines) if (++number > linesRead && line.trim() !== '') count++;
      if (count > 2 * LIMITS.samples) checkSampleCount(path, count, 'at least ');
    }
    checkSampleCount(path, count);
  };
}

export function checkVariantCount(name: string, count: number): void {
  if (count > LIMITS.variants) {
    throw new InputError(`${name}: ${count} variants are past the limit of ${LIMITS.variants}. Split the file.`);
  }
}

/** Measured on tables of 100,000 columns, with what the collector leaves lying. */
const BYTES_PER_COLUMN = 1100;
const COPIES_OF_FOOTER = 1.5;
const PROCESS_BYTES = 150 * 2 ** 20;
/** A description this small is never what breaks a limit. */
const NEGLIGIBLE_BYTES = 2 ** 24;

/** A Parquet or Arrow file's description is held whole, and grows with its columns. */
export function roomCheck(name: string, memoryBytes = Infinity): RoomCheck {
  return (footerBytes, columnCount) => {
    const bytes = COPIES_OF_FOOTER * footerBytes + BYTES_PER_COLUMN * columnCount;
    if (bytes < NEGLIGIBLE_BYTES || PROCESS_BYTES + bytes <= memoryBytes) return;
    const what = columnCount > 0 ? `its ${columnCount} columns need` : `its footer of ${footerBytes} bytes needs`;
    throw new InputError(
      `${name}: ${what} a --memory of at least ${Math.ceil((PROCESS_BYTES + bytes) / 2 ** 20)}M. ` +
        'Raise it, or run cauchyflow convert on the file once and scan the result.',
    );
  };
}

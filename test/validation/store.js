import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { RejectionTally } from '../../dist/src/simulation/rejection-tally.js';

const VERSION = 1;
const LEVELS = [0.05, 0.01, 1e-3, 1e-4, 1e-5];

// A file per cell, so that processes on different cells need no lock.
const pathOf = (study, cell) => fileURLToPath(new URL(`results/${study.name}/${cell.name}.json`, import.meta.url));

/** What a cell has counted so far: `{ batches, draws, seconds, tally }`. */
export function loadProgress(study, cell) {
  const path = pathOf(study, cell);
  if (!existsSync(path)) return { batches: 0, draws: 0, seconds: 0, tally: new RejectionTally(cell.levels ?? LEVELS) };
  const { version, design, batches, draws, seconds, levels, counts } = JSON.parse(readFileSync(path, 'utf8'));
  if (version !== VERSION) throw new Error(`${path} has format ${version}, not ${VERSION}. Start anew with --fresh.`);
  if (!isDeepStrictEqual(design, JSON.parse(JSON.stringify(cell.design)))) {
    throw new Error(`${path} was counted under another design. Start anew with --fresh.`);
  }
  return { batches, draws, seconds, tally: new RejectionTally(levels, counts) };
}

export function saveProgress(study, cell, { batches, draws, seconds, tally }) {
  const path = pathOf(study, cell);
  const record = {
    version: VERSION,
    design: cell.design,
    batches,
    draws,
    seconds: Number(seconds.toFixed(2)),
    ...tally,
  };
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.part`, `${JSON.stringify(record)}\n`);
  renameSync(`${path}.part`, path);
}

export function forgetProgress(study, cell) {
  rmSync(pathOf(study, cell), { force: true });
}

import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { chromosomeKey } from '../genotypes/chromosome.js';
import { splitWords } from '../tables/cells.js';
import { listSome, shorten } from '../tables/column-names.js';
import { readLines } from '../tables/lines.js';
import { isMissingWord, parseNumber } from '../tables/numbers.js';
import { ABSENT, type SampleIndex } from './samples/sample-index.js';

/**
 * By chromosome key, a prediction per genotyped sample, NaN where there is none. regenie writes six digits, so single
 * precision holds them.
 */
export type Predictions = ReadonlyMap<string, Float32Array>;

/** Reads regenie's `_pred.list`, and gives a function that finds a trait's `.loco` file. */
export async function readPredictionList(path: string): Promise<(trait: string) => string> {
  const files = new Map<string, string>();
  let line = 0;
  for await (const lines of readLines(path)) {
    for (const text of lines) {
      line++;
      if (/^\s*(#|$)/.test(text)) continue;
      const [, trait, file] = /^\s*(\S+)\s+"?(.*[^\s"])/.exec(text) ?? [];
      if (trait === 'FID_IID') {
        throw new InputError(`${path}: this is a .loco file. Give --loco the _pred.list that regenie wrote beside it.`);
      }
      if (file === undefined || files.has(trait)) {
        throw new InputError(
          `${path}, line ${line}: each line must hold a trait of its own and the path of its .loco file.`,
        );
      }
      files.set(trait, file);
    }
  }
  return (trait) => {
    const file = files.get(trait) ?? [...files].find(([name]) => name.toLowerCase() === trait.toLowerCase())?.[1];
    if (file === undefined) {
      throw new InputError(
        `${path} has no predictions for it, only for ${listSome([...files.keys()]) || 'nothing'}. Run regenie's step 1 on it.`,
      );
    }
    // regenie writes absolute paths, which no longer hold once the files are copied elsewhere.
    return (
      [file, resolve(dirname(path), file), join(dirname(path), basename(file))].find((place) => existsSync(place)) ??
      file
    );
  };
}

export async function readPredictions(path: string, index: SampleIndex): Promise<Predictions> {
  const predictions = new Map<string, Float32Array>();
  let samples: Int32Array | undefined;
  let line = 0;
  for await (const lines of readLines(path)) {
    for (const text of lines) {
      line++;
      if (text.trim() === '') continue;
      const cells = splitWords(text);
      if (samples === undefined) samples = matchHeader(cells, path, index);
      else if (predictions.has(chromosomeKey(cells[0])))
        throw new InputError(`${path}, line ${line}: chromosome ${cells[0]} is repeated.`);
      else predictions.set(chromosomeKey(cells[0]), parseRow(cells, samples, index, `${path}, line ${line}`));
    }
  }
  if (predictions.size === 0)
    throw new InputError(`${path}: it has no row of predictions. Check that it is not cut off.`);
  return predictions;
}

function matchHeader(cells: readonly string[], path: string, index: SampleIndex): Int32Array {
  if (cells[0].toUpperCase() !== 'FID_IID') {
    throw new InputError(`${path}: a .loco file starts with FID_IID, but this starts with "${shorten(cells[0])}".`);
  }
  const samples = new Int32Array(cells.length - 1).map((_, at) => index.findJoined(cells[at + 1]));
  const seen = new Uint8Array(index.count);
  for (const sample of samples) {
    if (sample === ABSENT) continue;
    if (seen[sample]) throw new InputError(`${path}: two labels in its header fit sample ${index.label(sample)}.`);
    seen[sample] = 1;
  }
  if (!seen.includes(1)) {
    throw new InputError(
      `${path}: no IDs match those of the genotyped samples. It has ${listSome(cells.slice(1, 4))} as FID_IID; ` +
        `the genotypes start with "${index.label(0)}". Run regenie's step 1 on these samples.`,
    );
  }
  return samples;
}

function parseRow(cells: readonly string[], samples: Int32Array, index: SampleIndex, place: string): Float32Array {
  if (cells.length !== samples.length + 1) {
    throw new InputError(
      `${place}: it has ${cells.length - 1} predictions for ${samples.length} samples. Check that the file is not cut off.`,
    );
  }
  const row = new Float32Array(index.count).fill(Number.NaN);
  for (let at = 0; at < samples.length; at++) {
    if (samples[at] === ABSENT) continue;
    const value = parseNumber(cells[at + 1]);
    if (Number.isNaN(value) && !isMissingWord(cells[at + 1])) {
      throw new InputError(
        `${place}: "${shorten(cells[at + 1])}", for sample ${index.label(samples[at])}, is not a number.`,
      );
    }
    row[samples[at]] = value;
  }
  return row;
}

import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { run } from '../cli/command.js';
import { scratchFolder } from '../shared-data.js';
import { cellsOf } from './surface.js';

// Release 0.1.0 wrote these files, with the commands below. Never write them again: a release gets its own folder.
const fixtures = fileURLToPath(new URL('fixtures/0.1.0', import.meta.url));
const folder = scratchFolder();
cpSync(fixtures, folder, { recursive: true });

/** The flags that bring back the release's figures, where a result has been corrected since. */
const OLD_FIGURES = '--law asymptotic --spa single';
const STUDY = '--pheno cohort.traits.tsv --covar cohort.covariates.tsv --genes cohort.genes.txt --splits 2 --threads 1';
const SCAN = `scan --geno cohort.parquet ${STUDY} --tests dc,skat`;

function succeed(line) {
  const { status, stderr } = run(folder, line);
  expect(status, stderr).toBe(0);
}

/** On a log scale, from the text: some p-values are below the least double. */
function agree(one, other) {
  const [logOne, logOther] = [one, other].map((text) => {
    const [digits, exponent = 0] = text.split('e');
    return Math.log(Math.abs(digits)) + exponent * Math.LN10;
  });
  const sameSign = one.startsWith('-') === other.startsWith('-');
  return sameSign && Math.abs(logOne - logOther) < 1e-6 * Math.max(1, Math.abs(logOther) / 100);
}

/** The release's columns come first and in their order, for readers by position, and hold the same values. */
function expectTable(written, released) {
  const [now, then] = [join(folder, written), join(fixtures, released)].map((path) =>
    cellsOf(readFileSync(path, 'utf8')),
  );
  expect(now.length).toBe(then.length);
  then.forEach((cells, line) => {
    const isNear = (cell, at) => agree(cell, cells[at]);
    const leading = now[line].slice(0, cells.length);
    expect(leading.map((cell, at) => (isNear(cell, at) ? cells[at] : cell))).toEqual(cells);
  });
}

test.each(['parquet', 'arrow'])('a native %s file gives the same rows', (format) => {
  succeed(`scan --geno cohort.${format} ${STUDY} --tests dc,skat ${OLD_FIGURES} --out from-${format}.tsv`);
  expectTable(`from-${format}.tsv`, 'results.tsv');
});

test('every test and table keeps its columns and values', () => {
  const tests = 'dc,skat,burden,skato,cct,side,aspu,aspu-asymptotic,gt,hdglm,minp,hc,bj';
  succeed(
    `scan --geno cohort.parquet ${STUDY} --trait height --tests ${tests} --repeats 2 --weights weights.tsv ` +
      `--max-resamples 1000 ${OLD_FIGURES} --out new.tsv --splits-out new.splits.tsv --variants-out new.variants.tsv ` +
      '--write-splits new.samples.tsv',
  );
  for (const table of ['', '.splits', '.variants']) expectTable(`new${table}.tsv`, `every-test${table}.tsv`);
  expectTable('new.samples.tsv', 'splits.tsv');
});

test('combine keeps its columns and values', () => {
  succeed('combine --pvalues pvalues.tsv --genes cohort.genes.txt --out new-combined.tsv');
  expectTable('new-combined.tsv', 'combined.tsv');
});

test('calibrate keeps its columns and values', () => {
  const design = '--samples 100 --set-size 4 --draws 20 --strength 0.1 --power-draws 5 --splits 2 --threads 1';
  succeed(`calibrate ${design} ${OLD_FIGURES} --out new-calibration.tsv`);
  expectTable('new-calibration.tsv', 'calibration.tsv');
});

test('its shards merge', () => {
  succeed('merge part1.parquet part2.arrow --out merged.tsv');
  expectTable('merged.tsv', 'results.tsv');
});

test('its result and run record give a report', () => {
  succeed('report results.tsv --out results.html');
  expect(readFileSync(join(folder, 'results.html'), 'utf8')).toContain('<script id="data"');
});

// The checkpoint holds two of the six sets. The others must not be finished by another method than those were.
test('the command that left a checkpoint finishes it, with the figures of one method', () => {
  const { status, stderr } = run(folder, `${SCAN} --resume --out stopped.tsv`);
  expect(status, stderr).toBe(0);
  expect(stderr).toContain('Sets already finished: 2');
  expectTable('stopped.tsv', 'results.tsv');
});

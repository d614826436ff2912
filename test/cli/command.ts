import { spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Random } from '../../src/stats/random.js';

export const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

const words = (line) => line.split(' ').filter((word) => word !== '');

/** Runs the built command in `cwd`. `line` is split at spaces. */
export const run = (cwd, line) =>
  spawnSync(process.execPath, [MAIN, ...words(line)], { cwd, encoding: 'utf8', maxBuffer: 2 ** 28 });

/** The same without waiting. `ended` gives the exit code or signal, and standard error. */
export function start(cwd, line) {
  const child = spawn(process.execPath, [MAIN, ...words(line)], { cwd });
  let stderr = '';
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  const ended = new Promise((resolve) => child.on('close', (status, signal) => resolve({ status, signal, stderr })));
  return { child, ended };
}

export const COHORT = '--geno c.bed --pheno traits.tsv --sets sets.txt';

/**
 * A new folder with the files of `COHORT`: unrelated samples and two traits that no variant affects. The sets are
 * listed against the order of the genome, so they never finish in the order of their definitions.
 */
export function writeCohort(parent, { samples = 120, sets = 12, perSet = 8 } = {}) {
  const folder = mkdtempSync(join(parent, 'cohort-'));
  const random = new Random('cohort');
  const write = (name, count, line, header = '') =>
    writeFileSync(join(folder, name), header + Array.from({ length: count }, (_, at) => `${line(at)}\n`).join(''));
  const variants = sets * perSet;
  const stride = Math.ceil(samples / 4);
  const bed = Buffer.alloc(3 + variants * stride);
  bed.set([0x6c, 0x1b, 1]);
  for (let variant = 0; variant < variants; variant++) {
    // One variant in seven is constant, so that there is something to leave out and count.
    const frequency = variant % 7 === 0 ? 0 : 0.1 + 0.4 * random.uniform();
    for (let sample = 0; sample < samples; sample++) {
      const count = Number(random.uniform() < frequency) + Number(random.uniform() < frequency);
      bed[3 + variant * stride + (sample >> 2)] |= [3, 2, 0][count] << (2 * (sample & 3));
    }
  }
  writeFileSync(join(folder, 'c.bed'), bed);
  write('c.bim', variants, (at) => `${1 + Math.floor((2 * at) / variants)}\trs${at}\t0\t${1000 * (at + 1)}\tA\tG`);
  write('c.fam', samples, (at) => `s${at} s${at} 0 0 0 -9`);
  write(
    'traits.tsv',
    samples,
    (at) => `s${at}\t${random.normal().toFixed(4)}\t${random.below(2)}`,
    'IID\theight\till\n',
  );
  write('sets.txt', variants, (at) => `gene${Math.floor(at / perSet)} rs${variants - 1 - at}`, '=SUM(A1) absent\n');
  return folder;
}

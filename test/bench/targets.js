import { exomeCohort } from './exome-cohort.js';
import { benchmarkCohort, inTurns, scan, table } from './measure.js';
import { RELEASE } from './released.js';

const SAMPLES = 100_000;
const GENES = 100;
/** The time that further genes add shows a scan's pace once V8 has compiled it. */
const MORE_GENES = 300;

/** This build beside the release, on one thread. */
export async function run({ folder, released, rounds, only = /./ }) {
  const old = await released();
  const print = table('Work', 'Trait', RELEASE, 'Now', 'Times as fast');
  const row = (work, trait, before, now, unit) => {
    const shown = (seconds) => (unit === 'ms' ? `${(1000 * seconds).toFixed(1)} ms` : `${seconds.toFixed(2)} s`);
    print(work, `\`${trait}\``, old ? shown(before) : 'not built', shown(now), old ? (before / now).toFixed(1) : '');
  };
  const scanOf = (flags, trait, command) => () => scan(folder, `${flags} --trait ${trait} --threads 1`, command);
  const before = (flags, trait) => (old ? scanOf(flags, trait, old) : async () => ({}));

  for (const trait of ['quant', 'binary'].filter((name) => only.test(`exome ${name}`))) {
    const [few, more] = [await exomeCohort(folder, SAMPLES, GENES), await exomeCohort(folder, SAMPLES, MORE_GENES)];
    const [then, thenMore, one, oneMore, six, sixMore] = await inTurns(rounds, [
      ...[few, more].map(({ oneMask }) => before(oneMask, trait)),
      ...[few.oneMask, more.oneMask, few.sixMasks, more.sixMasks].map((flags) => scanOf(flags, trait)),
    ]);
    const first = ({ cpu, startUp }) => (cpu - startUp) / GENES;
    const later = (short, long) => (long.cpu - long.startUp - (short.cpu - short.startUp)) / (MORE_GENES - GENES);
    row('Exome, one mask: each of the first 100 genes', trait, first(then), first(one), 'ms');
    row('Exome, one mask: each further gene', trait, later(then, thenMore), later(one, oneMore), 'ms');
    row('Exome, six masks against one: each of the first 100 genes', trait, first(then), first(six), 'ms');
    row('Exome, six masks against one: each further gene', trait, later(then, thenMore), later(six, sixMore), 'ms');
    row('Exome, one mask: start-up', trait, then.startUp, one.startUp, 's');
  }
  for (const trait of ['quant', 'binary'].filter((name) => only.test(`common ${name}`))) {
    const flags = `--geno c10k.bed ${await benchmarkCohort(folder)}`;
    const [then, now] = await inTurns(rounds, [before(flags, trait), scanOf(flags, trait)]);
    row('Common variants, `dc`: the whole scan', trait, then.cpu, now.cpu, 's');
  }
}

import { InputError } from '../../src/errors.js';
import type { Log } from '../../src/log.js';
import { flagOf } from '../../src/option-checks.js';
import { SET_TESTS } from '../../src/stats/tests/registry.js';
import { parseNamedColumns } from '../../src/sumstats/gwas-columns.js';
import { findWhyUnsigned } from '../../src/sumstats/gwas-table.js';
import { groupGwasFiles } from '../../src/sumstats/gwas-traits.js';
import { SUMSTATS_OPTIONS } from '../../src/sumstats/sumstats-options.js';
import type { ScanOptions } from './scan-options.js';

const UNSIGNED_TESTS = ['cct', 'ssq'];

const IN_THE_GWAS = 'the GWAS has already fitted its model';
const NO_SAMPLES = "it needs the GWAS's own samples";

/** The options that do not go with `sumstats`, and why. */
const REFUSED: readonly (readonly [reason: string, options: readonly string[]])[] = [
  ['each takes the place of the other', ['pheno']],
  [IN_THE_GWAS, ['covar', 'covarNames', 'categorical', 'family', 'offset', 'loco', 'rint']],
  [IN_THE_GWAS, ['kinship', 'kinshipCutoff', 'writeKinship']],
  [NO_SAMPLES, ['splitFile', 'writeSplits', 'collapseMac', 'missingGuard', 'maskRule']],
  ["a panel's LD is too rough to take a strong signal out", ['condition', 'followUp']],
];

const refuse = (what: string, reason: string): InputError =>
  new InputError(`${what} does not go with --sumstats: ${reason}. Leave it out.`);

/** Also for the options of a scan's outputs. */
export function refuseWithSumstats(options: object): void {
  for (const [reason, names] of REFUSED) {
    const given = names.find((name) => Reflect.get(options, name));
    if (given) throw refuse(flagOf(given), reason);
  }
}

function checkTests({ tests = [], screen, law, spa }: ScanOptions): void {
  const individual = tests.find((name) => SET_TESTS.get(name)?.needsIndividuals || SET_TESTS.get(name)?.needsBurden);
  if (individual) throw refuse(`The test ${individual}`, NO_SAMPLES);
  if (screen === 'dcsis' || screen === 'enet') throw refuse(`--screen ${screen}`, NO_SAMPLES);
  if (law === 'exact') throw refuse('--law exact', NO_SAMPLES);
  if (spa === 'single') throw refuse('--spa single', NO_SAMPLES);
}

/** Checks the options of a scan of summary statistics, and fills in those that follow from it. Others pass as they are. */
export async function settleSumstats(options: ScanOptions, log: Log): Promise<ScanOptions> {
  const { sumstats, tests } = options;
  if (sumstats === undefined) {
    const stray = Object.keys(SUMSTATS_OPTIONS).find((name) => options[name as keyof ScanOptions] !== undefined);
    if (stray)
      throw new InputError(`${flagOf(stray)} is for a scan of summary statistics. Add --sumstats FILE, or drop it.`);
    if (!options.pheno)
      throw new InputError('No traits were given. Name a table of them with --pheno, or a GWAS with --sumstats.');
    return options;
  }
  refuseWithSumstats(options);
  checkTests(options);
  if ([options.geno].flat().includes('-'))
    throw new InputError(
      '--sumstats reads the panel several times, which standard input does not allow. Save it as a file.',
    );
  const named = parseNamedColumns(options.sumstatsColumns ?? []);
  let unsigned: string | undefined;
  for (const { inputs, trait } of groupGwasFiles(sumstats, options.trait))
    for (const input of inputs) unsigned ??= await findWhyUnsigned(input, { named, trait });
  const settled = { ...options, collapseMac: 0, spa: 'off', law: 'asymptotic' } as const;
  if (unsigned === undefined)
    return options.annotations === undefined ? settled : { ...settled, tests: tests ?? ['omni'] };
  const signed = tests?.find((name) => !UNSIGNED_TESTS.includes(name));
  const problem = `${unsigned}, so its scores have no signs, and only cct and ssq are possible.`;
  if (signed)
    throw new InputError(
      `${problem} Use --tests cct,ssq in place of ${signed}, or name the columns with --sumstats-columns.`,
    );
  if (tests === undefined) log.warn(`${problem} Those two are run.`);
  else log.info(problem);
  return { ...settled, tests: tests ?? UNSIGNED_TESTS };
}

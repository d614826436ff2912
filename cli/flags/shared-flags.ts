import { type Command, InvalidArgumentError, Option } from 'commander';

type Parser<Value> = (text: string) => Value;

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function boundedNumber(kind: string, accepts: (value: number) => boolean, least: number, most: number): Parser<number> {
  return (text) => {
    const value = DECIMAL.test(text.trim()) ? Number(text) : Number.NaN;
    if (accepts(value) && value >= least && value <= most) return value;
    const range = Number.isFinite(most) ? ` from ${least} to ${most}` : ` of at least ${least}`;
    throw new InvalidArgumentError(`Give ${kind}${Number.isFinite(least) ? range : ''}.`);
  };
}

/** Both bounds are allowed. */
export const realNumber = (least = Number.NEGATIVE_INFINITY, most = Number.POSITIVE_INFINITY): Parser<number> =>
  boundedNumber('a number', Number.isFinite, least, most);

/** Both bounds are allowed, and so is `1e6`. */
export const wholeNumber = (least = 0, most = Number.POSITIVE_INFINITY): Parser<number> =>
  boundedNumber('a whole number', Number.isSafeInteger, least, most);

/** `A,B`. A repeated flag adds to the list, so give such a flag no default value. */
export function list(text: string, earlier: readonly string[] = []): string[] {
  const items = text.split(',').map((item) => item.trim());
  if (items.every((item) => item === ''))
    throw new InvalidArgumentError('Give one or more values, with commas between.');
  return [...earlier, ...items.filter((item) => item !== '')];
}

export const listOf =
  <Value>(parse: Parser<Value>) =>
  (text: string, earlier: readonly Value[] = []): Value[] => [...earlier, ...list(text).map((item) => parse(item))];

export const choice = (flags: string, description: string, values: readonly string[]): Option =>
  new Option(flags, description).choices(values);

/** Ends a command's help with example command lines. */
export const addExamples = (command: Command, ...lines: readonly string[]): Command =>
  command.addHelpText('after', `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`);

// No flag below has a default value: the library holds the defaults. Each function starts a heading in the help.

/** The flags of `SetOptions`. */
export const addSetFlags = (command: Command): Command =>
  command
    .optionsGroup('Sets (with none of these, one set named "all"):')
    .option('--sets <file>', 'sets of variant IDs: SKAT SetID, regenie, SAIGE or MAGMA')
    .option('--genes <file>', 'gene positions: PLINK range list, BED, MAGMA, GTF or GFF3')
    .option('--window <kb>', 'widen each gene by this on both sides (default: 0)', realNumber(0))
    .option('--pathways <gmt>', 'test these pathways, made of the genes of --genes')
    .addOption(choice('--by <unit>', 'one set per chromosome', ['chromosome']))
    .option('--tile <kb>', 'one set per stretch of this length', realNumber(0.001));

/** The flags of `TestOptions`. */
export const addTestFlags = (command: Command): Command =>
  command
    .optionsGroup('Tests:')
    .option(
      '--tests <a,b>',
      'any of dc, omni, carriers, skat, burden, skato, cct, ssq, ridge, pairs, side, aspu, aspu-asymptotic, gt, hdglm, minp, hc, bj (default: dc)',
      list,
    )
    .option('--splits <n>', 'splits into training and test samples (default: 10)', wholeNumber(1))
    .option('--train-fraction <f>', 'the share of samples that trains (default: 0.5)', realNumber(0, 1))
    .option('--select <n>', 'variants kept per split (default: 500, or the test samples if fewer)', wholeNumber(1))
    .addOption(choice('--screen <name>', 'how to pick them; sis by default', ['sis', 'dcsis', 'enet', 'none']))
    .option('--gammas <a,b>', 'the powers of the statistics (default: 1,2,4,6,42)', listOf(realNumber(1)))
    .option('--repeats <n>', 'repeat on new splits; give the median, least and greatest p (default: 1)', wholeNumber(1))
    .option('--seed <n>', 'for splits and resampling (default: 1)', wholeNumber(0))
    .option('--split-file <file>', 'your own splits: an ID column, and a 0/1 column per split with 1 for training')
    .option('--weights <file>', 'variant weights from outside the data')
    .option('--correlation <kind>', 'sample, pdsoft:PENALTY or pdsoft-cv (default: sample)')
    .addOption(choice('--tail <method>', 'the tail of a quadratic form; contour by default', ['contour', 'davies']))
    .option('--max-resamples <n>', 'the most draws for a resampled p (default: 100000)', wholeNumber(1))
    .addOption(choice('--law <law>', 'the null law; exact by default', ['exact', 'asymptotic']))
    .addOption(choice('--spa <mode>', 'the saddlepoint step; auto by default', ['auto', 'single', 'off']))
    .addOption(
      choice('--missing-guard <mode>', 'against missing calls tied to the trait; on by default', ['on', 'off']),
    )
    .option(
      '--collapse-mac <n>',
      "merge a set's variants with at most this many minor alleles; 0 is off (default: 10)",
      wholeNumber(0),
    );

export const tableOutFlag = (): Option =>
  new Option('--out <file>', '.tsv, .csv, .jsonl, .parquet or .arrow (default: TSV on standard output)');

export const quietFlag = (): Option => new Option('--quiet', 'print only warnings and errors');

/** The flags of `OutputOptions`, and `--quiet`. */
export const addOutputFlags = (command: Command): Command =>
  command
    .optionsGroup('Output:')
    .addOption(tableOutFlag())
    .option('--splits-out <file>', 'a table with the p-values of every split')
    .option('--variants-out <file>', 'a table with every selected variant')
    .option('--gwas-out <file>', "a table with every variant's own effect and p, in GWAS-SSF's columns")
    .option('--report <file.html>', 'plots and a table, in one file')
    .addOption(quietFlag());

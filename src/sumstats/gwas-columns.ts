import { InputError } from '../errors.js';
import { findVariantColumns } from '../sets/variant-columns.js';
import { TRAIT_KEYS } from '../summary/row-choice.js';
import { findKnownColumn, findNamedColumn, headerKey, unknownColumn } from '../tables/column-names.js';

/** What a column can hold, under the name that `--sumstats-columns` gives it, with its usual headers. */
const HEADERS = {
  id: [],
  chrom: [],
  pos: [],
  'effect-allele': [],
  'other-allele': [],
  p: ['p', 'pvalue', 'pval', 'pboltlmm', 'pboltlmminf', 'pwald', 'plrt', 'pscore', 'frequentistaddpvalue'],
  mlog10p: ['log10p', 'neglog10p', 'neglog10pvalue', 'neglog10pval', 'mlog10p', 'mlogp', 'minuslog10p', 'lp'],
  z: ['z', 'zscore', 'zstat', 'zvalue'],
  chisq: ['chisq', 'chi2', 'chisquare'],
  beta: ['beta', 'b', 'effect', 'effectsize', 'logor', 'logodds', 'es', 'stdbeta'],
  'odds-ratio': ['or', 'oddsratio', 'hazardratio', 'hr'],
  se: ['se', 'standarderror', 'stderr', 'sebeta', 'logorse', 'stderrlogor'],
  'ci-lower': ['cilower', 'l95', 'or95l'],
  'ci-upper': ['ciupper', 'u95', 'or95u'],
  n: ['n', 'obsct', 'nmiss', 'samplesize', 'totalsamplesize', 'ntotal', 'totaln', 'nsamples', 'neff', 'nanalyzed'],
  cases: ['ncase', 'ncases', 'nca', 'ncas'],
  controls: ['nctrl', 'ncontrol', 'ncontrols', 'nco', 'ncon'],
  frequency: [
    ...['effectallelefrequency', 'eaf', 'a1freq', 'af1', 'freq1', 'afallele2', 'freqa1', 'freqtestedallele'],
    ...['afalt', 'af', 'freq', 'frq'],
  ],
  maf: ['maf', 'minoraf'],
} as const satisfies Record<string, readonly string[]>;

export type Role = keyof typeof HEADERS;
export type NamedColumns = Partial<Record<Role, string>>;

/** Each role's place in a table, or -1. `ref` and `alt` give the other allele where only the counted one has a column. */
export type GwasColumns = Readonly<Record<Role | 'ref' | 'alt' | 'test' | 'trait', number>>;

/** The counted allele, then the other: GWAS-SSF, regenie and BOLT-LMM, METAL, fastGWA and LDSC, PLINK 2, consortia. */
const ALLELE_PAIRS = [
  ['effectallele', 'otherallele'],
  ['effectallele', 'noneffectallele'],
  ['allele1', 'allele0'],
  ['allele1', 'allele2'],
  ['a1', 'a2'],
  ['a1', 'a0'],
  ['ea', 'nea'],
  ['ea', 'oa'],
  ['testedallele', 'otherallele'],
];
const LONE_ALLELES = ['effectallele', 'a1', 'ea', 'testedallele', 'alt'];

/** `p=PVAL,beta=EFFECT` */
export function parseNamedColumns(given: readonly string[]): NamedColumns {
  const named: NamedColumns = {};
  for (const item of given.flatMap((text) => text.split(','))) {
    const [, role, column] = /^\s*([^=]+?)\s*=\s*(.+?)\s*$/.exec(item) ?? [];
    if (role === undefined || !Object.hasOwn(HEADERS, role)) {
      throw new InputError(
        `--sumstats-columns takes ROLE=COLUMN, not "${item}". The roles are ${Object.keys(HEADERS).join(', ')}.`,
      );
    }
    named[role as Role] = column;
  }
  return named;
}

function findAlleles(find: (...keys: string[]) => number): [number, number] {
  // SAIGE and METAL name their alleles alike, but SAIGE counts the second.
  if (find('afallele2', 'acallele2') >= 0) return [find('allele2'), find('allele1')];
  const pair = ALLELE_PAIRS.find((keys) => keys.every((key) => find(key) >= 0));
  return pair ? [find(pair[0]), find(pair[1])] : [find(...LONE_ALLELES), -1];
}

function usualColumns(header: readonly string[]): Record<keyof GwasColumns, number> {
  const find = (...keys: readonly string[]): number => findKnownColumn(header, keys);
  const places = Object.fromEntries(Object.entries(HEADERS).map(([role, keys]) => [role, find(...keys)]));
  const { id = -1, chrom = -1, pos = -1 } = findVariantColumns(header) ?? {};
  const [effect, other] = findAlleles(find);
  const fallbacks = {
    // SAIGE's Tstat, which has `var` beside it, is a raw score.
    z: find('var', 'vart') < 0 && places.beta < 0 ? find('tstat', 'stat') : -1,
    // METAL's Weight is the sample size only in the scheme that gives a z.
    n: places.z >= 0 ? find('weight') : -1,
    // The Psychiatric Genomics Consortium writes FRQ_U_12345 for the controls.
    frequency: header.findIndex((name) => /^(frqu\d+|fcon)$/.test(headerKey(name))),
  };
  for (const [role, place] of Object.entries(fallbacks)) if (places[role] < 0) places[role] = place;
  // GEMMA's n_miss counts the missing, where PLINK 1's NMISS counts the others.
  if (find('pwald', 'plrt', 'pscore') >= 0 && places.n === find('nmiss')) places.n = -1;
  // PLINK 1's STAT is signed only beside a beta or an odds ratio.
  if (places.z === find('stat') && places['odds-ratio'] < 0) places.z = -1;
  const rest = { id, chrom, pos, 'effect-allele': effect, 'other-allele': other };
  return {
    ...(places as Record<Role, number>),
    ...rest,
    ref: find('ref'),
    alt: find('alt'),
    test: find('test'),
    trait: find(...TRAIT_KEYS),
  };
}

/** Roles that say the same thing. Naming one sets the others aside. */
const RIVALS: readonly (readonly Role[])[] = [
  ['p', 'mlog10p'],
  ['beta', 'odds-ratio'],
  ['frequency', 'maf'],
];

export function findGwasColumns(name: string, header: readonly string[], named: NamedColumns): GwasColumns {
  const places = usualColumns(header);
  for (const [role, column] of Object.entries(named) as [Role, string][]) {
    const place = findNamedColumn({ name, columns: header }, column);
    if (place < 0) throw unknownColumn(column, [{ name, columns: header }]);
    for (const other of Object.keys(HEADERS) as Role[]) {
      const isRival = RIVALS.some((roles) => roles.includes(role) && roles.includes(other));
      if (named[other] === undefined && (isRival || places[other] === place)) places[other] = -1;
    }
    places[role] = place;
  }
  return places;
}

const hasEffect = (columns: GwasColumns): boolean => columns.beta >= 0 || columns['odds-ratio'] >= 0;

export function isGwasHeader(header: readonly string[], named: NamedColumns): boolean {
  const usual = usualColumns(header);
  const has = (role: Role): boolean => usual[role] >= 0 || named[role] !== undefined;
  const hasError = has('se') || (has('ci-lower') && has('ci-upper'));
  const hasSize =
    has('p') || has('mlog10p') || has('z') || has('chisq') || ((has('beta') || has('odds-ratio')) && hasError);
  const isKnown = Object.values(usual).some((place) => place >= 0);
  const isNamed = Object.values(named).some((column) => header.includes(column));
  return (isKnown || isNamed) && hasSize && (has('id') || (has('chrom') && has('pos')));
}

/** Why a table's scores have no sign, or undefined if they have one. */
export function whyUnsigned(columns: GwasColumns): string | undefined {
  if (!hasEffect(columns) && columns.z < 0) return 'no beta, odds ratio or z';
  return columns['effect-allele'] < 0 ? 'no effect allele' : undefined;
}

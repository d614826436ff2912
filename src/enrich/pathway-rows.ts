import type { Log } from '../log.js';
import { type Column, pCells, type Row } from '../results/table.js';
import type { PathwaySets } from '../sets/pathways.js';
import { CompetitiveModel, geneScores } from './competitive.js';
import { GeneCovariance, SHRINKAGE } from './gene-covariance.js';
import type { LinkedGene } from './gene-linkage.js';
import type { GeneResult } from './gene-results.js';

export type EnrichedRow = Row & {
  readonly set: string;
  readonly trait: string;
  /** The pathway's genes that have a result. */
  readonly n_genes: number;
  /** How far its genes' scores, Φ⁻¹(1 − p), lie above those of other genes like them. */
  readonly beta_competitive: number | null;
  readonly se_competitive: number | null;
  readonly p_competitive: number | null;
  readonly mlog10p_competitive: number | null;
  /** The gene with the least p. */
  readonly lead_gene: string | null;
  /** `ok`, or why p is missing. */
  readonly status: string;
};

export const ENRICHED_COLUMNS: readonly Column[] = [
  { name: 'set', type: 'text' },
  { name: 'trait', type: 'text' },
  { name: 'n_genes', type: 'integer' },
  { name: 'beta_competitive', type: 'real' },
  { name: 'se_competitive', type: 'real' },
  { name: 'p_competitive', type: 'p' },
  { name: 'mlog10p_competitive', type: 'real' },
  { name: 'lead_gene', type: 'text' },
  { name: 'status', type: 'text' },
];

export interface PathwayResult {
  readonly row: EnrichedRow;
  /** Its strongest genes: `gene p_gene mlog10p_gene n_variants`. */
  leadingGenes(): Row[];
}

/** With fewer, the six covariates leave little to compare a pathway with. */
const LEAST_GENES = 30;
const LEAST_IN_PATHWAY = 2;
const LEADING_GENES = 10;

/** A gene that has both a result and variants in the panel. */
export interface TestedGene {
  readonly result: GeneResult;
  readonly linked: LinkedGene;
}

function covariatesOf(genes: readonly TestedGene[]): Float64Array[] {
  const properties = [
    Float64Array.from(genes, ({ result, linked }) => result.variants || linked.variants),
    Float64Array.from(genes, ({ linked }) => linked.effectiveVariants),
    Float64Array.from(genes, ({ linked }) => linked.meanInverseCount),
  ];
  return properties.flatMap((values) => [values, values.map(Math.log)]);
}

function fitModel(trait: string, genes: readonly TestedGene[], log: Log): CompetitiveModel {
  const { scores, clipped } = geneScores(genes.map(({ result }) => result.logP));
  const covariance = new GeneCovariance(genes.map(({ linked }) => linked));
  const prefix = trait && `${trait}: `;
  if (clipped > 0)
    log.info(`${prefix}the scores of ${clipped} genes are held at 6 standard deviations above the mean.`);
  if (covariance.furtherShrunk > 0) {
    log.info(
      `${prefix}the correlations of ${covariance.furtherShrunk} genes are shrunk by more than ${100 * SHRINKAGE}%, ` +
        'since the panel is small or its LD reaches beyond 5 Mb.',
    );
  }
  return new CompetitiveModel(covariance, scores, covariatesOf(genes));
}

/** One trait's result for every pathway. The genes come along the genome. */
export function testPathways(
  trait: string,
  genes: readonly TestedGene[],
  pathways: PathwaySets,
  log: Log,
): PathwayResult[] {
  const members = pathways.definitions.map((): number[] => []);
  for (const [row, { linked }] of genes.entries())
    for (const pathway of pathways.pathwaysOf([linked.gene])) members[pathway].push(row);
  const effects = genes.length >= LEAST_GENES ? fitModel(trait, genes, log).test(members) : undefined;
  return members.map((rows, pathway) => {
    const ranked = (): GeneResult[] => rows.map((row) => genes[row].result).sort((a, b) => a.logP - b.logP);
    let lead: GeneResult | undefined;
    for (const row of rows) if (!lead || genes[row].result.logP < lead.logP) lead = genes[row].result;
    const outcome =
      rows.length < LEAST_IN_PATHWAY
        ? `fewer than ${LEAST_IN_PATHWAY} of its genes have a result`
        : (effects?.[pathway] ?? `fewer than ${LEAST_GENES} genes have a result`);
    const effect = typeof outcome === 'string' ? undefined : outcome;
    const { p_competitive, mlog10p_competitive } = pCells('competitive', effect?.logP);
    return {
      row: {
        set: pathways.definitions[pathway].name,
        trait,
        n_genes: rows.length,
        beta_competitive: effect?.beta ?? null,
        se_competitive: effect?.se ?? null,
        p_competitive,
        mlog10p_competitive,
        lead_gene: lead?.name ?? null,
        status: typeof outcome === 'string' ? outcome : 'ok',
      },
      leadingGenes: () =>
        ranked()
          .slice(0, LEADING_GENES)
          .map(({ name, logP, variants }) => ({ gene: name, ...pCells('gene', logP), n_variants: variants })),
    };
  });
}

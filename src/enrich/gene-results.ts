import { InputError } from '../errors.js';
import { mlog10pOf, numberOrNull } from '../results/cells.js';
import { readResults } from '../results/read-results.js';
import type { Row } from '../results/table.js';
import { listSome } from '../tables/column-names.js';

/** The correlation that `enrich` allows for is that of `ssq`. In the study `enrich`, no other test kept its size with it. */
const GENE_TEST = 'ssq';

export interface GeneResult {
  readonly name: string;
  readonly logP: number;
  readonly variants: number | null;
}

export interface GeneResults {
  readonly test: string;
  /** By trait, the genes that have a p. A table without traits has one, named `''`. */
  readonly traits: ReadonlyMap<string, readonly GeneResult[]>;
}

function checkTest(name: string, columns: readonly string[], asked: string): void {
  if (asked !== GENE_TEST) {
    throw new InputError(
      `--test ${asked} is refused: enrich allows for the correlation of ${GENE_TEST} between genes, and other tests gave ` +
        `too many small p-values in simulations. Use --test ${GENE_TEST}, from a scan with --tests ${asked},${GENE_TEST}.`,
    );
  }
  if (columns.includes(`p_${GENE_TEST}`)) return;
  const found = columns.filter((column) => column.startsWith('p_'));
  throw new InputError(
    `${name} has no column p_${GENE_TEST}${found.length > 0 ? `, only ${listSome(found, 10)}` : ''}. ` +
      `Scan the genes with --tests ${GENE_TEST}.`,
  );
}

/** Reads one test's p-values from the results of a scan of genes. */
export async function readGeneResults(input: string | readonly Row[], test = GENE_TEST): Promise<GeneResults> {
  const name = typeof input === 'string' ? input : 'The list of gene results';
  const table = typeof input === 'string' ? await readResults(input) : undefined;
  const rows = table?.rows ?? (input as readonly Row[]);
  const columns = table?.columns.map((column) => column.name) ?? Object.keys(input[0] ?? {});
  if (columns.includes('mask')) {
    throw new InputError(
      `${name} has a row for each mask, and enrich allows only for the LD of whole genes. ` +
        'Scan the genes without --annotations and --masks.',
    );
  }
  checkTest(name, columns, test);
  const traits = new Map<string, Map<string, GeneResult>>();
  for await (const row of rows) {
    const [trait, gene] = [String(row.trait ?? ''), String(row.set)];
    const genes = traits.get(trait) ?? new Map<string, GeneResult>();
    traits.set(trait, genes);
    const score = mlog10pOf(row, `p_${test}`);
    if (score === null) continue;
    if (genes.has(gene))
      throw new InputError(
        `${name} has two results for ${gene}${trait && ` and ${trait}`}. Keep one row for each gene.`,
      );
    genes.set(gene, { name: gene, logP: -Math.LN10 * score, variants: numberOrNull(row.n_variants) });
  }
  return { test, traits: new Map([...traits].map(([trait, genes]) => [trait, [...genes.values()]])) };
}

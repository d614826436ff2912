import { InputError } from '../errors.js';
import { mlog10pOf, numberOrNull } from '../results/cells.js';
import { readResults } from '../results/read-results.js';
import type { Row } from '../results/table.js';
import { listSome } from '../tables/column-names.js';

/**
 * The tests that `enrich` takes, in the order in which it prefers them. The correlation that it allows for is that of
 * `ssq`. The others are here because the study `enrich` of test/validation shows that their size holds with it.
 */
export const GENE_TESTS = ['ssq'];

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

function chooseTest(name: string, columns: readonly string[], asked: string | undefined): string {
  if (asked !== undefined && !GENE_TESTS.includes(asked)) {
    throw new InputError(
      `--test ${asked} is not known to keep the competitive test's size. Use one of ${GENE_TESTS.join(', ')}.`,
    );
  }
  const test = asked ?? GENE_TESTS.find((candidate) => columns.includes(`p_${candidate}`));
  if (test !== undefined && columns.includes(`p_${test}`)) return test;
  const found = columns.filter((column) => column.startsWith('p_'));
  throw new InputError(
    `${name} has no column p_${test ?? 'ssq'}${found.length > 0 ? `, only ${listSome(found, 10)}` : ''}. ` +
      `Scan the genes with --tests ${test ?? 'ssq'}.`,
  );
}

/** Reads one test's p-values from the results of a scan of genes. */
export async function readGeneResults(input: string | readonly Row[], asked: string | undefined): Promise<GeneResults> {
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
  const test = chooseTest(name, columns, asked);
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

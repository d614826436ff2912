import { counted } from '../counted.js';
import { takeGenotypes, takeVariants, type VariantTable } from '../genotypes/chunk.js';
import type { GenotypeSource, ReadRequest } from '../genotypes/source.js';
import type { Log } from '../log.js';
import { Remarks, type Wording } from './shared/remarks.js';

const LEFT_OUT: Wording = (count, first) =>
  `left out ${counted(count, 'variant')} with the allele * (first: ${first}), which only marks a deletion ` +
  'that has its own record. Add --keep-star-alleles to test them.';

/** The rows to keep, unless that is all. PLINK 1 and BGEN may list the alleles in either order. */
function rowsWithoutStar({ chrom, pos, ref, alt }: VariantTable, remarks: Remarks): number[] | undefined {
  if (!alt.includes('*') && !ref.includes('*')) return undefined;
  return [...alt.keys()].filter((row) => {
    const isStar = alt[row] === '*' || ref[row] === '*';
    if (isStar) remarks.add(LEFT_OUT, () => `${chrom[row]}:${pos[row]}`);
    return !isStar;
  });
}

/** Leaves out the allele of a spanning deletion, which would count that deletion once more at every site under it. */
export function withoutStarAlleles(source: GenotypeSource, log?: Log): GenotypeSource {
  const said = new Map<Wording, number>();
  async function* sift<Item>(
    items: AsyncIterable<Item>,
    tableOf: (item: Item) => VariantTable,
    take: (item: Item, rows: number[]) => Item,
  ): AsyncGenerator<Item> {
    const remarks = new Remarks(source.name, log, said);
    try {
      for await (const item of items) {
        const rows = rowsWithoutStar(tableOf(item), remarks);
        if (rows?.length !== 0) yield rows ? take(item, rows) : item;
      }
    } finally {
      remarks.report();
    }
  }
  const { variants } = source;
  return {
    ...source,
    chunks: (request) =>
      sift(
        source.chunks(request),
        (chunk) => chunk.variants,
        (chunk, rows) => ({
          variants: takeVariants(chunk.variants, rows),
          genotypes: takeGenotypes(chunk.genotypes, rows),
        }),
      ),
    ...(variants && { variants: (request: ReadRequest) => sift(variants(request), (table) => table, takeVariants) }),
  };
}

import { InputError } from '../../errors.js';
import type { Log } from '../../log.js';
import { listSome } from '../../tables/column-names.js';
import { detach } from '../../tables/lines.js';
import { parseRecords, type RecordFormat, withRecords } from '../../tables/read-records.js';
import type { PathwaySets } from '../pathways.js';

/** `second` is a description in a GMT file, and the first gene in MAGMA's `--set-annot`. */
interface PathwayLine {
  readonly name: string;
  readonly second: string;
  readonly genes: string[];
}

const PATHWAYS: RecordFormat<PathwayLine> = {
  description: 'a GMT file (name description gene ...)',
  parse(cells) {
    // MAGMA takes any white space, and its files often have a tab after the name alone.
    const [name, second, ...genes] =
      cells.length === 2 && !/[a-z]{3}/.test(cells[1]) ? [cells[0], ...cells[1].split(/\s+/)] : cells;
    if (name === '' || second === undefined) return undefined;
    // Enrichr writes each gene with a weight, as `TP53,1.0`.
    return { name, second, genes: genes.filter(Boolean).map((gene) => gene.replace(/,[\d.]+$/, '')) };
  },
};

/** Reads a GMT file, or lines of a name and genes. The second fields are genes if they are known as often as genes are. */
export function readPathwayFile(path: string, pathways: PathwaySets, log: Log): Promise<void> {
  return withRecords(path, async (records) => {
    const seconds: { name: string; second: string; isGene: boolean }[] = [];
    let listed = 0;
    let known = 0;
    await parseRecords(records, PATHWAYS, log, ({ name, second, genes }) => {
      pathways.add(name, genes);
      listed += genes.length;
      known += genes.filter((gene) => pathways.knows(gene)).length;
      // A description may repeat the name, or count the genes, and so look like a symbol or an Entrez ID.
      const isGene = second !== name && second !== String(genes.length) && pathways.knows(second);
      seconds.push({ name: detach(name), second: detach(second), isGene });
    });
    const found = seconds.filter(({ isGene }) => isGene).map(({ second }) => second);
    if (found.length === 0 && listed === 0) {
      throw new InputError(
        `${path}: no line lists genes. A line of a GMT file has a name, a description and then the genes.`,
      );
    }
    if (found.length === 0) return;
    if (found.length / seconds.length >= (0.5 * known) / Math.max(1, listed)) {
      for (const { name, second } of seconds) pathways.add(name, [second]);
      log.info(
        `${path}: the second field holds genes (${listSome(found, 3)}), so each line is read as a name and genes, with no description.`,
      );
    } else {
      log.warn(
        `${path}: on ${found.length} of ${seconds.length} lines the description is a gene's name (${listSome(found, 3)}), and is not ` +
          'counted as a member. If it is one, put a description before it.',
      );
    }
  });
}

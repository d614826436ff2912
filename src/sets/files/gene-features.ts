import { InputError } from '../../errors.js';
import type { Log } from '../../log.js';
import { detach } from '../../tables/lines.js';
import type { Records } from '../../tables/read-records.js';
import { placeOf } from '../../tables/table.js';
import { bareEnsemblId, type FileGene } from './gene-names.js';

/** GTF and GFF3 share their first eight columns: `seqid source type start end score strand phase`. */
export function isFeatureLine(cells: readonly string[]): boolean {
  return (
    cells.length >= 8 &&
    /^\d+$/.test(cells[3]) &&
    /^\d+$/.test(cells[4]) &&
    /^[-+.?]$/.test(cells[6]) &&
    /^[012.]$/.test(cells[7])
  );
}

/** Reads GTF's `key "value";` and GFF3's `key=value;`, whose values are percent-encoded. */
function attributePattern(key: string): RegExp {
  return new RegExp(`(?:^|;)\\s*${key}(?:=([^;]*)|\\s+"([^"]*)"|\\s+([^;\\s]+))`);
}

const NAME_PATTERNS = ['gene_name', 'Name', 'gene', 'gene_symbol'].map(attributePattern);
const ID_PATTERNS = ['gene_id', 'ID'].map(attributePattern);
const TRANSCRIPT_PATTERNS = [attributePattern('transcript_id')];

function attribute(attributes: string, patterns: readonly RegExp[]): string | undefined {
  for (const pattern of patterns) {
    const match = pattern.exec(attributes);
    const value =
      match?.[1]?.replace(/%([0-7][0-9a-f])/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16))) ??
      match?.[2] ??
      match?.[3];
    if (value) return detach(value.trim());
  }
  return undefined;
}

/** NCBI names human chromosomes by accession: NC_000001.11 is 1, and NC_000023.11 is X. */
function chromosomeOf(seqid: string): string {
  const number = Number(/^NC_0000(\d\d)\.\d+$/.exec(seqid)?.[1]);
  if (number >= 1 && number <= 24) return ['X', 'Y'][number - 23] ?? String(number);
  return seqid.startsWith('NC_012920.') ? 'MT' : detach(seqid);
}

function geneOf(cells: readonly string[]): FileGene | undefined {
  const attributes = cells.slice(8).join(' ');
  const id = attribute(attributes, ID_PATTERNS)?.replace(/^gene[:-]/, '');
  const name = attribute(attributes, NAME_PATTERNS) ?? id;
  if (name === undefined) return undefined;
  const entrez = /GeneID:(\d+)/.exec(attributes)?.[1];
  // UCSC's files give each transcript its own gene_id.
  const isTranscript = id === attribute(attributes, TRANSCRIPT_PATTERNS);
  const identity = entrez ?? (id === undefined || isTranscript ? undefined : bareEnsemblId(id));
  const aliases = [id, entrez].flatMap((alias) => (alias && alias !== name ? [alias] : []));
  return { name, chrom: chromosomeOf(cells[0]), start: Number(cells[3]), end: Number(cells[4]), aliases, identity };
}

/** The genes of a GTF or GFF3 file. In a GTF with no gene lines, as UCSC's are, a gene spans its other features. */
export async function readFeatureGenes(records: Records, log: Log): Promise<FileGene[]> {
  const genes: FileGene[] = [];
  const spans = new Map<string, FileGene>();
  reading: for await (const batch of records.rows()) {
    for (const row of batch) {
      const { cells } = row;
      // A GFF3 file may end with sequences.
      if (cells[0].startsWith('>')) break reading;
      if (cells[0].startsWith('#') || /^(track|browser)\b/.test(cells[0])) continue;
      if (!isFeatureLine(cells) || Number(cells[3]) > Number(cells[4])) {
        throw new InputError(
          `${placeOf(records, row)}: this is no GTF or GFF3 feature. Mend it, and check that the file is whole.`,
        );
      }
      if (/^(\w+_)?(pseudo)?gene$/i.test(cells[2])) {
        const gene = geneOf(cells);
        if (gene === undefined) throw new InputError(`${placeOf(records, row)}: the gene has no gene_id, ID or Name.`);
        genes.push(gene);
      } else if (genes.length === 0) extendSpan(spans, cells);
    }
  }
  const found = genes.length > 0 ? genes : [...spans.values()];
  if (found.length === 0)
    throw new InputError(`${records.name}: no feature has the type gene, or a gene_id. Use an annotation of genes.`);
  log.info(`${records.name}: ${found.length} genes, read as GTF or GFF3.`);
  return found;
}

function extendSpan(spans: Map<string, FileGene>, cells: readonly string[]): void {
  const id = attribute(cells.slice(8).join(' '), ID_PATTERNS.slice(0, 1));
  const part = id === undefined ? undefined : geneOf(cells);
  if (part === undefined) return;
  const key = `${part.chrom} ${id}`;
  const { start, end } = spans.get(key) ?? part;
  spans.set(key, { ...part, start: Math.min(start, part.start), end: Math.max(end, part.end) });
}

import type { VariantRules } from '../engine/filter/variant-rules.js';
import { InputError } from '../errors.js';
import { decodeGenotypes } from '../formats/decode-genotypes.js';
import { takeGenotypes, type VariantTable } from '../genotypes/chunk.js';
import { rowBytes } from '../genotypes/matrix.js';
import type { GenotypeSource } from '../genotypes/source.js';
import type { UnitRow } from '../genotypes/unit-row.js';
import { formatBytes, MEBIBYTE, parseBytes } from '../resources/sizes.js';
import { PANEL_VARIANT_BYTES, PanelIndex } from './panel-index.js';

const CHUNK = 4096;
const CHUNK_BYTES = 2 ** 22;
/** Measured: the rows on their way through the reader, and their garbage. */
const READING_BYTES = 100 * MEBIBYTE;
const SMALL_PANEL = 50_000;

/** The panel as the guards see it: the chromosomes to scan, and the samples to keep. */
export interface Panel {
  readonly source: GenotypeSource;
  readonly rules: Pick<VariantRules, 'chromosomes' | 'onChromosome'>;
  readonly samples: Int32Array;
  readonly signal?: AbortSignal;
}

export async function* panelVariants({ source, rules, signal }: Panel): AsyncGenerator<VariantTable> {
  const request = { chunkSize: CHUNK, chromosomes: rules.chromosomes };
  for await (const part of source.variants?.(request) ?? source.chunks(request)) {
    signal?.throwIfAborted();
    yield 'variants' in part ? part.variants : part;
  }
}

/** `memory` is the scan's option. A panel beyond it is counted to its end, so that the message can say what it needs. */
export async function indexPanel(panel: Panel, memory: number | string | undefined): Promise<PanelIndex> {
  const { name } = panel.source;
  const total = parseBytes('--memory', memory ?? '1G');
  const otherBytes = READING_BYTES + (memory === undefined ? 0 : process.memoryUsage.rss());
  // The scan's own plan refuses a memory that is too little for anything.
  const most = Math.max(SMALL_PANEL, (total - otherBytes) / PANEL_VARIANT_BYTES);
  const index = new PanelIndex(name);
  let count = 0;
  for await (const variants of panelVariants(panel)) {
    for (let row = 0; row < variants.index.length; row++)
      if (panel.rules.onChromosome(variants, row) && ++count <= most) index.add(variants, row);
  }
  if (count <= most) return index.seal();
  throw new InputError(
    `--memory ${formatBytes(total)} is too little to match the ${count} variants of ${name}. Give it --memory ` +
      `${formatBytes(1.05 * (otherBytes + count * PANEL_VARIANT_BYTES))}, scan fewer chromosomes with --chr, or take the ` +
      'rarest variants out of the panel.',
  );
}

/** Loads each wanted variant into `variant`, in file order, and then calls `visit`. */
export async function visitGenotypes(
  { source, rules, signal }: Panel,
  { places }: PanelIndex,
  variant: UnitRow,
  isWanted: (place: number) => boolean,
  visit: (place: number) => void,
): Promise<void> {
  const chunkSize = Math.min(CHUNK, Math.ceil(CHUNK_BYTES / rowBytes(source.encoding, source.samples.iid.length)));
  for await (const { variants, genotypes } of source.chunks({ chunkSize, chromosomes: rules.chromosomes })) {
    signal?.throwIfAborted();
    const own = variants.index.map((index) => places.placeOf(index));
    const rows = [...own.keys()].filter((row) => own[row] >= 0 && isWanted(own[row]));
    if (rows.length === 0) continue;
    const matrix = await decodeGenotypes(takeGenotypes(genotypes, rows));
    rows.forEach((row, at) => {
      variant.load(matrix, at);
      visit(own[row]);
    });
  }
}

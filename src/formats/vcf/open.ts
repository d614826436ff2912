import { statSync } from 'node:fs';
import { InputError } from '../../errors.js';
import type { GenotypeChunk } from '../../genotypes/chunk.js';
import type { ReadRequest } from '../../genotypes/source.js';
import { readBytes } from '../../tables/bytes.js';
import type { Open } from '../format.js';
import { Remarks, type Wording } from '../shared/remarks.js';
import { toChunks } from './chunks.js';
import { type Lines, startVcf, type VcfStream } from './header.js';
import { findSpans, readSpanLines } from './indexed.js';
import { sexesByPloidy } from './ploidy.js';
import { RecordParser } from './records.js';

const DEFAULT_BUFFER_BYTES = 8 * 2 ** 20;

export const open: Open = async (path, options) => {
  const { bufferBytes = DEFAULT_BUFFER_BYTES, log } = options;
  const name = path === '-' ? 'standard input' : path;
  const start = (): Promise<VcfStream> => startVcf(readBytes(path), name);
  const opened = await start();
  const { sampleIds, hasDosages, firstChrom } = opened;
  // A file is opened afresh for each reading. A pipe stays open, and gives its one reading.
  const isFile = path !== '-' && statSync(path).isFile();
  if (isFile) await opened.close();
  let pipeIsRead = false;

  async function* readBody(chromosomes?: ReadonlySet<string>): AsyncGenerator<Lines> {
    if (isFile && chromosomes && firstChrom !== undefined) {
      const spans = await findSpans(path, chromosomes, firstChrom, log);
      if (spans) return yield* readSpanLines(path, spans);
    }
    if (pipeIsRead) throw new InputError(`${name}: a pipe can be read only once. Save the VCF, and name that file.`);
    pipeIsRead = !isFile;
    const stream = isFile ? await start() : opened;
    try {
      yield* stream.body;
    } finally {
      await stream.close();
    }
  }

  if (hasDosages) log?.info(`${name}: reading the dosages in DS or HDS, and GT where a sample has none.`);
  const facts = { name, sampleCount: sampleIds.length, encoding: hasDosages ? 'float32' : 'calls' } as const;
  const said = new Map<Wording, number>();
  async function* chunks({ chunkSize, chromosomes }: ReadRequest): AsyncGenerator<GenotypeChunk> {
    const remarks = new Remarks(name, log, said);
    const parser = new RecordParser(name, { sampleIds, hasDosages }, options, remarks);
    try {
      yield* toChunks(readBody(chromosomes), parser, facts, chunkSize, bufferBytes);
      parser.requireGenotypes();
    } finally {
      remarks.report();
    }
  }
  return {
    name,
    format: 'vcf',
    samples: { iid: sampleIds },
    encoding: facts.encoding,
    countsAlleles: true,
    decodeBytes: bufferBytes,
    chunks,
    sexes: async () => (isFile ? sexesByPloidy(readBody(new Set(['X', 'Y'])), sampleIds.length) : undefined),
    close: opened.close,
  };
};

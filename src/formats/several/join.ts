import { InputError } from '../../errors.js';
import { type Genotypes, isDeferred, type VariantKeys, type VariantTable } from '../../genotypes/chunk.js';
import { createMatrix } from '../../genotypes/matrix.js';
import type { GenotypeSource, ReadRequest, SampleIds } from '../../genotypes/source.js';
import type { OpenOptions } from '../format.js';
import { widerEncoding } from '../shared/narrow.js';
import { REORDERED, type ReorderedLocation, SLICE_BYTES } from './decode.js';
import { matchSamples } from './match-samples.js';
import { reorderInto } from './reorder.js';

/** A file without its list of samples: 22 lists of half a million would fill the memory. */
interface Member {
  readonly source: Omit<GenotypeSource, 'samples'>;
  readonly sampleCount: number;
  /** Each sample's place in this file, or -1. Absent where that is its own number. */
  readonly order?: Int32Array;
  /** Added to the file's own indexes, so that they rise through the files. */
  readonly firstIndex: number;
  /** No index of the file reaches this. */
  readonly endIndex: number;
}

export type Opener = (options: OpenOptions) => Promise<GenotypeSource>;

/** The indexes set aside for each file. */
const INDEX_SPAN = 2 ** 38;
const spans = new WeakMap<GenotypeSource, number>();

const LEAST_BUFFER_BYTES = 2 ** 22;

function keepCommonSamples(all: SampleIds, members: readonly Member[]): { samples: SampleIds; members: Member[] } {
  const kept = [...all.iid.keys()].filter((sample) => members.every(({ order }) => !order || order[sample] >= 0));
  const take = (ids: readonly string[]): string[] => kept.map((sample) => ids[sample]);
  const narrowed = members.map((member): Member => {
    const placeOf = (sample: number): number => member.order?.[sample] ?? sample;
    const isUnchanged = kept.length === member.sampleCount && kept.every((sample, at) => placeOf(sample) === at);
    if (isUnchanged) return { ...member, order: undefined };
    const order = new Int32Array(new SharedArrayBuffer(4 * kept.length));
    order.set(kept.map(placeOf));
    return { ...member, order };
  });
  return { samples: { iid: take(all.iid), ...(all.fid && { fid: take(all.fid) }) }, members: narrowed };
}

function reorder({ source, sampleCount, order }: Member, genotypes: Genotypes): Genotypes {
  if (!order) return genotypes;
  if (!isDeferred(genotypes)) {
    const matrix = createMatrix(genotypes.encoding, order.length, genotypes.variantCount);
    reorderInto(matrix, 0, genotypes, order);
    return matrix;
  }
  const { format, location, addresses } = genotypes;
  const reordered: ReorderedLocation = {
    format,
    location,
    order,
    encoding: source.encoding,
    fileSampleCount: sampleCount,
  };
  return { format: REORDERED, location: reordered, addresses };
}

function renumber({ firstIndex }: Member, variants: VariantTable): VariantTable {
  return { ...variants, index: variants.index.map((index) => firstIndex + index) };
}

async function fetchFrom(members: readonly Member[], keys: VariantKeys): Promise<Genotypes[]> {
  const parts: Genotypes[] = [];
  let end = 0;
  for (const member of members) {
    const start = end;
    while (end < keys.index.length && keys.index[end] < member.endIndex) end++;
    if (end === start) continue;
    const index = keys.index.slice(start, end).map((joined) => joined - member.firstIndex);
    const fetched = (await member.source.fetch?.({ index, address: keys.address.slice(start, end) })) ?? [];
    parts.push(...fetched.map((genotypes) => reorder(member, genotypes)));
  }
  return parts;
}

/** From the last file that knows them, since X comes last and a VCF has to be searched for it. */
async function sexesOf(members: readonly Member[]): Promise<Uint8Array | undefined> {
  for (const { source, order } of [...members].reverse()) {
    const sexes = await source.sexes?.();
    if (sexes) return order ? Uint8Array.from(order, (place) => sexes[place]) : sexes;
  }
  return undefined;
}

async function closeAll(members: readonly Pick<Member, 'source'>[]): Promise<void> {
  await Promise.all(members.map(({ source }) => source.close?.()));
}

function combine(name: string, samples: SampleIds, members: readonly Member[]): GenotypeSource {
  const sources = members.map((member) => member.source);
  const counts = sources.map((source) => source.variantCount ?? Number.NaN);
  const variantCount = counts.reduce((sum, count) => sum + count);
  const decodeBytes = members.map(({ source, order }) => (source.decodeBytes ?? 0) + (order ? 2 * SLICE_BYTES : 0));
  async function* variants(request: ReadRequest): AsyncGenerator<VariantTable> {
    for (const member of members) {
      for await (const table of member.source.variants?.(request) ?? []) yield renumber(member, table);
    }
  }
  return {
    name,
    format: [...new Set(sources.map((source) => source.format))].join(', '),
    samples,
    encoding: sources.map((source) => source.encoding).reduce(widerEncoding),
    countsAlleles: sources.every((source) => source.countsAlleles),
    variantCount: Number.isNaN(variantCount) ? undefined : variantCount,
    decodeBytes: Math.max(...decodeBytes),
    async *chunks(request) {
      for (const member of members) {
        for await (const chunk of member.source.chunks(request)) {
          yield { variants: renumber(member, chunk.variants), genotypes: reorder(member, chunk.genotypes) };
        }
      }
    },
    variants: sources.every((source) => source.variants) ? variants : undefined,
    fetch: sources.every((source) => source.fetch) ? (keys) => fetchFrom(members, keys) : undefined,
    sexes: () => sexesOf(members),
    close: () => closeAll(members),
  };
}

function report(joined: GenotypeSource, members: readonly Member[], { log }: OpenOptions): void {
  const kept = joined.samples.iid.length;
  if (kept === 0) throw new InputError(`${joined.name}: no sample is in every file. Give files of the same people.`);
  const losses = members
    .filter((member) => member.sampleCount > kept)
    .map((member) => `${member.sampleCount - kept} of ${member.sampleCount} in ${member.source.name}`);
  if (losses.length > 0) {
    const more = losses.length > 5 ? `, and some in ${losses.length - 5} more files` : '';
    log?.warn(`${kept} samples are in every genotype file. Left out: ${losses.slice(0, 5).join(', ')}${more}.`);
  }
  const real = members.find((member) => !member.source.countsAlleles);
  if (real && members.some((member) => member.source.countsAlleles)) {
    log?.warn(`${real.source.name} holds real values, so the values of every genotype file are treated as such.`);
  }
}

/** Several files as one source: their variants in turn, for the samples that are in all, in the first file's order. */
export async function joinSources(
  name: string,
  openers: readonly Opener[],
  options: OpenOptions,
): Promise<GenotypeSource> {
  if (openers.length === 1) return openers[0](options);
  const { bufferBytes = 8 * LEAST_BUFFER_BYTES } = options;
  const share = {
    ...options,
    bufferBytes: Math.min(bufferBytes, Math.max(LEAST_BUFFER_BYTES, bufferBytes / openers.length)),
  };
  const members: Member[] = [];
  let first: GenotypeSource | undefined;
  let unmatched: GenotypeSource | undefined;
  try {
    for (const open of openers) {
      unmatched = await open(share);
      const { samples, ...source } = unmatched;
      const order = first && matchSamples(first, unmatched);
      const firstIndex = members.at(-1)?.endIndex ?? 0;
      const endIndex = firstIndex + (spans.get(unmatched) ?? INDEX_SPAN);
      if (endIndex > 2 ** 53) throw new InputError(`${name}: the limit is ${2 ** 53 / INDEX_SPAN} files. Merge some.`);
      members.push({ source, sampleCount: samples.iid.length, order, firstIndex, endIndex });
      first ??= unmatched;
      unmatched = undefined;
    }
    const common = keepCommonSamples((first as GenotypeSource).samples, members);
    const joined = combine(name, common.samples, common.members);
    report(joined, members, options);
    spans.set(joined, members[members.length - 1].endIndex);
    return joined;
  } catch (error) {
    await closeAll(unmatched ? [...members, { source: unmatched }] : members);
    throw error;
  }
}

import { InputError } from '../../errors.js';
import type { GenotypeSource, SampleIds } from '../../genotypes/source.js';
import { SampleIndex } from '../../study/samples/sample-index.js';
import { listSome } from '../../tables/column-names.js';

type Named = Pick<GenotypeSource, 'name' | 'samples'>;

/** PLINK 2 writes 0 where there is no family. */
const hasFamilies = ({ fid }: SampleIds): boolean => fid?.some((family) => family !== '0') ?? false;

function keysOf({ iid, fid }: SampleIds, byPair: boolean): readonly string[] {
  return byPair ? iid.map((id, sample) => `${fid?.[sample]}\t${id}`) : iid;
}

function placesOf(name: string, keys: readonly string[]): Map<string, number> {
  const places = new Map<string, number>();
  for (const [sample, key] of keys.entries()) {
    if (places.has(key)) {
      throw new InputError(
        `${name}: the sample "${key.replace('\t', ' ')}" occurs twice, so it cannot be found in the other genotype ` +
          'files. Give each sample its own ID.',
      );
    }
    places.set(key, sample);
  }
  return places;
}

/** Fills the gaps of `order` by the rule of every other join, under which `007` is `7`. */
function matchRespelt({ iid, fid }: SampleIds, other: SampleIds, order: Int32Array): void {
  const index = new SampleIndex(other);
  const taken = new Set(order);
  for (let sample = 0; sample < order.length; sample++) {
    const place = order[sample] < 0 ? index.find(iid[sample], fid?.[sample]) : -1;
    if (place < 0 || taken.has(place)) continue;
    order[sample] = place;
    taken.add(place);
  }
}

/** For each sample of `first`, its place in `other` or -1. Undefined where the two lists are the same. */
export function matchSamples(first: Named, other: Named): Int32Array | undefined {
  const byPair = hasFamilies(first.samples) && hasFamilies(other.samples);
  const [ours, theirs] = [keysOf(first.samples, byPair), keysOf(other.samples, byPair)];
  if (ours.length === theirs.length && ours.every((key, sample) => key === theirs[sample])) return undefined;
  placesOf(first.name, ours);
  const places = placesOf(other.name, theirs);
  const order = Int32Array.from(ours, (key) => places.get(key) ?? -1);
  if (order.includes(-1)) matchRespelt(first.samples, other.samples, order);
  if (order.some((place) => place >= 0)) return order;
  const few = (keys: readonly string[]): string => listSome(keys.slice(0, 3).map((key) => key.replace('\t', ' ')));
  throw new InputError(
    `No sample IDs match between ${first.name} (${few(ours)}) and ${other.name} (${few(theirs)}). ` +
      'Genotype files in one scan must hold the same people, under the same IDs.',
  );
}

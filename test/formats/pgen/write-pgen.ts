import { writeFileSync } from 'node:fs';
import { copies, littleEndian, packBits, sampleNames } from '../variant-files/records.js';

const BLOCK = 2 ** 16;
const varint = (value) => (value < 128 ? [value] : [128 + (value % 128), ...varint(value >> 7)]);
const where = (values, test) => [...values.keys()].filter((at) => test(values[at], at));
const groupsOf = (values, size) =>
  Array.from({ length: Math.ceil(values.length / size) }, (_, group) => values.slice(group * size, (group + 1) * size));
const categories = ({ calls }) => calls.map((call) => (call ? 2 - copies(call, 0) : 3));

function difflist(samples, sampleCount, calls) {
  const groups = groupsOf(samples, 64);
  const steps = groups.map((group) => group.slice(1).flatMap((sample, at) => varint(sample - group[at])));
  return [
    ...varint(samples.length),
    ...groups.flatMap((group) => littleEndian(group[0], sampleCount < 256 ? 1 : sampleCount < 65536 ? 2 : 3)),
    ...steps.slice(0, -1).map((bytes) => bytes.length - 63),
    ...packBits(calls ? samples.map((sample) => calls[sample]) : [], 2),
    ...steps.flat(),
  ];
}

function mainTrack(calls, { storage = 0, pair = [0, 1] }, base) {
  const differences = (own, from) =>
    difflist(
      where(own, (call, sample) => call !== from(sample)),
      own.length,
      own,
    );
  if (storage === 0) return packBits(calls, 2);
  if (storage === 2) return differences(calls, (sample) => base[sample]);
  if (storage === 3)
    return differences(
      calls.map((call) => [2, 1, 0, 3][call]),
      (sample) => base[sample],
    );
  if (storage > 3) return differences(calls, () => storage - 4);
  const bits = calls.map((call) => (call === pair[1] ? 1 : 0));
  return [3 * pair[0] + pair[1], ...packBits(bits, 1), ...differences(calls, (sample) => pair[bits[sample]])];
}

function alleleTrack({ calls, alts, patchFormat = 0 }, main) {
  const sorted = calls.map((call) => call?.toSorted((first, second) => first - second));
  const isPatched = (sample) => sorted[sample][1] > 1;
  const width = (choices) => [0, 1, 2, 4, 8].find((bits) => 2 ** bits >= choices);
  const [single, double] = [1, 2].map((category) => {
    const members = where(main, (call) => call === category);
    const patched = members.filter(isPatched);
    if (patched.length === 0) return { format: 15, list: [], alleles: [] };
    const list = patchFormat === 0 ? packBits(members.map(isPatched), 1) : difflist(patched, main.length);
    return { format: patchFormat, list, alleles: patched.map((sample) => sorted[sample]) };
  });
  const pairs = double.alleles.flatMap((pair) => (alts.length === 2 ? [pair[0] - 1] : [pair[0] - 1, pair[1] - 1]));
  return [
    single.format + 16 * double.format,
    ...single.list,
    ...packBits(
      single.alleles.map((pair) => pair[1] - 2),
      width(alts.length - 1),
    ),
    ...double.list,
    ...packBits(pairs, width(alts.length)),
  ];
}

function phaseTrack({ calls, phases }) {
  const heterozygous = where(calls, (call) => call?.length === 2 && call[0] !== call[1]);
  const swaps = heterozygous.filter((sample) => phases[sample]).map((sample) => calls[sample][0] > calls[sample][1]);
  if (swaps.length === 0) return [];
  if (swaps.length === heterozygous.length) return packBits([0, ...swaps], 1);
  return [...packBits([1, ...heterozygous.map((sample) => phases[sample])], 1), ...packBits(swaps, 1)];
}

function dosageTracks({ dosages, dosageType = 0 }, main) {
  const stored = (values) => values.flatMap((value) => littleEndian(value === 3 ? 65535 : value * 16384, 2));
  if (dosageType === 0) return [];
  if ((dosageType & 0x60) === 0x40) {
    const phases = dosageType & 0x80 ? main.flatMap((call) => [0, call === 3 ? 128 : 0]) : [];
    return [...stored(main.map((call, sample) => dosages[sample] ?? call)), ...phases];
  }
  const present = where(dosages, (dosage) => dosage !== undefined);
  const list =
    dosageType === 0x20
      ? difflist(present, main.length)
      : packBits(
          dosages.map((d) => d !== undefined),
          1,
        );
  return [...list, ...stored(present.map((sample) => dosages[sample]))];
}

function encodeRecords(records) {
  let base;
  return records.map((record) => {
    const { storage = 0, dosageType = 0 } = record;
    const main = categories(record);
    const alleles = record.calls.some((call) => call?.some((allele) => allele > 1)) ? alleleTrack(record, main) : [];
    const phases = phaseTrack(record);
    const bytes = [...mainTrack(main, record, base), ...alleles, ...phases, ...dosageTracks(record, main)];
    if (storage !== 2 && storage !== 3) base = main;
    return { type: storage | (alleles.length > 0 ? 8 : 0) | (phases.length > 0 ? 16 : 0) | dosageType, bytes };
  });
}

/** Writes each record in the way that its `storage`, `pair`, `patchFormat` and `dosageType` ask for. */
export function writePgen(prefix, records, { mode = 0x10, control = 0x45 } = {}) {
  const sampleCount = records[0].calls.length;
  const encoded = encodeRecords(records);
  const counts = [...littleEndian(records.length, 4), ...littleEndian(sampleCount, 4), control];
  const flags = (count) => new Array(control >> 6 === 3 ? Math.ceil(count / 8) : 0).fill(0);
  let header = [0x6c, 0x1b, mode];
  let body = encoded.flatMap(({ bytes }) => bytes);
  if (mode === 1)
    body = records.flatMap((record) =>
      packBits(
        categories(record).map((call) => [3, 2, 0, 1][call]),
        2,
      ),
    );
  else if (mode < 0x10) header = header.concat(counts, flags(records.length));
  else {
    const blocks = groupsOf(encoded, BLOCK);
    const table = blocks.flatMap((block) => [
      ...packBits(
        block.map(({ type }) => type),
        control & 4 ? 8 : 4,
      ),
      ...block.flatMap(({ bytes }) => littleEndian(bytes.length, (control & 3) + 1)),
      ...block.flatMap(() => littleEndian(2, (control >> 4) & 3)),
      ...flags(block.length),
    ]);
    let offset = mode >= 0x20 ? 3 : 12 + 8 * blocks.length + table.length;
    const offsets = blocks.flatMap((block) => {
      const start = littleEndian(offset, 8);
      for (const { bytes } of block) offset += bytes.length;
      return start;
    });
    const index = counts.concat(offsets, table);
    if (mode < 0x20) header = header.concat(index);
    else writeFileSync(`${prefix}.pgen.pgi`, Buffer.from([0x6c, 0x1b, mode + 0x10].concat(index)));
  }
  writeFileSync(`${prefix}.pgen`, Buffer.from(header.concat(body)));
  const sites = records.map(({ chrom, pos, id, ref, alts }) => `${chrom}\t${pos}\t${id}\t${ref}\t${alts}\n`);
  writeFileSync(`${prefix}.pvar`, `#CHROM\tPOS\tID\tREF\tALT\n${sites.join('')}`);
  writeFileSync(`${prefix}.psam`, `#IID\n${sampleNames(sampleCount).join('\n')}\n`);
  return `${prefix}.pgen`;
}

/** Records of every type that the format defines. */
export function everyRecordType(make) {
  const base = make();
  const pairs = [
    [0, 1],
    [0, 2],
    [0, 3],
    [1, 2],
    [1, 3],
    [2, 3],
  ];
  return [
    base,
    { ...make({ like: base }), storage: 2 },
    { ...make({ like: base, flipped: true }), storage: 3 },
    { ...make({ like: base, phased: 0.5, dosed: 0.3 }), storage: 2, dosageType: 0x60 },
    ...pairs.map((pair) => ({ ...make(), storage: 1, pair })),
    { ...make({ frequency: 0.02 }), storage: 4 },
    { ...make({ frequency: 0, missing: 0 }), storage: 4 },
    { ...make({ frequency: 0.98 }), storage: 6 },
    { ...make({ missing: 0.95 }), storage: 7 },
    { ...make({ missing: 0.95 }), storage: 2 },
    ...[2, 3, 4, 5, 6, 16, 17, 18].flatMap((altCount) =>
      [0, 1].map((patchFormat) => ({ ...make({ altCount, frequency: 0.6, phased: patchFormat }), patchFormat })),
    ),
    make({ altCount: 3, firstAlt: 1 }),
    ...[0, 0.5, 1].flatMap((phased) =>
      [0x20, 0x40, 0x60].map((dosageType) => ({ ...make({ phased, dosed: 0.4 }), dosageType })),
    ),
    { ...make({ dosed: 1 }), dosageType: 0xc0 },
  ];
}

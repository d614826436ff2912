import { writeFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import zstd from '@foxglove/wasm-zstd';
import { littleEndian, packBits, sampleNames } from '../variant-files/records.js';

await zstd.isLoaded;

const text = (value, size) => [...littleEndian(Buffer.byteLength(value), size), ...Buffer.from(value)];

/** A sample's probabilities, as one distribution per haplotype or one over genotypes. */
function distributions({ calls, ploidies, dosages, alts }, sample, isPhased) {
  const alleles = [...new Array(alts.length + 1).keys()];
  const call = calls[sample] ?? new Array(ploidies[sample]).fill(0);
  const share = dosages[sample] / 2;
  const haplotypes = call.map((found) =>
    Number.isNaN(share) ? alleles.map((a) => +(a === found)) : [1 - share, share],
  );
  if (isPhased || call.length !== 2) return haplotypes;
  const [left, right] = haplotypes;
  const genotype = (a, b) => (a === b ? left[a] * right[a] : left[a] * right[b] + left[b] * right[a]);
  return [alleles.flatMap((b) => alleles.slice(0, b + 1).map((a) => genotype(a, b)))];
}

function layoutTwoBlock(record, bits, isPhased) {
  const { calls, ploidies, alts } = record;
  const stored = calls.flatMap((call, sample) =>
    distributions(record, sample, isPhased).flatMap((all) =>
      all.slice(0, -1).map((probability) => (call ? Math.round(probability * (2 ** bits - 1)) : 0)),
    ),
  );
  return [
    ...littleEndian(calls.length, 4),
    ...littleEndian(alts.length + 1, 2),
    Math.min(...ploidies),
    Math.max(...ploidies),
    ...calls.map((call, sample) => ploidies[sample] + (call ? 0 : 128)),
    +isPhased,
    bits,
    ...packBits(record.stored ?? stored, bits),
  ];
}

const layoutOneBlock = (record) =>
  record.calls.flatMap((call, sample) =>
    distributions(record, sample, false)[0].flatMap((p) => littleEndian(call ? Math.round(p * 32768) : 0, 2)),
  );

/** `compression` is the format's own code: none, zlib, zstd. `ids: null` embeds none. */
export function writeBgen(path, records, options = {}) {
  const sampleCount = records[0].calls.length;
  const { layout = 2, compression = 1, bits = 8, isPhased = false, ids = sampleNames(sampleCount) } = options;
  const variants = records.flatMap((record) => {
    const block = Buffer.from(layout === 1 ? layoutOneBlock(record) : layoutTwoBlock(record, bits, isPhased));
    const packed = [(bytes) => bytes, deflateSync, zstd.compress][compression](block);
    const data = [
      ...(layout === 2 && compression > 0 ? littleEndian(record.claimed ?? block.length, 4) : []),
      ...packed,
    ];
    return [
      ...(layout === 1 ? littleEndian(sampleCount, 4) : []),
      ...[record.variantId ?? '', record.id, record.chrom].flatMap((field) => text(field, 2)),
      ...littleEndian(record.pos, 4),
      ...(layout === 2 ? littleEndian(record.alts.length + 1, 2) : []),
      ...[record.ref, ...record.alts].flatMap((allele) => text(allele, 4)),
      ...(layout === 1 && compression === 0 ? [] : littleEndian(data.length, 4)),
      ...data,
    ];
  });
  const numbers = (...values) => values.flatMap((value) => littleEndian(value, 4));
  const names = ids?.flatMap((id) => text(id, 2));
  const idBlock = names ? [...numbers(8 + names.length, sampleCount), ...names] : [];
  const freeData = 'note';
  const headerBytes = 20 + freeData.length;
  const header = [
    ...numbers(headerBytes + idBlock.length, headerBytes, records.length, sampleCount),
    ...Buffer.from(`bgen${freeData}`),
    ...numbers(compression + 4 * layout + (ids ? 2 ** 31 : 0)),
  ];
  writeFileSync(path, Buffer.from(header.concat(idBlock, variants)));
  return path;
}

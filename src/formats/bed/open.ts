import { resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { rowBytes } from '../../genotypes/matrix.js';
import type { Open } from '../format.js';
import { countBimVariants, readBim } from '../shared/bim.js';
import { requireCompanion } from '../shared/companions.js';
import { deferredAccess } from '../shared/deferred-source.js';
import { readFam } from '../shared/fam.js';
import { checkVariantCount } from '../shared/limits.js';
import { damaged, type PositionedFile, withFile } from '../shared/positioned-file.js';
import { readSexes } from '../shared/sexes.js';
import type { BedLocation } from './decode.js';

export const BED_HEADER = Uint8Array.of(0x6c, 0x1b, 0x01);

function checkHeader(file: PositionedFile): number {
  const header = file.read(0, BED_HEADER.length, 'its header');
  if (header.equals(BED_HEADER)) return file.size;
  if (header.toString('hex') !== '6c1b00') throw damaged(file.path, "its first three bytes are not a PLINK bed's");
  throw new InputError(`${file.path}: this old bed has a row per sample. Rewrite it with plink2 --make-bed.`);
}

/** Far quicker than parsing, and equal to the number of variants in a plain file. */
function countLineFeeds(file: PositionedFile): number {
  const buffer = Buffer.allocUnsafe(2 ** 18);
  let count = 0;
  for (let position = 0; position < file.size; position += buffer.length) {
    const block = buffer.subarray(0, file.size - position);
    file.readInto(block, position);
    const text = block.toString('latin1');
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  }
  return count;
}

export const open: Open = async (path) => {
  const size = await withFile(path, checkHeader);
  const [bimPath, famPath] = [requireCompanion(path, '.bim'), requireCompanion(path, '.fam')];
  const samples = await readFam(famPath);
  const sampleCount = samples.iid.length;
  const rowSize = rowBytes('calls', sampleCount);
  const variantCount = (size - BED_HEADER.length) / rowSize;

  const checkCount = (listed: number): void => {
    if (listed === variantCount) return;
    throw new InputError(
      `${path}: it ends at byte ${size}, but the ${listed} variants of ${bimPath} and the ${sampleCount} samples of ` +
        `${famPath} need ${BED_HEADER.length + listed * rowSize} bytes. ` +
        'One of the three files is cut off, edited or from another data set: copy them again.',
    );
  };
  if ((await withFile(bimPath, countLineFeeds)) !== variantCount) checkCount(await countBimVariants(bimPath));
  checkVariantCount(path, variantCount);

  const location: BedLocation = { path: resolve(path), sampleCount };
  const access = deferredAccess('bed', location, async function* ({ chunkSize }) {
    let listed = 0;
    for await (const table of readBim(bimPath, chunkSize, (row) => BED_HEADER.length + row * rowSize)) {
      listed += table.index.length;
      if (listed > variantCount) checkCount(await countBimVariants(bimPath));
      yield table;
    }
    checkCount(listed);
  });
  return {
    name: path,
    format: 'bed',
    samples,
    encoding: 'calls',
    countsAlleles: true,
    variantCount,
    sexes: () => readSexes(famPath, sampleCount),
    ...access,
  };
};

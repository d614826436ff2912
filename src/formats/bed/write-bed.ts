import { InputError } from '../../errors.js';
import type { VariantTable } from '../../genotypes/chunk.js';
import { matrixRow } from '../../genotypes/matrix.js';
import type { GenotypeSource } from '../../genotypes/source.js';
import { writeWholeFile } from '../../resources/whole-file.js';
import { clearPadding, notingSexes, readBatches, type WriteOptions } from '../shared/batches.js';
import { BED_HEADER } from './open.js';
import { callsToBed } from './recode.js';

function formatLine(path: string, fields: readonly (string | number)[]): string {
  const unfit = fields.find((field) => typeof field === 'string' && !/^\S+$/.test(field));
  if (unfit === undefined) return `${fields.join('\t')}\n`;
  throw new InputError(
    `Cannot write ${path}: "${unfit}" is empty or has a space, which PLINK does not allow. Write .parquet or .arrow.`,
  );
}

function formatBim(path: string, { chrom, id, pos, ref, alt }: VariantTable): string {
  const line = (name: string, row: number): string =>
    formatLine(path, [chrom[row] === '.' ? '0' : chrom[row], name, 0, pos[row], alt[row], ref[row]]);
  return id.map(line).join('');
}

/** The three files that `writeBed` makes for a path or a prefix. */
export function bedPaths(path: string): [bed: string, bim: string, fam: string] {
  const prefix = path.replace(/\.bed$/i, '');
  return [prefix === path ? `${path}.bed` : path, `${prefix}.bim`, `${prefix}.fam`];
}

/** Streams hard calls to a `.bed`, `.bim` and `.fam`. A sample without a family ID gets its own ID as one. */
export async function writeBed(source: GenotypeSource, path: string, options: WriteOptions = {}): Promise<void> {
  const [bedPath, bimPath, famPath] = bedPaths(path);
  const { iid, fid = iid } = source.samples;
  const formatFam = (sexes?: Uint8Array): string =>
    iid.map((id, sample) => formatLine(famPath, [fid[sample], id, 0, 0, sexes?.[sample] ?? 0, -9])).join('');
  let fam = formatFam();
  const batches = notingSexes(readBatches(source, 'calls', options), source, (sexes) => {
    fam = formatFam(sexes);
  });
  // Nested so that the bed is the last to get its name.
  await writeWholeFile(bedPath, async (bed) => {
    await writeWholeFile(bimPath, async (bim) => {
      await bed.write(BED_HEADER);
      for await (const { variants, matrix } of batches) {
        callsToBed(matrix.bytes);
        for (let row = 0; row < matrix.variantCount; row++) clearPadding(matrixRow(matrix, row), iid.length);
        await bed.write(matrix.bytes);
        await bim.write(formatBim(bimPath, variants));
      }
      await writeWholeFile(famPath, fam);
    });
  });
}

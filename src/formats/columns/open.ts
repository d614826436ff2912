import { statSync } from 'node:fs';
import { InputError } from '../../errors.js';
import type { GenotypeSource } from '../../genotypes/source.js';
import type { Open, OpenOptions } from '../format.js';
import { HEADER_KEY, type NativeHeader } from '../native/header.js';
import { verifySeal } from '../native/seal.js';
import { openNative } from '../native/source.js';
import { joinSources } from '../several/join.js';
import { findCompanion } from '../shared/companions.js';
import { roomCheck } from '../shared/limits.js';
import { stagedSource, withStage } from '../staging/staged-source.js';
import { finishInTurns } from '../staging/work.js';
import type { ColumnFile } from './column-file.js';
import { openColumnFile } from './open-column-file.js';
import { listParts, type Part, stackParts, withKeys } from './parts.js';
import { readSampleIds } from './sample-ids.js';
import { findShape } from './shape.js';
import { knownFromMetadata, stageColumns } from './stage-columns.js';

async function openPart({ path, keys }: Part, { memoryBytes }: OpenOptions): Promise<ColumnFile> {
  const file = await openColumnFile(path, roomCheck(path, memoryBytes));
  if (file) return withKeys(file, keys);
  if (statSync(path).size === 0) throw new InputError(`${path}: the file is empty. Copy or make it again.`);
  throw new InputError(`${path}: a folder is read only if its files are all Parquet or Arrow. Name the files instead.`);
}

async function openTable(file: ColumnFile, options: OpenOptions): Promise<GenotypeSource> {
  if (file.doubt) options.log?.warn(file.doubt);
  let known = knownFromMetadata(file);
  if (known.version) verifySeal(file.name);
  const shape = findShape(file, known.encoding !== undefined, options.log);
  const native =
    shape.kind === 'native' && (await openNative({ file, ...shape, header: known as NativeHeader }, options));
  if (native) return native;
  if (!known.samples && (shape.kind === 'lists' || (shape.kind === 'sampleRows' && shape.iid < 0))) {
    const list = options.sample ?? findCompanion(file.name.replace(/\/$/, ''), '.samples', '.sample', '.psam', '.fam');
    if (list !== undefined) {
      options.log?.info(`${file.name}: the sample IDs are those of ${list}.`);
      known = { samples: await readSampleIds(list) };
    }
  }
  return withStage(options, async (stage) =>
    stagedSource(await finishInTurns(stageColumns(file, shape, known, stage, options)), stage),
  );
}

/** A Parquet or Arrow file, native or not. */
export const open: Open = async (path, options) =>
  openTable(await openPart({ path, keys: new Map() }, options), options);

export const openFolder: Open = async (folder, options) => {
  const parts = listParts(folder);
  if (parts.length === 0) throw new InputError(`${folder}: this folder holds no Parquet or Arrow file. Name a file.`);
  const files = [await openPart(parts[0], options)];
  // Each native part names its own samples, so they are joined as separate files would be.
  if (files[0].metadata.has(HEADER_KEY)) {
    const openers = parts.map((part) => async (share: OpenOptions) => openTable(await openPart(part, share), share));
    return joinSources(folder, openers, options);
  }
  for (const part of parts.slice(1)) files.push(await openPart(part, options));
  return openTable(stackParts(folder, files), options);
};

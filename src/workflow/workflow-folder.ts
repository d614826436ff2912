import { existsSync } from 'node:fs';
import { chmod, mkdir, readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { outputError } from '../resources/output-error.js';
import { writeWholeFile } from '../resources/whole-file.js';
import { checkFormatVersion } from '../results/run-record.js';

const FORMAT = { format: 'cauchyflow-workflow', formatVersion: 1 } as const;
const PROFILE = ['config.yaml', 'config.v8+.yaml', 'status.sh', 'cancel.sh'];

/** What the Snakefile reads from `config.json`. Relative paths start from `directory`. */
export interface WorkflowConfig {
  /** Of cauchyflow. */
  readonly version: string;
  /** The words that start cauchyflow. */
  readonly command: readonly string[];
  readonly directory: string;
  readonly geno: readonly string[];
  /** Those of `geno` that are converted first. */
  readonly convert: readonly string[];
  /** The other arguments of `scan`. */
  readonly scan: readonly string[];
  /** Every file whose change makes finished shards stale. */
  readonly inputs: readonly string[];
  /** The output flags of `merge`, without their dashes. */
  readonly outputs: Readonly<Record<string, string | undefined>>;
  readonly shards: number;
  readonly threads: number;
  readonly memoryMb: number;
  readonly tmp?: string;
  readonly retries: number;
}

/** Snakemake puts its own folder into job scripts and patterns unquoted, and Slurm reads % in a log's path. */
const MISREAD = /["'`$\\{}%\p{Cc}]/u;

/** Refuses a folder that Snakemake would misread, or that holds someone else's workflow. */
export async function checkWorkflowFolder(folder: string): Promise<void> {
  const misread = MISREAD.exec(resolve(folder))?.[0];
  if (misread) {
    throw new InputError(
      `Snakemake cannot run in ${resolve(folder)}, whose path has the character ${misread}. Choose another --dir.`,
    );
  }
  const path = join(folder, 'config.json');
  const earlier = await readFile(path, 'utf8')
    .then(JSON.parse)
    .catch(() => undefined);
  if (earlier?.format === FORMAT.format) return checkFormatVersion(path, earlier.formatVersion, FORMAT.formatVersion);
  const foreign = ['config.json', 'Snakefile', 'slurm'].find((name) => existsSync(join(folder, name)));
  if (foreign)
    throw new InputError(`${join(folder, foreign)} exists, and is not from cauchyflow. Choose another --dir.`);
}

export async function writeWorkflowFolder(folder: string, config: WorkflowConfig): Promise<void> {
  await mkdir(join(folder, 'slurm'), { recursive: true }).catch((error) => Promise.reject(outputError(folder, error)));
  await writeWholeFile(join(folder, 'config.json'), `${JSON.stringify({ ...FORMAT, ...config }, null, 2)}\n`);
  // The profile is the user's to edit.
  const profile = PROFILE.map((name) => `slurm/${name}`).filter((name) => !existsSync(join(folder, name)));
  for (const name of ['Snakefile', ...profile]) {
    await writeWholeFile(
      join(folder, name),
      await readFile(createRequire(import.meta.url).resolve(`#workflow/${name}`)),
    );
    // Snakemake starts the cancelling script without a shell.
    if (name.endsWith('.sh')) await chmod(join(folder, name), 0o755);
  }
}

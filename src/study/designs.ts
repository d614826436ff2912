import { createHash } from 'node:crypto';
import { type Log, SILENT } from '../log.js';
import { withMissingAtMean } from './conditioned-variants.js';
import { type Covariates, describeCovariates, designCovariates } from './covariates.js';
import type { ValueColumn } from './value-column.js';

export const sampleKeyOf = (samples: Int32Array): string => createHash('sha1').update(samples).digest('base64');

interface SharedDesign {
  readonly samples: Int32Array;
  readonly covariates: Covariates;
}

/** One design for each distinct set of analysed samples. The log hears of each once, however often it is made. */
export class Designs {
  private readonly held = new Map<string, SharedDesign>();
  private readonly made = new Set<string>();
  private readonly described = new Set<string>();

  /** `conditioned` are variants that are covariates too. */
  constructor(
    private readonly columns: readonly ValueColumn[],
    private readonly conditioned: readonly ValueColumn[],
  ) {}

  of(key: string, samples: Int32Array, log: Log): SharedDesign {
    const known = this.held.get(key);
    if (known) return known;
    const variants = this.conditioned.map((column) => withMissingAtMean(column, samples));
    const covariates = designCovariates([...this.columns, ...variants], samples, this.made.has(key) ? SILENT : log);
    const line = describeCovariates(covariates);
    if (line && !this.described.has(line)) log.info(line);
    this.described.add(line);
    this.made.add(key);
    const design = { samples, covariates };
    this.held.set(key, design);
    return design;
  }

  /** Lets go of the others. */
  keep(wanted: (key: string) => boolean): void {
    for (const key of this.held.keys()) if (!wanted(key)) this.held.delete(key);
  }
}

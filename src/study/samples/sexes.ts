import { type GenotypeSource, MALE } from '../../genotypes/source.js';
import type { Log } from '../../log.js';

/** Asks the source once, when a filter first meets X or Y, and says what follows. Jobs share the result's memory. */
export function lazySexes(source: Pick<GenotypeSource, 'sexes'>, log: Log): () => Promise<Uint8Array | undefined> {
  let found: Promise<Uint8Array | undefined> | undefined;
  const read = async (): Promise<Uint8Array | undefined> => {
    const sexes = await source.sexes?.();
    if (!sexes) {
      log.warn(
        'The genotypes give no sex, so on X and Y the filters count two alleles for every sample, females count as ' +
          'missing on Y, and --hwe is not applied. Give the sex in a .fam, .psam or .sample, or haploid calls in a VCF file.',
      );
      return undefined;
    }
    const [males, unknown] = [MALE, 0].map((code) => sexes.filter((sex) => sex === code).length);
    const others = unknown > 0 ? ` The ${unknown} of unknown sex count two on X, but not in --hwe.` : '';
    log.info(`On X and Y the filters count one allele for each of ${males} males, and on Y no one else.${others}`);
    const shared = new Uint8Array(new SharedArrayBuffer(sexes.length));
    shared.set(sexes);
    return shared;
  };
  return () => {
    found ??= read();
    return found;
  };
}

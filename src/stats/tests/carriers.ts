import { UntestableError } from '../../errors.js';
import type { SetTest } from '../set-test.js';

/** regenie's burden test: each sample's largest allele count over the variants, or their sum, as one score. */
export const carriers = {
  statistics: ['carriers'],
  details: {
    beta_carriers: 'real',
    se_carriers: 'real',
    n_carriers: 'integer',
    n_case_carriers: 'integer',
    mac: 'real',
  },
  needsBurden: true,
  async run({ burden }) {
    if (!burden) throw new UntestableError('needs the alleles of each sample');
    if (!burden.effect) throw new UntestableError('the burden does not vary');
    const { logP, beta, se } = burden.effect;
    const counts = { n_carriers: burden.carriers, n_case_carriers: burden.caseCarriers ?? null, mac: burden.alleles };
    return { logP: [logP], details: { beta_carriers: beta, se_carriers: se, ...counts } };
  },
} as const satisfies SetTest;

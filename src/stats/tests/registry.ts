import type { SetTest } from '../set-test.js';
import { aspuAsymptotic } from './aspu-asymptotic.js';
import { burden } from './burden.js';
import { cct } from './cct.js';
import { aspu } from './resampled/aspu.js';
import { bj } from './resampled/bj.js';
import { gt } from './resampled/gt.js';
import { hc } from './resampled/hc.js';
import { hdglm } from './resampled/hdglm.js';
import { minp } from './resampled/minp.js';
import { side } from './side.js';
import { skat } from './skat.js';
import { skato } from './skato.js';

const TESTS: readonly SetTest[] = [skat, burden, skato, cct, side, aspu, aspuAsymptotic, gt, hdglm, minp, hc, bj];

/** The tests on the whole sample, by the name that `--tests` takes. A new test is a file here and an entry above. */
export const SET_TESTS: ReadonlyMap<string, SetTest> = new Map(
  TESTS.map((test) => [test.statistics[0].replaceAll('_', '-'), test]),
);

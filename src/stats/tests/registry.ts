import type { SetTest } from '../set-test.js';
import { aspu } from './aspu.js';
import { aspuAsymptotic } from './aspu-asymptotic.js';
import { bj } from './bj.js';
import { burden } from './burden.js';
import { cct } from './cct.js';
import { gt } from './gt.js';
import { hc } from './hc.js';
import { hdglm } from './hdglm.js';
import { minp } from './minp.js';
import { side } from './side.js';
import { skat } from './skat.js';
import { skato } from './skato.js';

const TESTS: readonly SetTest[] = [skat, burden, skato, cct, side, aspu, aspuAsymptotic, gt, hdglm, minp, hc, bj];

/** The tests on the whole sample, by the name that `--tests` takes. A new test is a file here and an entry above. */
export const SET_TESTS: ReadonlyMap<string, SetTest> = new Map(
  TESTS.map((test) => [test.statistics[0].replaceAll('_', '-'), test]),
);

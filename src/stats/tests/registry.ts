import { type AnyTest, isSplitting, type SetTest } from '../set-test.js';
import { aspuAsymptotic } from './aspu-asymptotic.js';
import { burden } from './burden.js';
import { carriers } from './carriers.js';
import { cct } from './cct.js';
import { dc } from './dc.js';
import { omni } from './omni.js';
import { pairs } from './pairs.js';
import { aspu } from './resampled/aspu.js';
import { bj } from './resampled/bj.js';
import { gt } from './resampled/gt.js';
import { hc } from './resampled/hc.js';
import { hdglm } from './resampled/hdglm.js';
import { minp } from './resampled/minp.js';
import { ridge } from './ridge.js';
import { side } from './side.js';
import { skat } from './skat.js';
import { skato } from './skato.js';
import { ssq } from './ssq.js';

/** Every test. A new one is a file here and an entry in this list. */
// biome-ignore format: one list
export const TEST_LIST = [
  dc, omni, carriers, skat, burden, skato, cct, ssq, ridge, pairs, side, aspu, aspuAsymptotic, gt, hdglm, minp, hc, bj,
] as const;

/** The tests by the name that `--tests` takes. */
export const TESTS: ReadonlyMap<string, AnyTest> = new Map(
  TEST_LIST.map((test) => [test.statistics[0].replaceAll('_', '-'), test]),
);

/** Those on the whole sample. */
export const SET_TESTS: ReadonlyMap<string, SetTest> = new Map(
  [...TESTS].filter((entry): entry is [string, SetTest] => !isSplitting(entry[1])),
);

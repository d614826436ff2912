import { describe, expect, it } from 'vitest';
import { RejectionTally } from '../../src/simulation/rejection-tally.ts';
import { Random } from '../../src/stats/random.ts';

const rows = (count, p) => Array.from({ length: count }, () => ({ p_dc: p }));

describe('the tally of rejections', () => {
  it("gives R's prop.test(7, 200, correct = FALSE), and leaves out a missing p", () => {
    const tally = new RejectionTally([0.05, 0.001]);
    tally.add([...rows(7, 0.05), ...rows(193, 0.051), ...rows(3, null), ...rows(2, Number.NaN)]);
    const { lower, upper, ...counted } = tally.rate('dc', 0.05);
    expect(counted).toEqual({ draws: 200, rejections: 7, rate: 0.035 });
    expect(lower).toBeCloseTo(0.01705554201, 9);
    expect(upper).toBeCloseTo(0.07047061152, 9);
    expect(tally.rate('dc', 0.001)).toMatchObject({ rate: 0, lower: 0 });
    expect(tally.rate('skat', 0.05)).toBeUndefined();
  });

  it.each([1, 10])('covers the true rate where each draw comes %i times in its group', (copies) => {
    const random = new Random(copies);
    let covered = 0;
    for (let run = 0; run < 300; run++) {
      const tally = new RejectionTally([0.2]);
      for (let group = 0; group < 40; group++) tally.add([0, 1, 2].flatMap(() => rows(copies, random.uniform())));
      const { lower, upper } = tally.rate('dc', 0.2);
      if (lower <= 0.2 && 0.2 <= upper) covered++;
    }
    expect(covered / 300).toBeGreaterThan(0.91);
    expect(covered / 300).toBeLessThan(0.995);
  });
});

import { type Address, kernelArena } from '../../kernels/kernels.js';
import { factorLowRank, type LowRankFactor, reduceFactor, repaysFactor } from '../../kernels/low-rank.js';
import { reduceScaled } from '../../kernels/tridiagonal.js';
import { pooledCopy } from '../../stats/pooled-doubles.js';
import type { Correlation } from '../../stats/set-test.js';
import { Spectrum } from '../../stats/tails/quadratic-form.js';

const SPECTRA_KEPT = 4;

/** Spectra by their scales, since the tests and traits of one set ask for the same few. */
export class KnownSpectra {
  private readonly known: { scales: Float64Array; spectrum: Spectrum }[] = [];

  find(scales: Float64Array): Spectrum | undefined {
    for (const { scales: other, spectrum } of this.known) {
      let same = 0;
      while (same < scales.length && other[same] === scales[same]) same++;
      if (same === scales.length && same === other.length) return spectrum;
    }
    return undefined;
  }

  keep(scales: Float64Array, spectrum: Spectrum): Spectrum {
    if (this.known.length < SPECTRA_KEPT) this.known.push({ scales, spectrum });
    return spectrum;
  }
}

/** A correlation matrix where the kernels summed it. It lives in the caller's arena scope. */
export class ArenaCorrelation implements Correlation {
  private readonly factor: LowRankFactor | undefined;
  private readonly spectra = new KnownSpectra();

  /** Where its rank is known to be at most `highestRank`, spectra can cost less. */
  constructor(
    private readonly address: Address,
    readonly size: number,
    highestRank: number = size,
  ) {
    this.factor = repaysFactor(highestRank, size) ? factorLowRank(address, size) : undefined;
  }

  lower(): Float64Array {
    return kernelArena().doubles(this.address, this.size ** 2);
  }

  spectrum(scales: Float64Array): Spectrum {
    return this.spectra.find(scales) ?? this.spectra.keep(scales, this.reduce(scales));
  }

  private reduce(scales: Float64Array): Spectrum {
    const { address, size, factor } = this;
    const { allDoubles } = kernelArena();
    let trace = 0;
    for (let row = 0; row < scales.length; row++)
      trace += scales[row] ** 2 * allDoubles[address / 8 + row * size + row];
    const unit = pooledCopy(scales);
    for (let row = 0, root = Math.sqrt(trace); row < unit.length; row++) unit[row] /= root;
    return Spectrum.reduced(trace, () =>
      factor && repaysFactor(factor.rank, unit.length) ? reduceFactor(factor, unit) : reduceScaled(address, size, unit),
    );
  }
}

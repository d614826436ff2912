// From sums over blocks to the statistics of a subsample. src/engine/model/shapes.ts gives the layout of each record.

import { gramAt } from './gather';

function dot(a: usize, b: usize, bytes: usize): f64 {
  let sum = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) sum = f64x2.add(sum, f64x2.mul(v128.load(a + at), v128.load(b + at)));
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

/**
 * For each variant: its covariate products in the subsample's orthonormal basis, 1/√V, the spread of its observed values,
 * and a score per trait. A variant that is unusable in the subsample gets NaN. `blocks` holds byte offsets into its sums.
 */
export function scoreSubsample(
  variants: usize,
  count: i32,
  sums: usize,
  stride: i32,
  width: i32,
  blocks: usize,
  blockCount: i32,
  subsample: usize,
  rank: i32,
  traits: i32,
  total: usize,
  out: usize,
): void {
  const basisBytes = (<usize>((rank + 1) & ~1)) << 3;
  const squareAt = (<usize>width) << 3;
  const blocksEnd = blocks + ((<usize>blockCount) << 2);
  const residuals = subsample + <usize>rank * basisBytes;
  const scales = residuals + <usize>traits * basisBytes;
  const weightSum = load<f64>(scales + ((<usize>traits) << 3));
  let record = out;
  for (let variant = 0; variant < count; variant++) {
    const own = sums + <usize>(variant * stride);
    for (let at: usize = 0; at < squareAt; at += 32) {
      let first = f64x2.splat(0);
      let second = first;
      for (let block = blocks; block < blocksEnd; block += 4) {
        const from = own + at + load<usize>(block);
        first = f64x2.add(first, v128.load(from));
        second = f64x2.add(second, v128.load(from, 16));
      }
      v128.store(total + at, first);
      v128.store(total + at, second, 16);
    }
    let square: f64 = 0;
    let least: f64 = Infinity;
    let greatest: f64 = -Infinity;
    for (let block = blocks; block < blocksEnd; block += 4) {
      const from = own + squareAt + load<usize>(block);
      square += load<f64>(from);
      least = f64x2.extract_lane(f64x2.pmin(f64x2.splat(least), v128.load64_splat(from, 8)), 0);
      greatest = f64x2.extract_lane(f64x2.pmax(f64x2.splat(greatest), v128.load64_splat(from, 16)), 0);
    }
    // The basis is triangular, so a pair of coordinates needs only the products up to its own.
    for (let at: usize = 0; at < basisBytes; at += 16) {
      let sum = f64x2.splat(0);
      const end = min<usize>(at + 16, (<usize>rank) << 3);
      for (let product: usize = 0, row = subsample + at; product < end; product += 8, row += basisBytes) {
        sum = f64x2.add(sum, f64x2.mul(v128.load64_splat(total + product), v128.load(row)));
      }
      v128.store(record + at, sum);
    }
    const mean = load<f64>(variants + ((<usize>variant) << 4), 8);
    const centredSquare = square - mean * (2 * load<f64>(total) - mean * weightSum);
    const variance = square - dot(record, record, basisBytes);
    const usable = greatest > least && variance > 1e-9 * centredSquare;
    const inverse: f64 = usable ? 1 / sqrt<f64>(variance) : NaN;
    store<f64>(record + basisBytes, inverse);
    store<f64>(record + basisBytes, greatest - least, 8);
    for (let trait: usize = 0; trait < <usize>traits; trait++) {
      const raw = load<f64>(total + ((<usize>rank + trait) << 3));
      const score = raw - dot(record, residuals + trait * basisBytes, basisBytes);
      store<f64>(record + basisBytes + (trait << 3), score * inverse * load<f64>(scales + (trait << 3)), 16);
    }
    record += basisBytes + ((<usize>(2 + traits)) << 3);
  }
}

/**
 * The lower triangle of the square correlation matrix of `size` variants. `members` holds two integers for each: the
 * address of its record from `scoreSubsample`, and its place among the `count` variants of `gram`. `work` holds
 * (rank + 2) × (size + 8) doubles.
 */
export function correlate(
  gram: usize,
  count: i32,
  members: usize,
  size: i32,
  rank: i32,
  work: usize,
  out: usize,
): void {
  // Coordinates are laid out by axis, so that eight columns of a row are projected at once.
  const axisBytes = (<usize>((size + 7) & ~7)) << 3;
  const inverses = work + <usize>rank * axisBytes;
  const explained = inverses + axisBytes;
  memory.fill(work, 0, explained - work);
  for (let member: usize = 0; member < <usize>size; member++) {
    const record = load<usize>(members + (member << 3));
    for (let axis: usize = 0; axis < <usize>rank; axis++) {
      store<f64>(work + axis * axisBytes + (member << 3), load<f64>(record + (axis << 3)));
    }
    store<f64>(inverses + (member << 3), load<f64>(record + ((<usize>((rank + 1) & ~1)) << 3)));
  }
  for (let row: usize = 0; row < <usize>size; row++) {
    const end = row << 3;
    for (let at: usize = 0; at < end; at += 64) {
      let s0 = f64x2.splat(0);
      let s1 = s0;
      let s2 = s0;
      let s3 = s0;
      for (let axis = work; axis < inverses; axis += axisBytes) {
        const own = v128.load64_splat(axis + end);
        s0 = f64x2.add(s0, f64x2.mul(own, v128.load(axis + at)));
        s1 = f64x2.add(s1, f64x2.mul(own, v128.load(axis + at, 16)));
        s2 = f64x2.add(s2, f64x2.mul(own, v128.load(axis + at, 32)));
        s3 = f64x2.add(s3, f64x2.mul(own, v128.load(axis + at, 48)));
      }
      v128.store(explained + at, s0);
      v128.store(explained + at, s1, 16);
      v128.store(explained + at, s2, 32);
      v128.store(explained + at, s3, 48);
    }
    const rowPlace = load<i32>(members + end, 4);
    const rowInverse = load<f64>(inverses + end);
    const line = out + ((row * <usize>size) << 3);
    for (let at: usize = 0; at < end; at += 8) {
      const place = load<i32>(members + at, 4);
      // The lesser and the greater place, without a branch that could not be predicted.
      const swap = (place - rowPlace) & ((place - rowPlace) >> 31);
      const early = rowPlace + swap;
      const group = inline.always(gramAt(gram, count, place - swap, early >> 4));
      const product = load<f64>(group + ((<usize>(early & 15)) << 3));
      store<f64>(line + at, (product - load<f64>(explained + at)) * rowInverse * load<f64>(inverses + at));
    }
    store<f64>(line + end, 1);
  }
}

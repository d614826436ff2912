// A symmetric matrix is kept as its lower triangle of 2 × 2 blocks, row by row, so that one pointer walks all of it.
// The work array holds four vectors per pair of columns: the pending update V and W, the next reflector U, and P = AU.
const V: usize = 0;
const W: usize = 16;
const U: usize = 32;
const P: usize = 48;

function slot(work: usize, column: i32): usize {
  return work + <usize>(((column >> 1) << 6) + ((column & 1) << 3));
}

function laneSum(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Writes diag(scales) · matrix · diag(scales), of the leading `size` rows, as blocks. It reads the lower triangle. */
export function packScaled(matrix: usize, stride: i32, scales: usize, size: i32, blocks: usize): void {
  let out = blocks;
  for (let row = 0; row < size; row += 2) {
    const paired = row + 1 < size;
    const upper = matrix + ((<usize>(row * stride)) << 3);
    const lower = paired ? upper + ((<usize>stride) << 3) : upper;
    const end = (<usize>row) << 3;
    const upperScale = load<f64>(scales + end);
    const lowerScale = paired ? load<f64>(scales + end, 8) : 0;
    for (let at: usize = 0; at < end; at += 16, out += 32) {
      const scale = v128.load(scales + at);
      v128.store(out, f64x2.mul(f64x2.mul(v128.load(upper + at), scale), f64x2.splat(upperScale)));
      v128.store(out, f64x2.mul(f64x2.mul(v128.load(lower + at), scale), f64x2.splat(lowerScale)), 16);
    }
    const cross = load<f64>(lower + end) * upperScale * lowerScale;
    store<f64>(out, load<f64>(upper + end) * upperScale * upperScale);
    store<f64>(out, cross, 8);
    store<f64>(out, cross, 16);
    store<f64>(out, paired ? load<f64>(lower + end, 8) * lowerScale * lowerScale : 0, 24);
    out += 32;
  }
}

/** A −= VWᵀ + WVᵀ and P = AU, in one pass over the leading `pairs` pairs of rows. */
function updateAndMultiply(blocks: usize, pairs: i32, work: usize): void {
  let at = blocks;
  const workEnd = work + ((<usize>pairs) << 6);
  for (let own = work; own < workEnd; own += 64) {
    const v0 = v128.load64_splat(own, V);
    const v1 = v128.load64_splat(own, V + 8);
    const w0 = v128.load64_splat(own, W);
    const w1 = v128.load64_splat(own, W + 8);
    const u0 = v128.load64_splat(own, U);
    const u1 = v128.load64_splat(own, U + 8);
    let dot0 = f64x2.splat(0);
    let dot1 = dot0;
    let column = work;
    // The diagonal block adds to P twice here, and is overwritten below.
    do {
      const v = v128.load(column, V);
      const w = v128.load(column, W);
      const a0 = f64x2.sub(f64x2.sub(v128.load(at), f64x2.mul(v0, w)), f64x2.mul(w0, v));
      const a1 = f64x2.sub(f64x2.sub(v128.load(at, 16), f64x2.mul(v1, w)), f64x2.mul(w1, v));
      v128.store(at, a0);
      v128.store(at, a1, 16);
      const u = v128.load(column, U);
      dot0 = f64x2.add(dot0, f64x2.mul(a0, u));
      dot1 = f64x2.add(dot1, f64x2.mul(a1, u));
      v128.store(column, f64x2.add(v128.load(column, P), f64x2.add(f64x2.mul(a0, u0), f64x2.mul(a1, u1))), P);
      at += 32;
      column += 64;
    } while (column <= own);
    v128.store(own, f64x2.add(v128.shuffle<f64>(dot0, dot1, 0, 2), v128.shuffle<f64>(dot0, dot1, 1, 3)), P);
  }
}

/**
 * Householder's reduction to tridiagonal form. `squares[i]` is the squared entry between rows i − 1 and i.
 * It destroys `blocks`, and needs 32 bytes of `work` per row, rounded up to a pair.
 */
export function tridiagonalize(blocks: usize, size: i32, work: usize, diagonal: usize, squares: usize): void {
  memory.fill(work, 0, (<usize>((size + 1) >> 1)) << 6);
  for (let row = size - 1; row >= 0; row--) {
    const pair = row >> 1;
    const own = slot(work, row);
    const last = work + ((<usize>pair) << 6);
    const ownV = v128.load64_splat(own, V);
    const ownW = v128.load64_splat(own, W);
    let at = blocks + ((<usize>(pair * (pair + 1) + (row & 1))) << 4);
    for (let column = work; column <= last; column += 64, at += 32) {
      const change = f64x2.add(f64x2.mul(ownV, v128.load(column, W)), f64x2.mul(ownW, v128.load(column, V)));
      v128.store(column, f64x2.sub(v128.load(at), change), U);
    }
    store<f64>(diagonal + ((<usize>row) << 3), load<f64>(own, U));
    store<f64>(own, 0, U);
    store<f64>(last, 0, U + 8);

    let sum = f64x2.splat(0);
    for (let column = work; column <= last; column += 64) {
      const u = v128.load(column, U);
      sum = f64x2.add(sum, f64x2.mul(u, u));
    }
    const square = laneSum(sum);
    store<f64>(squares + ((<usize>row) << 3), square);
    if (row === 0) break;

    const pivot = load<f64>(slot(work, row - 1), U);
    const norm = copysign<f64>(sqrt<f64>(square), pivot);
    const factor = square > 1e-200 ? 1 / (square + pivot * norm) : 0;
    store<f64>(slot(work, row - 1), pivot + norm, U);

    const pairs = (row + 1) >> 1;
    const end = work + ((<usize>pairs) << 6);
    updateAndMultiply(blocks, pairs, work);
    sum = f64x2.splat(0);
    for (let column = work; column < end; column += 64) {
      sum = f64x2.add(sum, f64x2.mul(v128.load(column, U), v128.load(column, P)));
    }
    const along = f64x2.splat(0.5 * factor * laneSum(sum));
    for (let column = work; column < end; column += 64) {
      const u = v128.load(column, U);
      v128.store(column, u, V);
      v128.store(column, f64x2.mul(f64x2.splat(factor), f64x2.sub(v128.load(column, P), f64x2.mul(along, u))), W);
    }
  }
}

// One tile of the sums behind Firth's logistic fit. Samples are laid out by column, so that a vector holds two.

const TILE: usize = 128;
const COLUMN: usize = TILE << 3;

function dot(a: usize, b: usize): f64 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (let at: usize = 0; at < COLUMN; at += 64) {
    s0 = f64x2.add(s0, f64x2.mul(v128.load(a + at), v128.load(b + at)));
    s1 = f64x2.add(s1, f64x2.mul(v128.load(a + at, 16), v128.load(b + at, 16)));
    s2 = f64x2.add(s2, f64x2.mul(v128.load(a + at, 32), v128.load(b + at, 32)));
    s3 = f64x2.add(s3, f64x2.mul(v128.load(a + at, 48), v128.load(b + at, 48)));
  }
  const sum = f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3));
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

/** out = Σ factor × column, over the first `count` columns. */
function combine(columns: usize, factors: usize, count: usize, out: usize): void {
  for (let at: usize = 0; at < COLUMN; at += 64) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let column: usize = 0, own = columns + at; column < count; column++, own += COLUMN) {
      const factor = v128.load64_splat(factors + (column << 3));
      s0 = f64x2.add(s0, f64x2.mul(factor, v128.load(own)));
      s1 = f64x2.add(s1, f64x2.mul(factor, v128.load(own, 16)));
      s2 = f64x2.add(s2, f64x2.mul(factor, v128.load(own, 32)));
      s3 = f64x2.add(s3, f64x2.mul(factor, v128.load(own, 48)));
    }
    v128.store(out + at, s0);
    v128.store(out + at, s1, 16);
    v128.store(out + at, s2, 32);
    v128.store(out + at, s3, 48);
  }
}

function addProducts(columns: usize, size: usize, weights: usize, spare: usize, lower: usize): void {
  for (let row: usize = 0; row < size; row++) {
    for (let at: usize = 0; at < COLUMN; at += 16) {
      v128.store(spare + at, f64x2.mul(v128.load(weights + at), v128.load(columns + row * COLUMN + at)));
    }
    for (let column: usize = 0, at = lower + ((row * size) << 3); column <= row; column++, at += 8) {
      store<f64>(at, load<f64>(at) + dot(spare, columns + column * COLUMN));
    }
  }
}

/**
 * Adds up to 128 samples to `sums`: the information, the penalty's own curvature (both lower triangles of rank + 1 rows)
 * and the penalised gradient. A row is a layout's, with one trait. A sample whose null mean is 0 is left out. `root` is
 * the inverse root of the whole information. `work` holds (rank + 5) × 128 doubles.
 */
export function firthTile(
  rows: usize,
  width: usize,
  rank: usize,
  means: usize,
  genotypes: usize,
  count: usize,
  coefficients: usize,
  root: usize,
  work: usize,
  sums: usize,
): void {
  const size = rank + 1;
  const weights = work + size * COLUMN;
  const fitted = weights + COLUMN;
  const lengths = fitted + COLUMN;
  const spare = lengths + COLUMN;
  memory.fill(work, 0, spare - work);
  for (let at: usize = 0, row = rows; at < count << 3; at += 8, row += width << 3) {
    if (load<f64>(means + at) === 0) continue;
    const inverse = 1 / load<f64>(row);
    for (let column: usize = 0; column < rank; column++) {
      store<f64>(work + column * COLUMN + at, load<f64>(row + (column << 3)) * inverse);
    }
    store<f64>(work + rank * COLUMN + at, load<f64>(genotypes + at));
  }
  combine(work, coefficients, size, spare);
  for (let at: usize = 0; at < count << 3; at += 8) {
    const odds = load<f64>(means + at) * Math.exp(load<f64>(spare + at));
    const mean = odds / (1 - load<f64>(means + at) + odds);
    store<f64>(fitted + at, mean);
    store<f64>(weights + at, mean * (1 - mean));
  }
  addProducts(work, size, weights, spare, sums);

  for (let row: usize = 0; row < size && root; row++) {
    combine(work, root + ((row * size) << 3), row + 1, spare);
    for (let at: usize = 0; at < COLUMN; at += 16) {
      const along = v128.load(spare + at);
      v128.store(lengths + at, f64x2.add(v128.load(lengths + at), f64x2.mul(along, along)));
    }
  }
  let isCurved = false;
  for (let at: usize = 0, row = rows + (rank << 3); at < count << 3; at += 8, row += width << 3) {
    const mean = load<f64>(fitted + at);
    const leverage = load<f64>(weights + at) * load<f64>(lengths + at);
    store<f64>(fitted + at, load<f64>(row) + load<f64>(means + at) - mean + leverage * (0.5 - mean));
    // Without the penalty's curvature, steps for a few carriers overshoot.
    store<f64>(weights + at, leverage > 0.01 ? leverage * load<f64>(weights + at) : 0);
    if (leverage > 0.01) isCurved = true;
  }
  if (isCurved) addProducts(work, size, weights, spare, sums + ((size * size) << 3));
  for (let column: usize = 0, at = sums + ((size * size) << 4); column < size; column++, at += 8) {
    store<f64>(at, load<f64>(at) + dot(fitted, work + column * COLUMN));
  }
}

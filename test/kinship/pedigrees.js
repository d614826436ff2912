/**
 * Families of these sizes. Each starts from a couple, and every later member marries in or is the child of two earlier
 * ones. `parents[i]` is undefined for a founder, and `blocks` holds each family's first member and relationship matrix.
 */
export function makePedigree(sizes, random) {
  const parents = [];
  const blocks = sizes.map((size) => {
    const first = parents.length;
    const matrix = [];
    let couple = [0, 1];
    for (let member = 0; member < size; member++) {
      const marriesIn = member > 3 && member < size - 1 && parents.at(-1) && random.uniform() < 0.25;
      const own = member < 2 || marriesIn ? undefined : couple;
      if (marriesIn) couple = [member - 1, member];
      parents.push(own?.map((parent) => first + parent));
      const row = matrix.map((other) => (own ? (other[own[0]] + other[own[1]]) / 2 : 0));
      for (const [at, other] of matrix.entries()) other.push(row[at]);
      matrix.push([...row, 1]);
    }
    return { first, matrix };
  });
  return { count: parents.length, parents, blocks, ids: parents.map((_, at) => `s${at}`) };
}

export function denseMatrix({ count, blocks }) {
  const dense = Array.from({ length: count }, () => new Array(count).fill(0));
  for (const { first, matrix } of blocks) {
    for (const [at, row] of matrix.entries()) dense[first + at].splice(first, row.length, ...row);
  }
  return dense;
}

/** The pedigree as a table of pairs. */
export function pairTable({ blocks, ids }) {
  const lines = ['#IID1\tIID2\tKINSHIP'];
  for (const { first, matrix } of blocks) {
    matrix.forEach((row, one) => {
      for (let other = 0; other < one; other++)
        if (row[other] > 0) lines.push(`${ids[first + one]}\t${ids[first + other]}\t${row[other] / 2}`);
    });
  }
  return `${lines.join('\n')}\n`;
}

/** One variant, dropped through the pedigree. */
export function dropVariant({ parents }, frequency, random) {
  const counts = new Uint8Array(parents.length);
  const passOn = (chance) => Number(chance > 0 && random.uniform() < chance);
  for (let at = 0; at < counts.length; at++) {
    const own = parents[at];
    counts[at] = own ? passOn(counts[own[0]] / 2) + passOn(counts[own[1]] / 2) : passOn(frequency) + passOn(frequency);
  }
  return counts;
}

/** A standard normal trait with this heritability. */
export function polygenicTrait({ parents }, heritability, random) {
  const genetic = new Float64Array(parents.length);
  parents.forEach((own, at) => {
    genetic[at] = own ? (genetic[own[0]] + genetic[own[1]]) / 2 + Math.SQRT1_2 * random.normal() : random.normal();
  });
  return genetic.map((value) => Math.sqrt(heritability) * value + Math.sqrt(1 - heritability) * random.normal());
}

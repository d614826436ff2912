/** Insertions, deletions, replacements and swaps of neighbours. */
function editDistance(one: string, other: string): number {
  const rows = [Array.from({ length: other.length + 1 }, (_, at) => at)];
  for (let i = 1; i <= one.length; i++) {
    const row = [i];
    for (let j = 1; j <= other.length; j++) {
      row[j] = Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + Number(one[i - 1] !== other[j - 1]));
      const isSwap = i > 1 && j > 1 && one[i - 1] === other[j - 2] && one[i - 2] === other[j - 1];
      if (isSwap) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
    rows.push(row);
  }
  return rows[one.length][other.length];
}

const LONGEST = 60;
const plain = (name: string): string => name.slice(0, LONGEST).toLowerCase().replace(/[-_.]/g, '');

/** The name most likely meant. One that is the other spelt out, as `phenotypes` is `pheno`, counts as close. */
export function nearestName(given: string, names: readonly string[]): string {
  const typed = plain(given);
  const distances = names.map(plain).map((name) => {
    const edits = editDistance(typed, name);
    const isPart = Math.min(name.length, typed.length) >= 3 && (typed.includes(name) || name.includes(typed));
    return isPart ? Math.min(edits - 0.1, 1.5 + edits / 100) : edits;
  });
  return names[distances.indexOf(Math.min(...distances))];
}

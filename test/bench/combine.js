import { spawnSync } from 'node:child_process';
import { createWriteStream, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { createGzip } from 'node:zlib';

const COMMAND = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const CHROMOSOMES = 20;
const GENES_PER_CHROMOSOME = 1000;
const VARIANTS_PER_GENE = 50;
const SPACING = 200;
const REPEATS = 3;

/** A million rows in regenie's format, a gene at a time. */
function* regenieRows() {
  let state = 1;
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  yield 'CHROM GENPOS ID ALLELE0 ALLELE1 A1FREQ N TEST BETA SE CHISQ LOG10P EXTRA\n';
  for (let chrom = 1, id = 1; chrom <= CHROMOSOMES; chrom++) {
    for (let gene = 0; gene < GENES_PER_CHROMOSOME; gene++) {
      let text = '';
      for (let variant = 1; variant <= VARIANTS_PER_GENE; variant++) {
        const pos = (gene * VARIANTS_PER_GENE + variant) * SPACING;
        const numbers = [uniform() - 0.5, uniform() / 10, 3 * uniform(), -Math.log10(uniform())];
        const cells = numbers.map((value) => value.toPrecision(6)).join(' ');
        text += `${chrom} ${pos} rs${id++} A G ${uniform().toPrecision(6)} 10000 ADD ${cells} NA\n`;
      }
      yield text;
    }
  }
}

function geneRanges() {
  const length = VARIANTS_PER_GENE * SPACING;
  return Array.from({ length: CHROMOSOMES * GENES_PER_CHROMOSOME }, (_, gene) => {
    const start = (gene % GENES_PER_CHROMOSOME) * length;
    return `${1 + Math.floor(gene / GENES_PER_CHROMOSOME)} ${start + 1} ${start + length} gene${gene}\n`;
  }).join('');
}

/** The best of a few runs of a shell command, in seconds. CPU time covers every process and thread. */
function time(script, ...values) {
  const runs = Array.from({ length: REPEATS }, () => {
    const timed = `set -o pipefail; TIMEFORMAT='%R %U %S'; time { ${script}; } > /dev/null`;
    const { status, stderr } = spawnSync('bash', ['-c', timed, 'bash', ...values], {
      encoding: 'utf8',
      env: { ...process.env, LC_ALL: 'C' },
    });
    if (status !== 0) throw new Error(stderr);
    const [wall, user, system] = stderr.trim().split('\n').at(-1).split(' ').map(Number);
    return { wall, cpu: user + system };
  });
  return { wall: Math.min(...runs.map(({ wall }) => wall)), cpu: Math.min(...runs.map(({ cpu }) => cpu)) };
}

export async function run({ folder }) {
  const pvalues = join(folder, 'million.regenie.gz');
  const genes = join(folder, 'million.genes.txt');
  await pipeline(regenieRows(), createGzip(), createWriteStream(pvalues));
  writeFileSync(genes, geneRanges());
  const awk = time(`gzip -dc "$1" | awk '{ sum += $12 } END { print sum }'`, pvalues);
  const ours = time('"$1" "$2" combine --pvalues "$3" --genes "$4" --quiet', process.execPath, COMMAND, pvalues, genes);
  console.log('| 1,000,000 p-values in 20,000 genes (regenie, gzip) | Wall (s) | CPU (s) |\n|---|--:|--:|');
  console.log(`| \`gzip -dc \\| awk\`, summing one column | ${awk.wall.toFixed(2)} | ${awk.cpu.toFixed(2)} |`);
  console.log(`| \`cauchyflow combine\` | ${ours.wall.toFixed(2)} | ${ours.cpu.toFixed(2)} |`);
  console.log(
    `| Ratio (target: under 5) | ${(ours.wall / awk.wall).toFixed(1)} | ${(ours.cpu / awk.cpu).toFixed(1)} |`,
  );
}

import type { Command } from 'commander';
import type { GenotypeDescription, InspectOptions } from '../../commands/inspect.js';
import type { ColumnDescription, TableDescription } from '../../src/tables/describe-table.js';
import { addExamples, list } from '../flags/shared-flags.js';
import { printable } from '../printable.js';
import { Terminal } from '../terminal.js';

type Line = readonly [label: string, text: string];

const MOST_LISTED = 60;

const count = (value: number): string => value.toLocaleString('en-US');

const withExamples = (total: number, first: readonly string[]): string =>
  total === 0 ? '0' : `${count(total)} (${first.join(', ')}${total > first.length ? ', ...' : ''})`;

function indented(lines: readonly Line[]): Line[] {
  const shown = lines.slice(0, MOST_LISTED).map(([label, text]): Line => [`  ${label}`, text]);
  return lines.length > MOST_LISTED ? [...shown, ['  ...', `${count(lines.length - MOST_LISTED)} more`]] : shown;
}

function genotypeLines(genotypes: GenotypeDescription): Line[] {
  const { encoding, countsAlleles, withoutId, unplaced } = genotypes;
  const meaning = countsAlleles ? 'allele dosages' : 'real values';
  const chromosomes = genotypes.chromosomes
    .filter(({ name }) => name !== '.')
    .map(({ name, variantCount, start, end }): Line => {
      const span = end > 0 ? `, from ${count(start)} to ${count(end)}` : '';
      return [name, `${count(variantCount)} ${variantCount === 1 ? 'variant' : 'variants'}${span}`];
    });
  const lines: (Line | false)[] = [
    ['format', genotypes.format],
    ['encoding', encoding === 'calls' ? 'calls (0, 1 or 2)' : `${encoding} (${meaning})`],
    ['samples', withExamples(genotypes.sampleCount, genotypes.firstSamples)],
    ['variants', withExamples(genotypes.variantCount, genotypes.firstVariants)],
    withoutId > 0 && ['  without an ID', count(withoutId)],
    unplaced > 0 && ['  without a position', count(unplaced)],
    chromosomes.length > 0 && ['chromosomes', count(chromosomes.length)],
  ];
  return [...lines.filter((line) => line !== false), ...indented(chromosomes)];
}

function describeColumn({ numbers, texts, missing, range, examples, isComplete }: ColumnDescription): string {
  const parts = missing > 0 ? [`${count(missing)} missing`] : [];
  if (numbers + texts === 0) return 'empty';
  if (isComplete) parts.unshift(`the values ${examples.toSorted().join(', ')}`);
  else if (range && texts === 0) parts.unshift(`numbers from ${range[0]} to ${range[1]}`);
  else if (range) parts.unshift(`${count(numbers)} numbers and ${count(texts)} texts`);
  else parts.unshift(`text (${examples.slice(0, 3).join(', ')}, ...)`);
  return parts.join('; ');
}

function tableLines({ rowCount, columns }: TableDescription, genotypes?: GenotypeDescription): Line[] {
  const lines: Line[] = [
    ['format', 'table'],
    ['rows', count(rowCount)],
    ['columns', count(columns.length)],
    ...indented(columns.map((column): Line => [column.name || '(no name)', describeColumn(column)])),
  ];
  if (!genotypes) return lines;
  const { sampleCount, variantCount, encoding } = genotypes;
  return [
    ...lines,
    ['as --geno', `samples: ${count(sampleCount)}; variants: ${count(variantCount)}; encoding: ${encoding}`],
  ];
}

async function run(files: string[], { json, ...options }: InspectOptions & { json?: boolean }): Promise<void> {
  const { inspect } = await import('../../commands/inspect.js');
  const found = await inspect(files, { ...options, log: new Terminal() });
  const { name, table, genotypes } = found;
  const described = table ? tableLines(table, genotypes) : genotypes ? genotypeLines(genotypes) : [];
  const lines = [['file', name], ...described].map((line) => line.map(printable));
  const width = Math.min(40, Math.max(...lines.map(([label]) => label.length)));
  const text = lines.map(([label, value]) => `${label.padEnd(width)}  ${value}`).join('\n');
  process.stdout.write(`${json ? JSON.stringify(found, undefined, 2) : text}\n`);
}

export function register(program: Command): void {
  const command = program
    .command('inspect')
    .description('say what a file of genotypes or traits holds')
    .argument('<file...>', 'one file; or several of genotypes, which are described as a scan would join them')
    .option('--sample <file>', 'the sample IDs of a BGEN file, or of a table that lacks them')
    .option('--missing <a,b>', 'the codes for a missing value in a table', list)
    .option('--tmp <dir>', 'the folder for temporary files')
    .option('--json', 'print JSON')
    .action(run);
  addExamples(command, 'cauchyflow inspect cohort.pgen', 'cauchyflow inspect traits.xlsx');
}

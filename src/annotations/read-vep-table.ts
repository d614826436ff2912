import { InputError } from '../errors.js';
import { chromosomeKey } from '../genotypes/chromosome.js';
import { isBlank, type Separator, splitCells } from '../tables/cells.js';
import { shorten } from '../tables/column-names.js';
import { readLines } from '../tables/lines.js';
import { type Annotations, NO_REGION } from './annotations.js';
import { worstCategory } from './read-vcf.js';
import { vepKey } from './vep-alleles.js';

const NEEDED = ['location', 'allele', 'consequence'];

export const isVepHeader = (line: string): boolean =>
  /^\W*Uploaded_variation/i.test(line) || NEEDED.every((name) => new RegExp(`\\b${name}\\b`, 'i').test(line));

const given = (cell: string | undefined): string | undefined => (cell && cell !== '-' ? cell : undefined);

function readHeader(line: string, place: string): { names: string[]; separator: Separator } {
  const separator = (['\t', ';', ','] as const).find((mark) => line.includes(mark)) ?? ' ';
  const names = (splitCells(line, separator) ?? []).map((name) => name.replace('#', '').toLowerCase());
  const absent = NEEDED.find((name) => !names.includes(name));
  if (!absent && (names.includes('gene') || names.includes('symbol'))) return { names, separator };
  throw new InputError(`${place}: VEP's table has no column ${absent ?? 'gene'}. Add it to VEP's --fields.`);
}

/** Reads VEP's default or `--tab` output. Rows are matched by place and allele, since an ID does not tell alleles apart. */
export async function readVepTable(path: string, annotations: Annotations): Promise<string> {
  let header: ReturnType<typeof readHeader> | undefined;
  let columns: number[] = [];
  let number = 0;
  for await (const lines of readLines(path)) {
    for (const line of lines) {
      number++;
      if (/^"?##/.test(line) || isBlank(line)) continue;
      if ((!header || !/\d:\d/.test(line)) && isVepHeader(line)) {
        header = readHeader(line, `${path}, line ${number}`);
        const { names } = header;
        columns = [...NEEDED, 'gene', 'symbol', 'extra'].map((name) => names.indexOf(name));
      } else if (header && line[0] !== '#') {
        const cells = splitCells(line, header.separator) ?? [];
        const [location, allele, consequence, id, symbol, extra] = columns.map((column) => cells[column]);
        const [, chrom, start, end = start] = /^(.+):(\d+)(?:-(\d+))?$/.exec(location ?? '') ?? [];
        if (!chrom || !allele || !consequence) {
          throw new InputError(
            `${path}, line ${number}: "${shorten(line)}" lacks a location, allele or consequence. Mend or remove it, and check that the file is whole.`,
          );
        }
        const name = given(symbol) ?? /(?:^|;)SYMBOL=([^;]+)/.exec(extra ?? '')?.[1] ?? given(id);
        const [first, last] = [Number(start), Number(end)].sort((a, b) => a - b);
        annotations.addVepKey(
          vepKey(chromosomeKey(chrom), first, last, allele.toUpperCase()),
          `${location}:${allele}`,
          name ? annotations.region(name, given(id)) : NO_REGION,
          name ? worstCategory(annotations, consequence) : 0,
        );
      }
    }
  }
  return "VEP's table";
}

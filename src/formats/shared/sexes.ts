import { FEMALE, MALE } from '../../genotypes/source.js';
import { splitWords } from '../../tables/cells.js';
import { readLines } from '../../tables/lines.js';

const FAM_SEX = 4;
const FAM_COLUMNS = 6;

const sexOf = (text = ''): number =>
  /^"?(1(\.0)?|m|male)"?$/i.test(text) ? MALE : /^"?(2(\.0)?|f|female)"?$/i.test(text) ? FEMALE : 0;

export const ifAnyKnown = (sexes: Uint8Array): Uint8Array | undefined =>
  sexes.some((sex) => sex > 0) ? sexes : undefined;

/** The sexes in a `.fam`, `.psam` or `.sample` that has been read for its IDs, so that its last lines are the samples. */
export async function readSexes(path: string, sampleCount: number): Promise<Uint8Array | undefined> {
  const sexes: number[] = [];
  let header: string[] | undefined;
  let column = FAM_SEX;
  for await (const lines of readLines(path)) {
    for (const line of lines) {
      if (line.trim() === '') continue;
      const tabbed = line.trim().split('\t');
      const isTabbed = header ? tabbed.length === header.length : tabbed.length >= FAM_COLUMNS;
      const fields = isTabbed ? tabbed.map((field) => field.trim()) : splitWords(line);
      if (!header && /^["#]*(FID|IID|ID_?1|ID)"?$/i.test(fields[0])) {
        header = fields;
        column = fields.findIndex((name) => /^"?sex"?$/i.test(name));
      }
      sexes.push(sexOf(fields[column]));
    }
  }
  return ifAnyKnown(Uint8Array.from(sexes.slice(-sampleCount)));
}

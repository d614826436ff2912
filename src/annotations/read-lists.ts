import { InputError } from '../errors.js';
import type { Log } from '../log.js';
import { parseGroupLine } from '../sets/files/set-file.js';
import { VARIANT_ID_KEYS } from '../sets/variant-columns.js';
import { findKnownColumn } from '../tables/column-names.js';
import {
  bestFormat,
  parseRecords,
  type RecordFormat,
  type Records,
  unknownFormat,
  withRecords,
} from '../tables/read-records.js';
import { placeOf } from '../tables/table.js';
import type { Annotations } from './annotations.js';
import { classOf } from './consequences.js';

interface Listed {
  readonly variant: string;
  readonly gene: string;
  readonly category: string;
  readonly domain?: string;
}

const GENE_KEYS = ['gene', 'set', 'setid', 'setname', 'genename', 'geneid', 'symbol', 'genesymbol', 'group'];
const CATEGORY_KEYS = ['category', 'annotation', 'anno', 'annot', 'consequence', 'class', 'effect'];
const FORMS =
  "regenie's annotations (variant set category), a SAIGE group file, an annotated VCF or .pvar, or VEP's table";

const listed = (variant: string, gene: string, category: string, domain?: string): Listed | undefined =>
  variant && gene && category ? { variant, gene, category, domain: domain || undefined } : undefined;

/** A spreadsheet may leave an empty column between the others. */
const filled =
  (parse: RecordFormat<Listed>['parse']): RecordFormat<Listed>['parse'] =>
  (cells) =>
    parse(cells.includes('') ? cells.filter(Boolean) : cells);

const REGENIE: RecordFormat<Listed> = {
  description: "regenie's annotations (variant set category)",
  parse: filled((cells) => (cells.length === 3 ? listed(cells[0], cells[1], cells[2]) : undefined)),
};

const WITH_DOMAINS: RecordFormat<Listed> = {
  description: "regenie's annotations with domains (variant set domain category)",
  // A set list has four columns too, with a position in the third.
  parse: filled((cells) =>
    cells.length === 4 && !/^\d{3,}$/.test(cells[2]) ? listed(cells[0], cells[1], cells[3], cells[2]) : undefined,
  ),
};

/** Without a header, columns in another order would be read as other genes and categories. */
function checkColumnOrder({ name, opening }: Records): void {
  const rows = opening.map(({ cells }) => cells.filter(Boolean));
  const holdsCategories = (column: number): boolean =>
    rows.filter((cells) => classOf(cells.at(column) ?? '') !== undefined).length > rows.length / 2;
  const misplaced = [0, 1, 2].find((column) => holdsCategories(column) && !holdsCategories(-1));
  if (misplaced === undefined) return;
  throw new InputError(
    `${name}: column ${misplaced + 1} holds categories, which must come last (variant set category). ` +
      'Reorder the columns, or name them in a header: variant, gene, category.',
  );
}

function headedFormat({ opening }: Records): RecordFormat<Listed> | undefined {
  for (const { line, cells: header } of opening.slice(0, 10)) {
    const columns = [VARIANT_ID_KEYS, GENE_KEYS, CATEGORY_KEYS].map((keys) => findKnownColumn(header, keys));
    if (columns.includes(-1)) continue;
    const [variant, gene, category] = columns;
    const domain = findKnownColumn(header, ['domain']);
    return {
      description: `a table of annotations (${columns.map((column) => header[column]).join(', ')})`,
      headerLine: line,
      parse: (cells) =>
        cells.length > header.length ? undefined : listed(cells[variant], cells[gene], cells[category], cells[domain]),
    };
  }
  return undefined;
}

async function readGroupFile(records: Records, annotations: Annotations, log: Log): Promise<string> {
  const format = { description: 'a SAIGE group file (set var id ..., set anno category ...)', parse: parseGroupLine };
  const waiting = new Map<string, { kind: string; values: string[]; place: string }>();
  await parseRecords(records, format, log, ({ name, kind, values }, row) => {
    if (kind === 'weight') return;
    const [other, place] = [waiting.get(name), placeOf(records, row)];
    if (other?.kind === kind) throw new InputError(`${place}: a second ${kind} line of ${name} follows the first.`);
    if (!other) {
      waiting.set(name, { kind, values, place });
      return;
    }
    waiting.delete(name);
    const [variants, categories] = kind === 'anno' ? [other.values, values] : [values, other.values];
    if (variants.length !== categories.length) {
      throw new InputError(
        `${place}: ${name} has ${variants.length} variants and ${categories.length} annotations. Give one for each.`,
      );
    }
    const region = annotations.region(name);
    for (const [at, variant] of variants.entries())
      annotations.addName(variant, region, annotations.category(categories[at]));
  });
  for (const [name, { kind, place }] of waiting)
    throw new InputError(`${place}: ${name} has no ${kind === 'var' ? 'anno' : 'var'} line. Every set needs both.`);
  return 'a SAIGE group file';
}

/** Reads a file that lists variants with a gene and a category of the user's own, and says what it was. */
export function readAnnotationList(path: string, annotations: Annotations, log: Log): Promise<string> {
  return withRecords(path, async (records) => {
    if (records.opening.some(({ cells }) => parseGroupLine(cells)?.kind === 'var'))
      return readGroupFile(records, annotations, log);
    const format = headedFormat(records) ?? bestFormat(records, [REGENIE, WITH_DOMAINS]);
    if (!format) throw unknownFormat(records, FORMS);
    if (format.headerLine === undefined) checkColumnOrder(records);
    await parseRecords(records, format, log, ({ variant, gene, category, domain }) =>
      annotations.addName(variant, annotations.region(gene, undefined, domain), annotations.category(category)),
    );
    return format.description;
  });
}

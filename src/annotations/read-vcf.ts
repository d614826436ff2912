import { InputError } from '../errors.js';
import { parseAlts, parsePosition } from '../formats/shared/site.js';
import type { Log } from '../log.js';
import type { Locus } from '../sets/locus.js';
import { readLines } from '../tables/lines.js';
import { type Annotations, NO_REGION } from './annotations.js';
import { type ConsequenceField, chooseField, parseInfoLine } from './consequence-fields.js';
import { rankOf } from './consequences.js';
import { vepSpellings } from './vep-alleles.js';

const COLUMNS = ['POS', 'REF', 'ALT', 'INFO'];
const INTERGENIC = rankOf('intergenic_variant');

interface Site extends Omit<Locus, 'alt'> {
  readonly alts: readonly string[];
}

/** The worst of several terms joined by `&` or a comma. bcftools marks with `*` those that follow a stop. */
export function worstCategory(annotations: Annotations, terms: string): number {
  if (!/[&,*]/.test(terms)) return annotations.category(terms);
  return Math.min(...terms.split(/[&,]/).map((term) => annotations.category(term.replace('*', '').trim())));
}

/** Turns the consequences of one INFO field into annotations. */
class ConsequenceReader {
  private ambiguous = 0;
  private foreign = 0;
  private unresolved = 0;
  private chrom = '';
  /** bcftools writes a change that spans records at one of them, and `@position` at the others. */
  private readonly compounds = new Map<string, [region: number, category: number][]>();
  private pointers: { locus: Locus; ownRegions: Set<number> }[] = [];

  constructor(
    readonly field: ConsequenceField,
    private readonly annotations: Annotations,
  ) {}

  add(site: Site, text: string): void {
    const { annotations, field } = this;
    if (site.chrom !== this.chrom) this.followPointers();
    this.chrom = site.chrom;
    const entries = text === '' || text === '.' ? [] : text.split(',').map((entry) => entry.split('|'));
    const worst = site.alts.map(() => new Map<number, number>());
    const coding = site.alts.map(() => new Set<number>());
    const allelesOf = this.alleleFinder(site, entries);
    for (const parts of entries) {
      const [symbol, id] = [parts[field.symbol], parts[field.geneId]];
      if (!(symbol || id) || !parts[field.consequence]) continue;
      const category = worstCategory(annotations, parts[field.consequence]);
      // SnpEff names the two genes on either side.
      if (category === INTERGENIC) continue;
      const region = annotations.region(symbol || id, id || undefined);
      const changes = parts[field.change]?.split('+') ?? [];
      for (const change of changes.length > 1 ? changes : [])
        this.compounds.set(change, [...(this.compounds.get(change) ?? []), [region, category]]);
      for (const allele of allelesOf(parts)) {
        worst[allele].set(region, Math.min(category, worst[allele].get(region) ?? category));
        if (changes.length > 0) coding[allele].add(region);
      }
    }
    const points = entries.some(([first]) => first[0] === '@');
    for (const [allele, alt] of site.alts.entries()) {
      const locus = { chrom: site.chrom, pos: site.pos, ref: site.ref, alt };
      if (points) this.pointers.push({ locus, ownRegions: coding[allele] });
      // The spanning deletion has its consequences at its own record.
      if (worst[allele].size === 0 || alt === '*') annotations.addLocus(locus, NO_REGION, 0);
      else for (const [region, category] of worst[allele]) annotations.addLocus(locus, region, category);
    }
  }

  finish(path: string, log: Log): void {
    this.followPointers();
    const { key } = this.field;
    if (this.ambiguous > 0)
      log.warn(
        `${path}: ${this.ambiguous} consequences in ${key} do not say which of a site's alleles they mean, and go to each. ` +
          'Split the sites with bcftools norm -m- before annotating.',
      );
    if (this.foreign > 0)
      log.warn(
        `${path}: ${this.foreign} consequences in ${key} are of alleles that their records lack, and are left out.`,
      );
    if (this.unresolved > 0)
      log.warn(
        `${path}: ${this.unresolved} alleles point with @ to a consequence that is not in the file, and keep only their own.`,
      );
  }

  /** An allele with a coding consequence of its own keeps that, or one carrier's frameshift would be everyone's. */
  private followPointers(): void {
    for (const { locus, ownRegions } of this.pointers) {
      const shared = this.compounds.get(`${locus.pos}${locus.ref}>${locus.alt}`);
      if (!shared) this.unresolved++;
      for (const [region, category] of shared ?? [])
        if (!ownRegions.has(region)) this.annotations.addLocus(locus, region, category);
    }
    this.pointers = [];
    this.compounds.clear();
  }

  private alleleFinder({ pos, ref, alts }: Site, entries: readonly string[][]): (parts: string[]) => number[] {
    const { tool, allele, alleleNumber, change } = this.field;
    const all = [...alts.keys()];
    // A record that was split after annotation keeps the numbers of the whole site, so there the text decides.
    const byNumber = alleleNumber >= 0 && (alts.length > 1 || allele < 0);
    const isSymbolic = alts.length === 1 && !/^[A-Z*]+$/.test(alts[0]);
    const spellings = tool === 'VEP' ? vepSpellings(ref, alts) : [alts];
    const fits = (spelt: readonly string[]): number => entries.filter((parts) => spelt.includes(parts[allele])).length;
    const spelt = spellings.reduce((best, other) => (fits(other) > fits(best) ? other : best));
    return (parts) => {
      let found: number[];
      if (byNumber && parts[alleleNumber]) found = all.filter((at) => at + 1 === Number(parts[alleleNumber]));
      else if (allele >= 0 && !isSymbolic) found = all.filter((at) => spelt[at] === parts[allele].toUpperCase());
      else if (parts[change]) found = all.filter((at) => parts[change].split('+').includes(`${pos}${ref}>${alts[at]}`));
      else found = all;
      if (found.length === 0) this.foreign++;
      if (found.length > 1) this.ambiguous++;
      return found;
    };
  }
}

function infoValue(info: string, key: string): string {
  const start = info.startsWith(`${key}=`) ? 0 : info.indexOf(`;${key}=`) + 1 || -1;
  if (start < 0) return '';
  const end = info.indexOf(';', start);
  return info.slice(start + key.length + 1, end < 0 ? undefined : end);
}

/** Reads the consequences in the INFO column of a VCF or a .pvar, and says what they were. */
export async function readVcfConsequences(
  path: string,
  annotations: Annotations,
  wantedField: string | undefined,
  log: Log,
): Promise<string> {
  const fields: ConsequenceField[] = [];
  let reader: ConsequenceReader | undefined;
  let columns: number[] = [];
  let number = 0;
  const place = (): string => `${path}, line ${number}`;
  for await (const lines of readLines(path)) {
    for (const line of lines) {
      number++;
      if (!reader && /^#CHROM/i.test(line)) {
        reader = new ConsequenceReader(chooseField(path, fields, wantedField), annotations);
        const names = line.toUpperCase().split(/\s+/, 9);
        columns = COLUMNS.map((name) => names.indexOf(name));
        if (columns.includes(-1))
          throw new InputError(`${place()}: the header has no ${COLUMNS[columns.indexOf(-1)]} column.`);
      } else if (line[0] === '#') {
        const field = parseInfoLine(line);
        if (field) fields.push(field);
      } else if (line.trim() !== '') {
        const needed = Math.max(...columns) + 1;
        const cells = line.split(line.includes('\t') ? '\t' : / +/, needed);
        if (!reader || cells.length < needed) {
          const cause = reader ? 'the line ends before its INFO column' : 'a record comes before the #CHROM line';
          throw new InputError(`${place()}: ${cause}. The file is cut off or damaged: copy or make it again.`);
        }
        const [pos, ref, alt, info] = columns.map((column) => cells[column].trim());
        const alts = parseAlts(alt.toUpperCase(), place);
        const site = { chrom: cells[0].trim(), pos: parsePosition(pos, place), ref: ref.toUpperCase(), alts };
        reader.add(site, infoValue(info, reader.field.key));
      }
    }
  }
  if (!reader) throw new InputError(`${path}: it has no #CHROM line. Copy or make the file again.`);
  reader.finish(path, log);
  const others = fields.filter((field) => field !== reader.field).map(({ key }) => key);
  const choice = others.length > 0 ? ` (--annotation-field chooses ${others.join(' or ')} instead)` : '';
  return `the consequences from ${reader.field.tool} in ${reader.field.key}${choice}`;
}

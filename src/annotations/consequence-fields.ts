import { InputError } from '../errors.js';

/** Where an INFO field keeps each part of a consequence; −1 for a part that it lacks. */
export interface ConsequenceField {
  readonly key: string;
  readonly tool: 'VEP' | 'SnpEff' | 'bcftools';
  readonly consequence: number;
  readonly symbol: number;
  readonly geneId: number;
  readonly allele: number;
  readonly alleleNumber: number;
  /** bcftools' `100A>G`, or `100A>G+101C>T` for a change that spans records. */
  readonly change: number;
}

/** The field that an `##INFO` line describes, if it holds consequences. */
export function parseInfoLine(line: string): ConsequenceField | undefined {
  const [, key, description] = /^##INFO=<ID=([^,]+),.*?Description="(.*)"/.exec(line) ?? [];
  const list = /(?:Format|annotations): *'?([^']*)/i.exec(description ?? '')?.[1];
  if (list === undefined) return undefined;
  const names = list.split('|').map((name) => name.replace(/[[\]*\s]/g, '').toLowerCase());
  const at = (...wanted: string[]): number => wanted.map((name) => names.indexOf(name)).find((n) => n >= 0) ?? -1;
  const [consequence, change] = [at('consequence', 'annotation'), at('dna_change')];
  const [symbol, geneId] = change >= 0 ? [at('gene'), -1] : [at('symbol', 'gene_name'), at('gene', 'gene_id')];
  if (consequence < 0 || Math.max(symbol, geneId) < 0) return undefined;
  const tool = change >= 0 ? 'bcftools' : names.includes('annotation') ? 'SnpEff' : 'VEP';
  return { key, tool, consequence, symbol, geneId, allele: at('allele'), alleleNumber: at('allele_num'), change };
}

/** The one asked for; otherwise the first of VEP's, SnpEff's and bcftools' that says which allele it means. */
export function chooseField(path: string, fields: readonly ConsequenceField[], wanted?: string): ConsequenceField {
  if (fields.length === 0) {
    throw new InputError(
      `${path}: no ##INFO line describes consequences with their genes (VEP's CSQ, SnpEff's ANN or bcftools' BCSQ). ` +
        'Annotate the file with one of them, and keep its header.',
    );
  }
  const rank = ({ tool, allele, alleleNumber }: ConsequenceField): number =>
    (Math.max(allele, alleleNumber) < 0 ? 3 : 0) + ['VEP', 'SnpEff', 'bcftools'].indexOf(tool);
  const field = fields.toSorted((a, b) => rank(a) - rank(b)).find(({ key }) => key === (wanted ?? key));
  if (field) return field;
  throw new InputError(
    `${path}: --annotation-field ${wanted} is not among its consequences: ${fields.map(({ key }) => key).join(', ')}.`,
  );
}

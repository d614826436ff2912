/** The classes of which the default masks are made. */
export type ConsequenceClass = 'lof' | 'missense' | 'synonymous';

/**
 * Sequence Ontology terms, the worst first, in Ensembl's order. After each come SnpEff's and bcftools' words for it,
 * unless they differ only by letter case or the ending `_variant`.
 */
const TERMS: readonly (readonly string[])[] = [
  ['transcript_ablation', 'exon_loss'],
  ['splice_acceptor_variant'],
  ['splice_donor_variant'],
  ['stop_gained'],
  ['frameshift_variant'],
  ['stop_lost'],
  ['start_lost'],
  ['transcript_amplification'],
  ['feature_elongation'],
  ['feature_truncation'],
  ['inframe_insertion', 'conservative_inframe_insertion', 'disruptive_inframe_insertion'],
  ['inframe_deletion', 'conservative_inframe_deletion', 'disruptive_inframe_deletion'],
  ['missense_variant', 'rare_amino_acid'],
  ['protein_altering_variant', 'inframe_altering'],
  ['initiator_codon_variant'],
  ['splice_donor_5th_base_variant'],
  ['splice_region_variant'],
  ['splice_donor_region_variant'],
  ['splice_polypyrimidine_tract_variant'],
  ['incomplete_terminal_codon_variant'],
  ['start_retained_variant'],
  ['stop_retained_variant'],
  ['synonymous_variant'],
  ['coding_sequence_variant'],
  ['mature_miRNA_variant'],
  ['5_prime_UTR_variant', '5_prime_utr_premature_start_codon_gain', '5_prime_utr_truncation'],
  ['3_prime_UTR_variant', '3_prime_utr_truncation'],
  ['non_coding_transcript_exon_variant', 'non_coding_exon'],
  ['intron_variant'],
  ['NMD_transcript_variant'],
  ['non_coding_transcript_variant', 'non_coding', 'nc_transcript'],
  ['coding_transcript_variant'],
  ['intragenic_variant'],
  ['upstream_gene_variant'],
  ['downstream_gene_variant'],
  ['TFBS_ablation'],
  ['TFBS_amplification'],
  ['TF_binding_site_variant'],
  ['regulatory_region_ablation'],
  ['regulatory_region_amplification'],
  ['regulatory_region_variant'],
  ['intergenic_variant', 'intergenic_region'],
  ['sequence_variant', 'sequence_feature', 'structural_interaction', 'protein_protein_contact'],
];

export const CONSEQUENCES: readonly string[] = TERMS.map(([name]) => name);

const bare = (term: string): string => term.toLowerCase().replace(/_variant$/, '');

const RANKS = new Map(TERMS.flatMap((names, rank) => names.map((name) => [bare(name), rank] as const)));

/** A term's place in `CONSEQUENCES`, whichever tool spelt it. */
export const rankOf = (term: string): number | undefined => RANKS.get(bare(term));

const LAST_LOSS = rankOf('start_lost') as number;

/** The class of a term, or of a category that is named as one, such as `pLoF`. */
export function classOf(category: string): ConsequenceClass | undefined {
  const name = bare(category);
  if (name === 'missense' || name === 'synonymous') return name;
  return /^(p?lof|loss_of_function)$/.test(name) || (rankOf(name) ?? Infinity) <= LAST_LOSS ? 'lof' : undefined;
}

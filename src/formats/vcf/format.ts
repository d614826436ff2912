import type { Format } from '../format.js';

export const format: Format = {
  hasOpening: (text) => /^##fileformat=VCF|^#CHROM\s+POS\s+ID\s+REF\s|^##(contig|INFO|FORMAT|FILTER)=</im.test(text),
  open: () => import('./open.js'),
  decode: () => import('./decode.js'),
};

import { readResults } from '../../src/results/read-results.js';
import { pCells } from '../../src/results/table.js';

export const FORMATS = ['tsv', 'csv', 'jsonl', 'parquet', 'arrow'];

const typed = (type, names) => names.split(' ').map((name) => ({ name, type }));

export const COLUMNS = {
  results: [
    ...typed('text', 'set trait chrom'),
    ...typed('integer', 'start end n n_variants n_selected'),
    ...typed('p', 'p_dc'),
    ...typed('real', 'mlog10p_dc'),
    ...typed('p', 'p_t1'),
    ...typed('text', 'lead_variant status'),
  ],
  splits: [...typed('text', 'set trait'), ...typed('integer', 'split'), ...typed('p', 'p_t1')],
  variants: [...typed('text', 'set trait variant'), ...typed('real', 'z')],
};

export const resultRow = (set, logP, trait = 'height') => ({
  set,
  trait,
  chrom: '01',
  start: 100,
  end: 200,
  n: 50,
  n_variants: 7,
  n_selected: 3,
  ...pCells('dc', logP),
  ...pCells('t1', logP / 2),
  lead_variant: 'rs1',
  status: logP === undefined ? 'no variants' : 'ok',
});

export const TRAITS = ['height', 'weight'];

export function setResult(setIndex, traitIndex) {
  const [set, trait] = [`gene${setIndex}`, TRAITS[traitIndex]];
  const logP = -0.25 - 600 * setIndex - traitIndex;
  return {
    setIndex,
    traitIndex,
    row: resultRow(set, logP, trait),
    splits: [1, 2].map((split) => ({ set, trait, split, ...pCells('t1', logP * split) })),
    variants: [{ set, trait, variant: 'Infinity', z: setIndex === 1 ? Number.NEGATIVE_INFINITY : 1.5 }],
    dropped: { constant: setIndex + traitIndex },
  };
}

export const HEADER = {
  version: '0.1.0',
  options: { seed: 3, tests: ['dc'] },
  inputs: [
    { option: 'geno', path: 'a.bed', bytes: 1e9, sha256: 'aa', modified: '2020-01-01T00:00:00.000Z' },
    { option: 'geno', path: 'a.bim', bytes: 10, sha256: 'bb' },
  ],
  columns: COLUMNS,
  traits: TRAITS,
  allVariants: false,
};

export async function readRows(path) {
  const rows = [];
  for await (const row of (await readResults(path)).rows) rows.push(row);
  return rows;
}

// Compiled, never run. Each expected error is a number that the types must not promise.
import * as flow from 'cauchyflow';
import type { Observable } from 'rxjs';

declare function number(value: number): void;
declare const either: boolean;
declare const names: string[];
declare const options: flow.ScanOptions;
const files = { geno: 'cohort.bed', pheno: 'traits.tsv' };

for (const row of (await flow.scan(files)).rows) {
  // @ts-expect-error The status may say why there is none.
  number(row.p_dc);
  if (row.status === 'no variants') continue;
  if (row.status !== 'ok') continue;
  number(row.p_dc + row.mlog10p_dc);
  // @ts-expect-error Not asked for.
  number(row.p_skat);
}

for (const { row } of (await flow.scan({ ...files, tests: ['skat', 'aspu-asymptotic'] })).results) {
  if (row.status !== 'ok') continue;
  number(row.p_skat + row.mlog10p_aspu_asymptotic);
  // @ts-expect-error Not asked for.
  number(row.p_dc);
}

for (const row of (await flow.scan({ ...files, tests: ['cct', either ? 'skat' : 'dc'] })).rows) {
  if (row.status !== 'ok') continue;
  number(row.p_cct);
  // @ts-expect-error Perhaps not asked for.
  number(row.p_skat);
}

for (const row of (await flow.scan({ ...files, tests: ['omni', 'dc', 'aspu'] })).rows) {
  number((row.dc_one_split ?? 0) + (row.draws_aspu ?? 0) + (row.n_filtered ?? 0));
  number(row.omni_variants?.length ?? row.omni_part?.length ?? 0);
  // @ts-expect-error A column of a test that was not asked for.
  number(row.pairs_variants?.length ?? 0);
}

const [byNames] = (await flow.scan({ ...files, tests: names })).rows;
const [byOptions] = (await flow.scan(options)).rows;
const [byChoice] = (await flow.scan({ ...files, tests: either ? ['dc'] : ['skat'] })).rows;
const [byMasks] = (await flow.scan({ ...files, annotations: 'annotations.txt' })).rows;
// @ts-expect-error The tests are not known.
if (byNames.status === 'ok') number(byNames.p_dc);
// @ts-expect-error The tests are not known.
if (byOptions.status === 'ok') number(byOptions.p_dc);
// @ts-expect-error The tests are not known.
if (byChoice.status === 'ok') number(byChoice.p_dc);
// @ts-expect-error Masks have other default tests.
if (byMasks.status === 'ok') number(byMasks.p_dc);

// @ts-expect-error A mistyped option.
await flow.scan({ geno: 'cohort.bed', pheno: 'traits.tsv', hweP: 1e-6 });

declare const tested: Observable<flow.TestedSet>;
const run = await flow.openScan({ ...files, tests: ['skato'] });
const study = await flow.loadStudy(run.source, { pheno: 'traits.tsv', tests: ['burden'] });
const prepared = await flow.prepareScan({ ...files, tests: ['cct'] });
tested.pipe(flow.combineCauchy(run)).subscribe(({ row }) => row.status === 'ok' && number(row.p_skato));
tested.pipe(flow.combineCauchy(study)).subscribe(({ row }) => row.status === 'ok' && number(row.p_burden));
prepared.results().subscribe(({ row }) => row.status === 'ok' && number(row.p_cct));
for (const row of (await flow.combine({ pvalues: 'p.tsv' })).rows) if (row.status === 'ok') number(row.p_cct);

// The names without parameters take any of these, and a row may be made by hand.
export const outcome: flow.ScanOutcome = await flow.scan(files);
export const anyRun: flow.OpenScan = run;
export const anyPrepared: flow.PreparedScan = prepared;
export const anyStudy: flow.Study = study;
export const results: Observable<flow.SetResult> = tested.pipe(flow.combineCauchy(anyStudy));
export const edited: flow.ResultRow = { ...byNames, status: names[0] };
export const named: flow.RowOf<['cct']> = (await flow.scan({ ...files, tests: ['cct', 'dc'] })).rows[0];

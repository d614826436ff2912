import { readFileSync } from 'node:fs';
import { crossValidatedPenalty, positiveDefiniteCorrelation } from '../../dist/src/stats/pdsoft.js';
import { distanceCorrelationWith } from '../../dist/src/stats/screens/distance-correlation.js';
import { dot } from '../../dist/src/stats/screens/elastic-net/columns.js';
import { logCauchyCombination } from '../../dist/src/stats/tails/cauchy.js';
import { publicData } from './public-data.js';
import { splitLaw } from './split-law.js';
import { joinRows, readVariants, unitVector } from './variant-rows.js';

// Zhao and Sun's riboflavin design, which no scan can run: the real trait trains, and a simulated one is tested.

let loaded;

async function readRiboflavin() {
  // Both files list the samples in the same order.
  const lines = readFileSync(publicData('riboflavin', 'pheno.tsv'), 'utf8').trim().split('\n').slice(1);
  return {
    variants: await readVariants(publicData('riboflavin', 'expression.tsv.gz')),
    trait: lines.map((line) => Number(line.split('\t')[1])),
  };
}

const pick = (values, samples) => Float64Array.from(samples, (sample) => values[sample]);

function drawSplit({ variants, trait }, { training, select }, random) {
  const order = random.shuffle([...trait.keys()]);
  const [trainers, samples] = [order.slice(0, training), order.slice(training)];
  const response = pick(trait, trainers);
  const dependence = distanceCorrelationWith(response);
  const selected = variants
    .map((values) => ({ values, strength: dependence(pick(values, trainers)) }))
    .sort((a, b) => b.strength - a.strength)
    .slice(0, select);
  const weights = selected.map(({ values }) => dot(unitVector(pick(values, trainers)), response));
  const rows = selected.map(({ values }) => unitVector(pick(values, samples)));
  const correlation = Float64Array.from(rows.flatMap((row) => rows.map((other) => dot(row, other))));
  const penalty = crossValidatedPenalty(joinRows(rows), select, samples.length, random.uint32());
  return {
    samples,
    rows,
    bySample: splitLaw([{ weights, correlation }]),
    byRothman: splitLaw([{ weights, correlation: positiveDefiniteCorrelation(correlation, select, penalty) }]),
  };
}

function testSplit({ samples, rows, bySample, byRothman }, trait) {
  const values = pick(trait, samples);
  const known = rows.map((row) => dot(row, values));
  const deviation = dot(unitVector(values), values) / Math.sqrt(samples.length - 1);
  const estimated = known.map((score) => score / deviation);
  return { sample: bySample(estimated), known: bySample(known), rothman: byRothman(estimated) };
}

/**
 * Null draws on one set of splits. Each has three p-values: `p_sample` as a scan computes it, `p_known` with the trait's
 * true variance, and `p_rothman` with Rothman's estimate. With `redraw`, every split gets a trait of its own.
 */
export async function drawSimulatedTestHalves(design, random) {
  loaded ??= readRiboflavin();
  const data = await loaded;
  const splits = Array.from({ length: design.splits }, () => drawSplit(data, design, random));
  const nullTrait = () => data.trait.map(() => random.normal());
  return Array.from({ length: design.traits }, () => {
    const shared = nullTrait();
    const tests = splits.map((split) => testSplit(split, design.redraw ? nullTrait() : shared));
    const combined = (name) => Math.exp(logCauchyCombination(tests.flatMap((test) => test[name])));
    return Object.fromEntries(Object.keys(tests[0]).map((name) => [`p_${name}`, combined(name)]));
  });
}

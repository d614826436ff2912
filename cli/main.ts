#!/usr/bin/env node
import { Command } from 'commander';
import { VERSION } from '../src/version.js';
import { exitOnError, exitOnSignals } from './exit.js';
import { addExamples } from './flags.js';
import * as merge from './merge.js';
import * as report from './report.js';
import * as scan from './scan.js';

const program = new Command('cauchyflow')
  .description('Do the variants of a gene or pathway, together, affect a trait?')
  .version(VERSION)
  .exitOverride();

for (const { register } of [scan, merge, report]) register(program);

addExamples(
  program,
  'cauchyflow scan --geno cohort.bed --pheno traits.tsv --genes genes.txt --out genes.tsv',
  'cauchyflow report genes.tsv --out genes.html',
  'cauchyflow scan --help',
);

exitOnSignals();
process.on('uncaughtException', exitOnError);
for (const stream of [process.stdout, process.stderr]) stream.on('error', exitOnError);
await program.parseAsync().catch(exitOnError);

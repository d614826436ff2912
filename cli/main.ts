#!/usr/bin/env node
import { Command } from 'commander';
import { outputError } from '../src/resources/output-error.js';
import { VERSION } from '../src/version.js';
import * as calibrate from './commands/calibrate.js';
import * as combine from './commands/combine.js';
import * as convert from './commands/convert.js';
import * as enrich from './commands/enrich.js';
import * as inspect from './commands/inspect.js';
import * as kinship from './commands/kinship.js';
import * as merge from './commands/merge.js';
import * as report from './commands/report.js';
import * as scan from './commands/scan.js';
import * as simulate from './commands/simulate.js';
import * as workflow from './commands/workflow.js';
import { exitOnError } from './exit.js';
import { addExamples } from './flags/shared-flags.js';
import { relaunchIfLimited } from './relaunch.js';
import { cleanUpAfterSignals } from './signals.js';
import { refuseSlips } from './slips.js';
import { tuneCompiler } from './tune-compiler.js';

const program = new Command('cauchyflow')
  .description('Do the variants of a gene or pathway, together, affect a trait?')
  .version(VERSION)
  .exitOverride();

const COMMANDS = [scan, merge, report, enrich, combine, inspect, convert, kinship, simulate, calibrate, workflow];
for (const { register } of COMMANDS) register(program);
for (const command of program.commands) refuseSlips(command);

addExamples(
  program,
  'cauchyflow scan --geno cohort.bed --pheno traits.tsv --genes genes.txt --out genes.tsv',
  'cauchyflow report genes.tsv --out genes.html',
  'cauchyflow scan --help',
);

process.on('uncaughtException', exitOnError);
process.stdout.on('error', (error) => exitOnError(outputError('standard output', error)));
// Losing the messages, as when their terminal closes, is no reason to lose the results.
process.stderr.on('error', () => {});
if (!relaunchIfLimited()) {
  cleanUpAfterSignals();
  tuneCompiler();
  await program.parseAsync().catch(exitOnError);
}

// node .ci/tally.js CHECKS REPORT...
// Adds up a file of `passed` and `failed` lines and Vitest's JSON reports. Whatever did not pass has failed.
import { existsSync, readFileSync } from 'node:fs';

const [checks, ...reports] = process.argv.slice(2);
const outcomes = readFileSync(checks, 'utf8').trim().split('\n');

function record(outcome, name) {
  outcomes.push(outcome);
  if (outcome !== 'passed') console.log(`${outcome}: ${name}`);
}

for (const path of reports) {
  const files = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).testResults : [];
  if (files.length === 0) record('no tests', path);
  for (const { name, assertionResults } of files) {
    if (assertionResults.length === 0) record('no tests', name);
    for (const { status, fullName } of assertionResults) record(status, `${name}: ${fullName}`);
  }
}

const passed = outcomes.filter((outcome) => outcome === 'passed').length;
console.log(`${passed} passed, ${outcomes.length - passed} failed`);
process.exitCode = passed === outcomes.length ? 0 : 1;

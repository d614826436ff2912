import { spawnSync } from 'node:child_process';
import { COMMAND, ENVIRONMENT, table } from './measure.js';

const RUNS = 21;

function medianMilliseconds(args) {
  const times = Array.from({ length: RUNS }, () => {
    const started = performance.now();
    spawnSync(process.execPath, args, { env: ENVIRONMENT });
    return performance.now() - started;
  });
  return times.sort((a, b) => a - b)[RUNS >> 1].toFixed(0);
}

export function run() {
  const row = table('Command', `Wall (ms), median of ${RUNS}`);
  row('`node -e 0`', medianMilliseconds(['-e', '0']));
  row('`cauchyflow --help`', medianMilliseconds([COMMAND, '--help']));
}

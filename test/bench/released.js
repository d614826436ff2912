import { execSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { inRepository, once } from './measure.js';

/** Release 0.1.0. */
export const RELEASE = '9f556a4';

/** Builds the release from this repository's history, and gives its command. Undefined, with a note, if that fails. */
export async function buildRelease(folder) {
  const cwd = join(folder, RELEASE);
  try {
    await once(folder, RELEASE, () => {
      mkdirSync(cwd, { recursive: true });
      const input = execSync(`git archive ${RELEASE}`, { cwd: inRepository(''), maxBuffer: 2 ** 28, stdio: 'pipe' });
      execSync('tar -x', { cwd, input });
      execSync('npm ci --include=dev --ignore-scripts && npm run build', { cwd, stdio: 'pipe' });
    });
    return join(cwd, 'dist/cli/main.js');
  } catch (error) {
    console.log(`${RELEASE} could not be built, so nothing is compared with it. --release FILE names its main.js.`);
    console.log(error.message);
  }
}

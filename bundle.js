// Bundles the command and the worker over what tsc wrote for them. Loading some hundreds of modules one by one would take
// longer than a small scan. The library stays as tsc wrote it, and shares its user's RxJS.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const PARTS = 'dist/parts';
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

rmSync(PARTS, { recursive: true, force: true });
await build({
  entryPoints: ['cli/main.ts', 'src/engine/run/worker.ts'],
  outbase: '.',
  outdir: 'dist',
  chunkNames: 'parts/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // RxJS's ES modules, from which the unused operators can be dropped.
  alias: { rxjs: './node_modules/rxjs/dist/esm/index.js' },
  external: Object.keys(dependencies).filter((name) => name !== 'rxjs'),
  logLevel: 'warning',
});
const licences = ['rxjs', 'tslib'].map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE.txt`)}`);
writeFileSync(`${PARTS}/LICENSES.txt`, licences.join('\n\n'));

import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { isDeepStrictEqual } from 'node:util';
import { gzipSync } from 'node:zlib';
import { VERSION } from '../version.js';
import type { ReportData, TraitResults } from './report-data.js';

const readAsset = (name: string): Promise<string> =>
  readFile(createRequire(import.meta.url).resolve(`#report/${name}`), 'utf8');

/** Traits mostly share their sets' names and places, which lie too far apart for gzip to notice. */
function withoutShared(trait: TraitResults, first: TraitResults): Partial<TraitResults> {
  const keys = Object.keys(trait) as (keyof TraitResults)[];
  return Object.fromEntries(
    keys.flatMap((key) => (isDeepStrictEqual(trait[key], first[key]) ? [] : [[key, trait[key]]])),
  );
}

/** The whole page. Users' text is only in the base64 data, and the page's policy lets it load nothing. */
export async function renderPage(data: ReportData): Promise<string> {
  const [script, style] = await Promise.all([readAsset('main.js'), readAsset('style.css')]);
  const [first, ...later] = data.traits;
  const packed = gzipSync(
    JSON.stringify({ ...data, traits: [first, ...later.map((trait) => withoutShared(trait, first))] }),
  );
  const scriptHash = createHash('sha256').update(script).digest('base64');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="cauchyflow ${VERSION}">
<title>cauchyflow report</title>
<style>${style}</style>
</head>
<body>
<p class="waiting">This report needs JavaScript. If nothing appears, save the file and open it in a browser.</p>
<script id="data" type="application/gzip">${packed.toString('base64')}</script>
<script>${script}</script>
</body>
</html>
`;
}

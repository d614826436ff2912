import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { decompress } from '../../src/tables/bytes.ts';
import { decodeText, readLines } from '../../src/tables/lines.ts';
import { bgzipBlocks, fileSaver, zstdFrame } from './saved-files.ts';

const save = fileSaver();
const LINES = ['IID\tsite', 's1\tZürich', '', 's2\tŠkoda €'];
const TEXT = `${LINES.join('\n')}\n`;

async function linesOf(path) {
  const lines = [];
  for await (const batch of readLines(path)) lines.push(...batch);
  return lines;
}

async function textOf(pieces, lineBytes?) {
  let text = '';
  for await (const block of decodeText(decompress(Readable.from(pieces), 'pipe'), 'pipe', lineBytes)) text += block;
  return text;
}

const FORMS = {
  plain: Buffer.from(TEXT),
  'no last line end': Buffer.from(TEXT.trimEnd()),
  CRLF: Buffer.from(TEXT.replaceAll('\n', '\r\n')),
  CR: Buffer.from(TEXT.replaceAll('\n', '\r')),
  'byte-order mark': Buffer.from(`\ufeff${TEXT}`),
  'decomposed accents': Buffer.from(TEXT.normalize('NFD')),
  'Windows-1252': iconv.encode(TEXT, 'windows-1252'),
  ...Object.fromEntries(
    ['utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'].flatMap((name) =>
      [true, false].map((addBOM) => [`${name}, mark ${addBOM}`, iconv.encode(TEXT, name, { addBOM })]),
    ),
  ),
  gzip: gzipSync(TEXT),
  'gzip with padding': Buffer.concat([gzipSync(TEXT), Buffer.alloc(40)]),
  'two gzip members': Buffer.concat([gzipSync(TEXT.slice(0, 5)), gzipSync(TEXT.slice(5))]),
  bgzip: Buffer.concat(bgzipBlocks([TEXT.slice(0, 5), TEXT.slice(5)])),
  zstd: zstdFrame(TEXT),
  'two zstd frames': Buffer.concat([zstdFrame(TEXT.slice(0, 12)), zstdFrame(TEXT.slice(12))]),
};

describe('every way to save a text gives its lines', () => {
  test.each(Object.keys(FORMS))('%s', async (form) => {
    expect(await linesOf(save(FORMS[form]))).toEqual(LINES);
  });

  test('wherever a pipe breaks its blocks', async () => {
    const property = fc.asyncProperty(
      fc.constantFrom(...Object.values(FORMS)),
      fc.integer({ min: 1, max: 30 }),
      async (bytes, size) => {
        const pieces = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
          bytes.subarray(at * size, (at + 1) * size),
        );
        expect(await textOf(pieces)).toBe(TEXT);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

test('an empty file has no lines', async () => {
  expect(await linesOf(save(''))).toEqual([]);
});

test.each(['gzip', 'bgzip', 'zstd'])('a %s file that is cut anywhere says where', async (form) => {
  for (let length = 4; length < FORMS[form].length; length++) {
    await expect(textOf([FORMS[form].subarray(0, length)]), `${length} bytes`).rejects.toThrow(
      /cut off or damaged near byte \d+/,
    );
  }
});

test('a long bgzip file without its closing block is refused before any line', async () => {
  const blocks = bgzipBlocks(Array(2000).fill(TEXT)).slice(0, -1);
  await expect(readLines(save(Buffer.concat(blocks))).next()).rejects.toThrow(/closing block is missing/);
});

test('gzip data after a zeroed stretch is not taken for padding', async () => {
  const bytes = Buffer.concat([gzipSync(TEXT), Buffer.alloc(16), gzipSync(TEXT)]);
  await expect(linesOf(save(bytes))).rejects.toThrow(/damaged/);
});

test('what is no text file gets its cause', async () => {
  await expect(linesOf(`${save('')}.absent`)).rejects.toThrow(/\.absent: there is no such file/);
  await expect(linesOf(import.meta.dirname)).rejects.toThrow(/this is a folder/);
  await expect(linesOf(save(Buffer.from([0x6c, 0x1b, 1, 0])))).rejects.toThrow(/not text.*byte 3 is zero/);
  await expect(linesOf(save('BZh91AY&SYxxxx'))).rejects.toThrow(/bzip2 files are not read/);
  await expect(linesOf(save(Buffer.from(`28b52ffd00f8${'00'.repeat(20)}`, 'hex')))).rejects.toThrow(
    /window above the limit/,
  );
});

test('a line past the limit is refused without reading on', async () => {
  function* endless() {
    yield Buffer.from('short\n');
    for (;;) yield Buffer.alloc(100, 'x');
  }
  const error = await textOf(endless(), 1000).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(/line at byte 6 is longer than the limit of 1000/);
});

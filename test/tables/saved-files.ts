import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateRawSync } from 'node:zlib';
import { scratchFolder } from '../shared-data.ts';

/** Gives `save(content, name?)`, which writes a new file and returns its path. Call it outside any test. */
export function fileSaver() {
  const folder = scratchFolder();
  let count = 0;
  return (content, name = 'table.txt') => {
    const path = join(folder, `${count++}-${name}`);
    writeFileSync(path, content);
    return path;
  };
}

export const asText = (rows, separator = '\t') => rows.map((cells) => `${cells.join(separator)}\n`).join('');

export function recordingLog() {
  const log = {
    infos: [],
    warnings: [],
    info: (text) => log.infos.push(text),
    warn: (text) => log.warnings.push(text),
  };
  return log;
}

/** Little-endian fields, each `[bytes, value]`. */
function fields(...list) {
  return Buffer.concat(
    list.map(([size, value]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      return bytes;
    }),
  );
}

/** A block for each part, and the closing block. */
export function bgzipBlocks(parts) {
  return [...parts, ''].map((part) => {
    const packed = deflateRawSync(part);
    const head = Buffer.from('1f8b08040000000000ff060042430200', 'hex');
    return Buffer.concat([
      head,
      fields([2, packed.length + 25]),
      packed,
      fields([4, crc32(part)], [4, Buffer.byteLength(part)]),
    ]);
  });
}

/** A frame of one stored block (RFC 8878). */
export function zstdFrame(text) {
  const body = Buffer.from(text);
  return Buffer.concat([Buffer.from('28b52ffd0058', 'hex'), fields([3, 8 * body.length + 1]), body]);
}

function zip(files) {
  const entries = [];
  const directory = [];
  let offset = 0;
  for (const [name, text] of Object.entries(files)) {
    const body = Buffer.from(text);
    const common = fields(
      [2, 20],
      [4, 0],
      [4, 0],
      [4, crc32(body)],
      [4, body.length],
      [4, body.length],
      [4, name.length],
    );
    entries.push(Buffer.concat([fields([4, 0x04034b50]), common, Buffer.from(name), body]));
    directory.push(
      Buffer.concat([fields([4, 0x02014b50], [2, 20]), common, fields([6, 0], [4, 0], [4, offset]), Buffer.from(name)]),
    );
    offset += entries.at(-1).length;
  }
  const size = Buffer.concat(directory).length;
  const end = fields([4, 0x06054b50], [4, 0], [2, entries.length], [2, entries.length], [4, size], [4, offset], [2, 0]);
  return Buffer.concat([...entries, ...directory, end]);
}

/** An xlsx workbook with a sheet for each list of rows. */
export function workbook(...sheets) {
  const relations = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
  const cell = (value, place) =>
    typeof value === 'number'
      ? `<c r="${place}"><v>${value}</v></c>`
      : `<c r="${place}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const row = (cells, at) =>
    `<row r="${at + 1}">${cells.map((value, column) => cell(value, String.fromCharCode(65 + column) + (at + 1))).join('')}</row>`;
  const each = (write) => sheets.map((_, at) => write(at + 1)).join('');
  return zip({
    'xl/workbook.xml': `<workbook ${main} xmlns:r="${relations}"><sheets>${each((n) => `<sheet name="S${n}" sheetId="${n}" r:id="r${n}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((n) => `<Relationship Id="r${n}" Type="${relations}/worksheet" Target="worksheets/sheet${n}.xml"/>`)}</Relationships>`,
    ...Object.fromEntries(
      sheets.map((rows, at) => [
        `xl/worksheets/sheet${at + 1}.xml`,
        `<worksheet ${main}><sheetData>${rows.map(row).join('')}</sheetData></worksheet>`,
      ]),
    ),
  });
}

import { ensure } from '../columns/column-file.js';

const [STOP, TRUE, FALSE, BYTE, I64, DOUBLE, BINARY, LIST, STRUCT] = [0, 1, 2, 3, 6, 7, 8, 9, 12];
const DEEPEST = 32;

/**
 * The length of the Thrift compact struct that starts `bytes`, or undefined if it runs past them. hyparquet allocates
 * whatever a list's length asks for, so it gets only structs that this has walked.
 */
export function measureStruct(bytes: Uint8Array): number | undefined {
  let at = 0;
  const readVarint = (): number => {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = bytes[at++];
      value += (byte & 127) * scale;
      if (!(byte & 128)) return value;
    }
  };
  const skipList = (depth: number): void => {
    const header = bytes[at++];
    const type = (header & 15) <= FALSE ? BYTE : header & 15;
    const length = header >> 4 === 15 ? readVarint() : header >> 4;
    for (let item = 0; item < length && at <= bytes.length; item++) skip(type, depth + 1);
  };
  const skipStruct = (depth: number): void => {
    for (let header = bytes[at++]; (header & 15) !== STOP; header = bytes[at++]) {
      if (header >> 4 === 0) readVarint();
      skip(header & 15, depth + 1);
    }
  };
  const skip = (type: number, depth: number): void => {
    ensure(depth < DEEPEST, 'its fields are nested too deeply');
    if (type === STRUCT) skipStruct(depth);
    else if (type === LIST) skipList(depth);
    else if (type === BINARY) at = readVarint() + at;
    else if (type === DOUBLE) at += 8;
    else if (type === BYTE) at += 1;
    else if (type > BYTE && type <= I64) readVarint();
    else ensure(type === TRUE || type === FALSE, `a field has the unknown type ${type}`);
  };
  skipStruct(0);
  return at <= bytes.length ? at : undefined;
}

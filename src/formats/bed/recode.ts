const HIGH_BITS = 0xaaaaaaaa | 0;
const LOW_BITS = 0x55555555;

const loose = new Int32Array(1);

/** Widening the bytes around the aligned words keeps the hot loop to one array type. */
function recodeLoose(bytes: Uint8Array, from: number, to: number, ofWords: (words: Int32Array) => void): void {
  for (let at = from; at < to; at++) {
    loose[0] = bytes[at];
    ofWords(loose);
    bytes[at] = loose[0];
  }
}

function recode(bytes: Uint8Array, ofWords: (words: Int32Array) => void): void {
  const lead = Math.min(bytes.length, -bytes.byteOffset & 3);
  const count = Math.floor((bytes.length - lead) / 4);
  recodeLoose(bytes, 0, lead, ofWords);
  if (count > 0) ofWords(new Int32Array(bytes.buffer, bytes.byteOffset + lead, count));
  recodeLoose(bytes, lead + 4 * count, bytes.length, ofWords);
}

function wordsToCalls(words: Int32Array): void {
  // Read once, the constants stay in registers.
  const low = LOW_BITS | 0;
  const high = HIGH_BITS | 0;
  for (let at = 0, end = words.length; at < end; at++) {
    const word = words[at];
    words[at] = word ^ ((word >> 1) & low) ^ high;
  }
}

function wordsToBed(words: Int32Array): void {
  for (let at = 0; at < words.length; at++) {
    const word = words[at] ^ HIGH_BITS;
    words[at] = word ^ ((word >>> 1) & LOW_BITS);
  }
}

/** In place. A bed's codes 0, 1, 2 and 3 mean two copies of the first allele, missing, one copy and none. */
export function bedToCalls(bytes: Uint8Array): void {
  recode(bytes, wordsToCalls);
}

/** The inverse of `bedToCalls`. */
export function callsToBed(bytes: Uint8Array): void {
  recode(bytes, wordsToBed);
}

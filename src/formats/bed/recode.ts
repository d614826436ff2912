const HIGH_BITS = 0xaaaaaaaa | 0;
const LOW_BITS = 0x55555555;

/** Splits bytes into whole aligned words and the loose bytes before and after them. */
function split(bytes: Uint8Array): (Uint8Array | Int32Array)[] {
  const lead = -bytes.byteOffset & 3;
  if (bytes.length < lead + 4) return [bytes];
  const words = new Int32Array(bytes.buffer, bytes.byteOffset + lead, Math.floor((bytes.length - lead) / 4));
  return [bytes.subarray(0, lead), words, bytes.subarray(lead + words.byteLength)];
}

function recode(bytes: Uint8Array, ofWords: (words: Int32Array) => void): void {
  for (const part of split(bytes)) {
    if (part instanceof Int32Array) {
      ofWords(part);
    } else if (part.length > 0) {
      // Widening the loose bytes keeps the hot loop to one array type.
      const widened = Int32Array.from(part);
      ofWords(widened);
      part.set(widened);
    }
  }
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

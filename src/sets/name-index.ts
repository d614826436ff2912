import { firstSlot, HASH_START, hashStep, hashText } from '../tables/text-hash.js';
import { withRoom } from './growing.js';

/** One character per UTF-8 byte. */
function asBytes(name: string): string {
  for (let at = 0; at < name.length; at++) if (name.charCodeAt(at) > 127) return Buffer.from(name).toString('latin1');
  return name;
}

/**
 * Numbers distinct names from 0. It takes about 15 bytes a name beside the text, where a `Map` takes 80 and stops at
 * 16 million.
 */
export class NameIndex {
  size = 0;
  private text = new Uint8Array(1024);
  /** Name `id` is `text[starts[id] … starts[id + 1]]`. */
  private starts = new Uint32Array(64);
  /** Open addressing: `id + 1`, or 0 for a free slot. */
  private slots = new Int32Array(128);

  /** The name's number, or -1. */
  find(name: string): number {
    return this.slots[this.slotOf(asBytes(name))] - 1;
  }

  /** The name's number, which is new if the name is. */
  add(name: string): number {
    const bytes = asBytes(name);
    const slot = this.slotOf(bytes);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    const start = this.starts[this.size];
    this.text = withRoom(this.text, start + bytes.length);
    for (let at = 0; at < bytes.length; at++) this.text[start + at] = bytes.charCodeAt(at);
    this.starts = withRoom(this.starts, this.size + 2);
    this.starts[++this.size] = start + bytes.length;
    this.slots[slot] = this.size;
    if (this.size > 0.65 * this.slots.length) this.rehash();
    return this.size - 1;
  }

  nameOf(id: number): string {
    return Buffer.from(this.text.subarray(this.starts[id], this.starts[id + 1])).toString();
  }

  /** The slot that holds these bytes, or the free one where they belong. */
  private slotOf(bytes: string): number {
    const { slots, starts, text } = this;
    for (let slot = firstSlot(hashText(bytes), slots); ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] === 0) return slot;
      const start = starts[slots[slot] - 1];
      if (starts[slots[slot]] - start !== bytes.length) continue;
      let at = bytes.length - 1;
      while (at >= 0 && text[start + at] === bytes.charCodeAt(at)) at--;
      if (at < 0) return slot;
    }
  }

  private rehash(): void {
    const slots = new Int32Array(2 * this.slots.length);
    this.slots = slots;
    for (let id = 0; id < this.size; id++) {
      let hash = HASH_START;
      for (let at = this.starts[id]; at < this.starts[id + 1]; at++) hash = hashStep(hash, this.text[at]);
      let slot = firstSlot(hash, slots);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = id + 1;
    }
  }
}

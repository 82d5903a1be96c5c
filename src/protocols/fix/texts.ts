import { textOf } from "./strings.js";
import { NONE, Table } from "./table.js";

/** Stands for a text in a Texts. Equal texts have one number, and an absent one is NONE. */
export type Text = number;

/** Numbers the ids and values of a session's orders, straight from a message's bytes, so that none need be a string. */
export class Texts {
  private bytes = Buffer.alloc(1024);
  /** Each text ends where the next starts. */
  private readonly ends = new Table(1);
  /** An open-addressed table of pairs: a hash, and its text. With the hash there, a new id costs one cache miss. */
  private slots = new Int32Array(64);

  /** The number of bytes[start..end]. */
  numberAt(bytes: Buffer, start: number, end: number): Text {
    // FNV-1a, with its well-mixed high bits folded into the low ones, which choose the slot.
    let hash = 0x811c9dc5 | 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ (bytes[at] as number), 0x01000193);
    hash ^= hash >>> 15;
    const { slots } = this;
    const mask = slots.length - 2;
    for (let slot = hash & mask; ; slot = (slot + 2) & mask) {
      const text = slots[slot + 1] as Text;
      if (text === NONE) return this.add(slot, hash, bytes, start, end);
      if (slots[slot] === hash && this.equals(text, bytes, start, end)) return text;
    }
  }

  numberOf(text: string): Text {
    const bytes = Buffer.from(text);
    return this.numberAt(bytes, 0, bytes.length);
  }

  read(text: Text): string | undefined {
    return text === NONE ? undefined : textOf(this.bytes, this.ends.get(text - 1, 0), this.ends.get(text, 0));
  }

  lengthOf(text: Text): number {
    return this.ends.get(text, 0) - this.ends.get(text - 1, 0);
  }

  private equals(text: Text, bytes: Buffer, start: number, end: number): boolean {
    const shift = this.ends.get(text - 1, 0) - start;
    if (this.ends.get(text, 0) !== end + shift) return false;
    for (let at = start; at < end; at++) if (this.bytes[at + shift] !== bytes[at]) return false;
    return true;
  }

  private add(slot: number, hash: number, bytes: Buffer, start: number, end: number): Text {
    const text = this.ends.add();
    const shift = this.ends.get(text - 1, 0) - start;
    if (end + shift > this.bytes.length) {
      const old = this.bytes;
      this.bytes = Buffer.alloc(2 * (end + shift));
      this.bytes.set(old);
    }
    for (let at = start; at < end; at++) this.bytes[at + shift] = bytes[at] as number;
    this.ends.set(text, 0, end + shift);
    this.slots[slot] = hash;
    this.slots[slot + 1] = text;
    if (3 * text > this.slots.length) this.grow();
    return text;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === NONE) continue;
      let slot = (old[from] as number) & mask;
      while (slots[slot + 1] !== NONE) slot = (slot + 2) & mask;
      slots[slot] = old[from] as number;
      slots[slot + 1] = old[from + 1] as number;
    }
    this.slots = slots;
  }
}

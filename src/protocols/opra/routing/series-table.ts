import type { SeriesKey } from "../series.js";

const KEY_WORDS = 3;
const FIRST_SLOTS = 256;
/** A strike is stored first, with this bit flipped, so that 0 marks a free slot. No strike is the lowest integer. */
const USED = 1 << 31;

/** A hash table from series to a few 32-bit words, in one typed array: open addressing, at most 5/8 full. */
export class SeriesTable {
  /** Read it afresh after `add`, which may replace it. */
  words: Int32Array;
  size = 0;
  private readonly width: number;
  private slots = FIRST_SLOTS;

  constructor(valueWords: number) {
    this.width = KEY_WORDS + valueWords;
    this.words = new Int32Array(this.slots * this.width);
  }

  /** Where the series' words are. A new series starts with zeros. */
  add(key: SeriesKey): number {
    const at = this.probe(key.root, key.contract, key.strike);
    return (this.isFree(at) ? this.insert(key, at) : at) + KEY_WORDS;
  }

  /** Sets `key` to each series in turn. */
  forEach(key: SeriesKey, visit: (at: number) => void): void {
    const { words, width } = this;
    for (let at = 0; at < words.length; at += width) {
      if (this.isFree(at)) continue;
      key.strike = (words[at] as number) ^ USED;
      key.contract = words[at + 1] as number;
      key.root = words[at + 2] as number;
      visit(at + KEY_WORDS);
    }
  }

  private grow(): void {
    const { words: old, width } = this;
    this.slots *= 2;
    const words = new Int32Array(this.slots * width);
    this.words = words;
    for (let from = 0; from < old.length; from += width) {
      if (old[from] === 0) continue;
      const to = this.probe(old[from + 2] as number, old[from + 1] as number, (old[from] as number) ^ USED);
      for (let word = 0; word < width; word++) words[to + word] = old[from + word] as number;
    }
  }

  private insert(key: SeriesKey, free: number): number {
    let at = free;
    if (++this.size * 8 > this.slots * 5) {
      this.grow();
      at = this.probe(key.root, key.contract, key.strike);
    }
    this.words[at] = key.strike ^ USED;
    this.words[at + 1] = key.contract;
    this.words[at + 2] = key.root;
    return at;
  }

  private isFree(at: number): boolean {
    return this.words[at] === 0;
  }

  /** The slot that holds the series, or the free one where it would go. */
  private probe(root: number, contract: number, strike: number): number {
    const { words, width } = this;
    const mask = this.slots - 1;
    const stored = strike ^ USED;
    let hash = Math.imul(root, 0x9e3779b1) ^ Math.imul(contract, 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 15) ^ strike, 0xc2b2ae35);
    for (let slot = (hash ^ (hash >>> 16)) & mask; ; slot = (slot + 1) & mask) {
      const at = slot * width;
      const first = words[at];
      if (first === 0 || (first === stored && words[at + 1] === contract && words[at + 2] === root)) return at;
    }
  }
}

import { decimal } from "../../base/decimal.js";
import { counted } from "../../base/words.js";

export const DEPTH = 10;
export const ENTRY_SIZE = 24;
/** UpdateAction. */
export const [NEW, CHANGE, DELETE, CLEAR] = [0, 1, 2, 74];
/** A level's words: its quantity's two halves, its price and its number of orders, in the order of the wire. */
const WORDS = 4;
const PRICE = 2;

export const ACTION_NAMES: Readonly<Record<number, string>> = {
  [NEW]: "new",
  [CHANGE]: "change",
  [DELETE]: "delete",
  [CLEAR]: "clear",
};

export interface Level {
  price: string;
  quantity: string;
  orders: number;
}

/** A security's ten best price levels on each side (section 5 of the OMD-C specification). */
export class AggregateBook {
  /** Set by a New that pushed the tenth level out, and left for the caller to clear. */
  pushedOut = false;
  private readonly words = new Int32Array(2 * DEPTH * WORDS);
  private readonly depths = [0, 0];

  /** Applies the entry at `at`. If it cannot apply, changes nothing and says why. */
  apply(view: DataView, at: number): string | undefined {
    const action = view.getUint8(at + 19);
    if (action === CLEAR) {
      this.depths.fill(0);
      return undefined;
    }
    const { words } = this;
    const side = view.getUint16(at + 16, true);
    const level = view.getUint8(at + 18);
    const price = view.getInt32(at + 8, true);
    const depth = this.depths[side];
    if (depth === undefined || action > DELETE) return `side ${side} with UpdateAction ${action} means nothing`;
    const slot = (side * DEPTH + level - 1) * WORDS;
    const end = (side * DEPTH + depth) * WORDS;
    if (level < 1 || level > (action === NEW ? Math.min(DEPTH, depth + 1) : depth)) {
      return `${describeEntry(action, side, level, price)}, but that side has ${counted(depth, "level")}`;
    }
    if (action === NEW) {
      const better = side === 0 ? 1 : -1;
      const afterBetter = level === 1 || better * ((words[slot - WORDS + PRICE] as number) - price) > 0;
      const beforeWorse = level > depth || better * (price - (words[slot + PRICE] as number)) > 0;
      if (!afterBetter || !beforeWorse)
        return `${describeEntry(action, side, level, price)}, which is out of price order`;
      // The level that falls off the bottom is deleted implicitly.
      if (depth === DEPTH) this.pushedOut = true;
      else this.depths[side] = depth + 1;
      words.copyWithin(slot + WORDS, slot, depth === DEPTH ? end - WORDS : end);
    } else if (words[slot + PRICE] !== price) {
      return `${describeEntry(action, side, level, price)}, but that level is at ${decimal(words[slot + PRICE] as number, 3)}`;
    }
    if (action === DELETE) {
      words.copyWithin(slot, slot + WORDS, end);
      this.depths[side] = depth - 1;
    } else {
      for (let word = 0; word < WORDS; word++) words[slot + word] = view.getInt32(at + 4 * word, true);
    }
    return undefined;
  }

  /** Best price first. Side 0 is the bids. */
  levels(side: 0 | 1): Level[] {
    return Array.from({ length: this.depths[side] as number }, (_, index) => {
      const [low = 0, high = 0, price = 0, orders = 0] = this.words.subarray((side * DEPTH + index) * WORDS);
      return {
        price: decimal(price, 3),
        quantity: String((BigInt(high >>> 0) << 32n) | BigInt(low >>> 0)),
        orders: orders >>> 0,
      };
    });
  }
}

function describeEntry(action: number, side: number, level: number, price: number): string {
  return `${ACTION_NAMES[action]} of ${side === 0 ? "bid" : "offer"} level ${level} at ${decimal(price, 3)}`;
}

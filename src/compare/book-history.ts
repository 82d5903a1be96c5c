import type { Evidence } from "../base/place.js";
import { ACTION_NAMES, DEPTH } from "../protocols/mmdh/aggregate-book.js";
import { BOOK_UPDATE, REFRESH_RESPONSE } from "../protocols/mmdh/layouts.js";
import type { Message } from "../protocols/protocol.js";
import { placeOfMessage } from "./model.js";
import { exact, plain } from "./notation.js";

export interface Departure {
  how: "implicit" | "delete" | "clear" | "refresh";
  internalSeqNum: number;
  place: Evidence;
}

interface Side {
  /** Best first. */
  prices: string[];
  gone: Map<string, Departure>;
}

type Entry = { price: string; side: number; priceLevel: number; updateAction: number };

/** Remembers how each price last left some securities' aggregate books. It explains differences, and decides none. */
export class BookHistory {
  private readonly sides = new Map<number, [Side, Side]>();
  private readonly latest = new Map<number, Evidence>();

  constructor(securities: Iterable<number>) {
    const side = (): Side => ({ prices: [], gone: new Map() });
    for (const security of securities) this.sides.set(security, [side(), side()]);
  }

  take(message: Message): void {
    const security = Number(message.securityCode);
    const leave = (side: Side, from: number, count: number, how: Departure["how"]): void => {
      for (const price of side.prices.splice(from, count))
        side.gone.set(price, { how, internalSeqNum: Number(message.internalSeqNum), place: placeOfMessage(message) });
    };
    if (message.msgType === REFRESH_RESPONSE)
      for (const side of [...this.sides.values()].flat()) leave(side, 0, DEPTH, "refresh");
    const sides = this.sides.get(security);
    if (!sides || message.msgType !== BOOK_UPDATE) return;
    this.latest.set(security, placeOfMessage(message));
    for (const { price, side: number, priceLevel, updateAction } of message.entries as Entry[]) {
      const [side, action] = [sides[number], ACTION_NAMES[updateAction]];
      if (action === "clear") for (const each of sides) leave(each, 0, DEPTH, "clear");
      else if (side && action === "delete") leave(side, priceLevel - 1, 1, "delete");
      else if (side && action === "new") {
        const key = plain(exact(price) ?? { digits: 0n, exponent: 0 });
        // A new session builds the book again with no Clear.
        side.prices = side.prices.filter((other) => other !== key);
        side.prices.splice(priceLevel - 1, 0, key);
        side.gone.delete(key);
        leave(side, DEPTH, 1, "implicit");
      }
    }
  }

  /** `price` is in its plain form. */
  departure(security: number, side: number, price: string): Departure | undefined {
    return this.sides.get(security)?.[side]?.gone.get(price);
  }

  lastUpdate(security: number): Evidence | undefined {
    return this.latest.get(security);
  }
}

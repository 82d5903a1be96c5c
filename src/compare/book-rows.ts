import { sameName } from "../base/words.js";
import * as words from "./columns.js";
import { columnsOf, countFound } from "./columns.js";
import type { Cell, Export, Unmatched } from "./model.js";
import { isBlank } from "./values.js";

/** Reads the handler's books: a row for each level, a row with both sides of a level, or a JSON object for each book. */

const ENTRY = {
  level: words.LEVEL,
  price: words.PRICE,
  quantity: words.QUANTITY,
  orders: words.ORDERS,
  orderId: ["order id"],
  brokerId: ["broker id", "broker"],
  spread: ["spread"],
  brokerIds: ["broker ids", "broker queue"],
};
const ofSide = (sides: readonly string[]) => {
  const both = (tails: readonly string[]): string[] => sides.flatMap((side) => tails.map((tail) => `${side} ${tail}`));
  return { price: both([...words.PRICE, ""]), quantity: both(words.QUANTITY), orders: both(words.ORDERS) };
};
const LADDER = [ofSide(["bid", "buy"]), ofSide(["offer", "ask", "sell"])];
const BOOK = {
  security: [...words.SECURITY, "symbol"],
  at: [...words.INTERNAL_SEQ, ...words.SEQ, "at"],
  side: ["side", "bid/ask", "bid/offer", "buy/sell"],
  bids: ["bids"],
  offers: ["offers", "asks"],
  oddLots: ["odd lots"],
  brokers: ["brokers"],
};
const OF_MESSAGES = {
  type: ["msg type", "message type", "msg name"],
  action: words.ACTION,
  status: ["status", "ord status", "order status"],
};

export type Part = "levels" | "oddLots" | "brokers";
export type Entry = { line: number } & Partial<Record<keyof typeof ENTRY, Cell>>;

export interface TheirBooks {
  security: number;
  at: number | undefined;
  line: number;
  /** The bids and the offers of each part that the export gives for it. */
  parts: Partial<Record<Part, [Entry[], Entry[]]>>;
}

export function fitOfBooks(headers: readonly string[]): number {
  const [book, entry] = [columnsOf(headers, BOOK), columnsOf(headers, ENTRY)];
  const ladder = LADDER.map((names) => columnsOf(headers, names));
  const flat =
    (book.side >= 0 && (entry.price >= 0 || entry.brokerIds >= 0)) || ladder.every(({ price }) => price >= 0);
  // With a number on each row and no level, they are messages: odd lots, broker queues or quotes.
  const shaped = (flat && (book.at < 0 || entry.level >= 0)) || book.bids >= 0 || book.offers >= 0;
  if (book.security < 0 || !shaped || countFound(columnsOf(headers, OF_MESSAGES)) > 0) return 0;
  return [book, entry, ...ladder].reduce((sum, columns) => sum + countFound(columns), 0);
}

export function readTheirBooks({ headers, rows, notation }: Export): {
  books: TheirBooks[];
  unmatched: Unmatched[];
  used: Set<string>;
} {
  const [book, own] = [columnsOf(headers, BOOK), columnsOf(headers, ENTRY)];
  const ladder = LADDER.map((names) => ({ ...columnsOf(headers, names), level: own.level }));
  const books = new Map<string, TheirBooks>();
  const unmatched: Unmatched[] = [];
  const used = new Set<string>();
  for (const { line, cells } of rows) {
    const cell = (index: number): Cell | undefined => {
      if (cells[index] !== undefined) used.add(headers[index] as string);
      return cells[index];
    };
    const pick = (columns: Readonly<Record<string, number>>, read = cell): Entry => ({
      line,
      ...Object.fromEntries(Object.entries(columns).map(([key, index]) => [key, read(index)])),
    });
    const security = notation.integer(String(cell(book.security)).replace(/\.HK$/i, ""));
    const at = notation.integer(cell(book.at));
    if (security === undefined || (at === undefined && !isBlank(cell(book.at)))) {
      unmatched.push({
        line,
        why: `its ${security === undefined ? "security code" : "InternalSeqNum"} is not a number`,
      });
      continue;
    }
    const theirs = books.get(`${security} ${at}`) ?? { security, at, line, parts: {} };
    books.set(`${security} ${at}`, theirs);
    const sidesOf = (part: Part): [Entry[], Entry[]] => (theirs.parts[part] ??= [[], []]);
    const add = (part: Part, side: number, entry: Entry): void => {
      const empty = [entry.price, entry.quantity, entry.orderId, entry.spread, entry.brokerIds].every(
        // Handlers pad a short book with blank or zero levels.
        (value) => isBlank(value) || (part === "levels" && notation.integer(value) === 0),
      );
      const list = sidesOf(part)[side];
      if (!empty) list?.push(entry);
    };
    const addLists = (part: Part, lists: readonly (Cell | undefined)[]): void => {
      sidesOf(part);
      for (const [side, list] of lists.entries()) {
        if (!Array.isArray(list) && !isBlank(list)) unmatched.push({ line, why: "a side of its book is not a list" });
        for (const each of Array.isArray(list) ? list : []) {
          const values = Object.values(each ?? {}) as Cell[];
          const columns = Array.isArray(each)
            ? { price: 0, quantity: 1, orders: 2 }
            : columnsOf(Object.keys(each ?? {}), ENTRY);
          add(
            part,
            side,
            pick(columns, (index) => values[index]),
          );
        }
      }
    };
    if (cells[book.bids] !== undefined || cells[book.offers] !== undefined) {
      addLists("levels", [cell(book.bids), cell(book.offers)]);
      for (const part of ["oddLots", "brokers"] as const) {
        const group = cell(book[part]);
        if (typeof group !== "object" || group === null || Array.isArray(group)) continue;
        addLists(part, [group.bids, group.offers ?? group.asks]);
      }
    } else if (book.side < 0) {
      for (const [side, columns] of ladder.entries()) add("levels", side, pick(columns));
    } else {
      const entry = pick(own);
      const part = !isBlank(entry.orderId)
        ? "oddLots"
        : isBlank(entry.spread) && isBlank(entry.brokerIds)
          ? "levels"
          : "brokers";
      // The wire numbers a broker queue's sides from 1, and the other books' from 0.
      const first = part === "brokers" ? 1 : 0;
      const side = [words.BID_WORDS, words.OFFER_WORDS].findIndex((names, index) =>
        [...names, String(first + index)].some((name) => sameName(name, String(cell(book.side)))),
      );
      if (side >= 0 || (isBlank(cell(book.side)) && isBlank(entry.price))) add(part, side, entry);
      else unmatched.push({ line, why: "its side is neither bid nor offer" });
    }
  }
  return { books: [...books.values()], unmatched, used };
}

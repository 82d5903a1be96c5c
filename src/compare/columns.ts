import { findColumns } from "../base/csv.js";

/** A heading without its unit or tag: "Price (HKD)" is "Price". */
export function bare(header: string): string {
  return header.replace(/\s*[([].*[)\]]$/, "");
}

/** Where each wanted column is; -1 where it is not. */
export function columnsOf<K extends string>(
  headers: readonly string[],
  names: Readonly<Record<K, readonly string[]>>,
): Record<K, number> {
  return findColumns(headers.map(bare), names);
}

export function countFound(columns: Readonly<Record<string, number>>): number {
  return new Set(Object.values(columns).filter((index) => index >= 0)).size;
}

export const SECURITY = [
  "security code",
  "security",
  "stock code",
  "stock",
  "sec code",
  "code",
  "security id",
  "instrument",
];
export const INTERNAL_SEQ = ["internal seq num", "internal seq", "internal seq no", "internal sequence number", "isn"];
export const SEQ = ["seq", "seq no", "sequence", "sequence number", "sequence no"];
export const MESSAGE_TYPE = ["msg type", "message type", "type"];
export const PRICE = ["price", "px"];
export const QUANTITY = ["quantity", "qty", "size", "volume", "aggregate quantity", "agg qty", "shares"];
export const ORDERS = ["orders", "number of orders", "num orders", "no of orders", "order count"];
export const LEVEL = ["level", "price level", "lvl"];
export const ACTION = ["update action", "action"];

export const BID_WORDS = ["bid", "bids", "buy", "b"];
export const OFFER_WORDS = ["offer", "offers", "ask", "asks", "sell", "s", "a", "o"];

import { describePlace } from "../../base/place.js";
import { isoTime, type Millis } from "../../base/time.js";
import type { Row } from "../protocol.js";
import type { FixSession } from "./session.js";
import type { Trade } from "./trades.js";

export interface ReadOut {
  rows: Row[];
  orders: number;
  trades: number;
  /** The ExecIDs on which the two sessions differ. */
  differences: string[];
}

/** The orders and trades on the drop copy since `from`, each trade held against order entry where the input has that. */
export function readOut(copy: FixSession, entry: FixSession | undefined, from: Millis, settleTime: Millis): ReadOut {
  const differences: string[] = [];
  const same = (a: Trade, b: Trade): boolean =>
    Number(a.quantity) === Number(b.quantity) && Number(a.price) === Number(b.price);
  const isOwn = ({ order: { orderId } }: Trade): boolean =>
    orderId !== undefined && !!entry?.orders.hasOrderId(orderId);
  const row = (trade: Trade, reconciled: string | null): Row => {
    if (reconciled !== null && reconciled !== "agrees") differences.push(`${trade.execId} (${reconciled})`);
    const { order, execId, quantity, price, at, recovered, busted } = trade;
    const what = busted ? "Trade, cancelled" : "Trade";
    return {
      what,
      time: isoTime(at),
      ...order.describe(),
      quantity,
      price,
      execId,
      recovered,
      reconciled,
      evidence: describePlace(at),
    };
  };
  const trades = [...copy.orders.trades]
    .filter(({ at }) => at.time > from)
    .map((trade) => {
      const twin = entry?.orders.trades.find(trade.key);
      if (twin) return row(trade, same(trade, twin) ? "agrees" : `order entry has ${twin.quantity} at ${twin.price}`);
      // The drop copy may monitor other ITMs than the one in the input.
      return row(trade, isOwn(trade) ? "not on order entry" : null);
    });
  const due = copy.logouts.at(-1)?.at.time ?? copy.last.time - settleTime;
  const uncopied = [...(entry?.orders.trades ?? [])].filter(
    ({ key, at }) => at.time > from && at.time < due && !copy.orders.trades.find(key),
  );
  const orders = [...copy.orders].flatMap((order) => {
    const first = order.firstReport;
    if (!first || first.at.time <= from) return [];
    return {
      what: `Order, ${order.lastReport?.state}`,
      time: isoTime(first.at),
      ...order.describe(),
      evidence: describePlace(first.at),
    };
  });
  const rows: Row[] = [...orders, ...trades, ...uncopied.map((trade) => row(trade, "not on the drop copy"))];
  rows.sort((a, b) => String(a.time).localeCompare(String(b.time), "en"));
  return { rows, orders: orders.length, trades: trades.length, differences };
}

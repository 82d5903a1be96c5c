import { describePlace } from "../../base/place.js";
import { isoTime, type Millis } from "../../base/time.js";
import type { Row } from "../protocol.js";
import { MOST_ROWS } from "./listing.js";
import type { FixSession } from "./session.js";
import type { Trade } from "./trades.js";

export interface ReadOut {
  rows: Row[];
  orders: number;
  trades: number;
  /** The ExecIDs on which the two sessions differ. */
  differences: string[];
}

/** The fills on `other` that pass the test, and that `session` never got. */
export function undelivered(session: FixSession, other: FixSession, test: (trade: Trade) => boolean): Trade[] {
  const trades: Trade[] = [];
  for (const trade of other.orders.trades) {
    // The drop copy may monitor other ITMs than the one in the input.
    const owed = test(trade) && (other.sendsOrders || session.orders.knows(trade.order));
    if (owed && !session.orders.trades.find(trade.key)) trades.push(trade);
  }
  return trades;
}

/**
 * The orders and trades on the drop copy since `from`, each trade held against order entry where the input has that,
 * and the fills on order entry that the drop copy lacks at any time.
 */
export function readOut(copy: FixSession, entry: FixSession | undefined, from: Millis, settleTime: Millis): ReadOut {
  const out: ReadOut = { rows: [], orders: 0, trades: 0, differences: [] };
  for (const order of copy.orders) {
    const first = order.firstReport;
    if (!first || first.at.time <= from || out.orders++ > MOST_ROWS) continue;
    const [what, time] = [`Order, ${order.lastReport?.state}`, isoTime(first.at)];
    out.rows.push({ what, time, ...order.describe(), evidence: describePlace(first.at) });
  }
  const list = (trade: Trade, reconciled: string | null): void => {
    const differs = reconciled !== null && reconciled !== "agrees";
    if (differs) out.differences.push(`${trade.execId} (${reconciled})`);
    if ((differs ? out.differences.length : out.trades) <= MOST_ROWS + 1) out.rows.push(rowOf(trade, reconciled));
  };
  for (const trade of copy.orders.trades) {
    if (trade.at.time <= from) continue;
    out.trades++;
    list(trade, entry ? against(entry, trade) : null);
  }
  const due = copy.logouts.at(-1)?.at.time ?? copy.last.time - settleTime;
  const wasDue = ({ at }: Trade): boolean => at.time > copy.first.time && at.time < due;
  for (const trade of entry ? undelivered(copy, entry, wasDue) : []) list(trade, "not on the drop copy");
  out.rows.sort((a, b) => String(a.time).localeCompare(String(b.time), "en"));
  return out;
}

function against({ orders }: FixSession, { key, order, quantity, price }: Trade): string | null {
  const twin = orders.trades.find(key);
  if (!twin) return orders.knows(order) ? "not on order entry" : null;
  const same = Number(quantity) === Number(twin.quantity) && Number(price) === Number(twin.price);
  return same ? "agrees" : `order entry has ${twin.quantity} at ${twin.price}`;
}

function rowOf({ order, execId, quantity, price, at, recovered, busted }: Trade, reconciled: string | null): Row {
  return {
    what: busted ? "Trade, cancelled" : "Trade",
    time: isoTime(at),
    ...order.describe(),
    quantity,
    price,
    execId,
    recovered,
    reconciled,
    evidence: describePlace(at),
  };
}

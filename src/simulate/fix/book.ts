import { decimal, scaled, withoutTrailingZeros } from "../../base/decimal.js";
import type { Millis } from "../../base/time.js";
import { TAG } from "../../protocols/fix/tags.js";
import { type FixField, utcTimestamp } from "./encode.js";
import type { Contract } from "./venue.js";

export const PRICE_DECIMALS = 12;

export interface Terms {
  clOrdId: string;
  contract: Contract;
  side: string;
  quantity: number;
  ordType: string;
  price: string | undefined;
  timeInForce: string;
  account?: string;
}

export interface Order extends Terms {
  orderId: string;
  /** The analyst's orders show on the drop copy only. */
  owner: "client" | "analyst";
  filled: number;
  /** The sum of price times quantity over its fills, with PRICE_DECIMALS implied. */
  turnover: bigint;
  ended: "cancelled" | "rejected" | undefined;
}

/** An ExecutionReport's body, which depends on the version of the session that gets it. */
export type Report = (beginString: string) => FixField[];

const EXEC_TYPES = { new: "0", cancelled: "4", replaced: "5", rejected: "8", trade: "F", status: "I" } as const;

export const isResting = ({ ended, filled, quantity }: Order): boolean => !ended && filled < quantity;
export const isGtc = ({ timeInForce }: Terms): boolean => timeInForce === "1";
export const isNormalLimit = ({ timeInForce, ordType }: Terms): boolean => timeInForce === "0" && ordType === "2";
export const isMixture = (orders: readonly Order[]): boolean => orders.some(isGtc) && orders.some(isNormalLimit);

/** OrdStatus(39). */
export function statusOf({ ended, filled, quantity }: Order): string {
  if (ended) return EXEC_TYPES[ended];
  return filled === 0 ? "0" : filled < quantity ? "1" : "2";
}

/** The exchange's orders. They do not match each other: only the analyst trades. */
export class Book {
  private readonly live = new Set<Order>();
  private orders = 0;
  private reports = 0;

  constructor(
    private readonly now: () => Millis,
    private readonly publish: (report: Report, order: Order) => void,
  ) {}

  resting(owner?: Order["owner"]): Order[] {
    return [...this.live].filter((order) => order.owner === (owner ?? order.owner));
  }

  add(terms: Terms, owner: Order["owner"]): Order {
    const order: Order = { ...terms, owner, orderId: `O${++this.orders}`, filled: 0, turnover: 0n, ended: undefined };
    this.live.add(order);
    this.announce(order, "new");
    return order;
  }

  /** `reason` is an OrdRejReason(103). */
  reject(terms: Terms, reason: number, text: string): Order {
    const order = unplaced(terms);
    this.announce(order, "rejected", [
      [TAG.OrdRejReason, reason],
      [TAG.Text, text],
    ]);
    return order;
  }

  /** `clOrdId` is that of the client's request, if there was one. */
  cancel(order: Order, text?: string, clOrdId?: string): void {
    const original = clOrdId && order.clOrdId;
    Object.assign(order, { ended: "cancelled", clOrdId: clOrdId ?? order.clOrdId });
    this.live.delete(order);
    this.announce(order, "cancelled", [
      [TAG.OrigClOrdID, original],
      [TAG.Text, text],
    ]);
  }

  replace(order: Order, { clOrdId, quantity, price, timeInForce }: Terms): void {
    const original = order.clOrdId;
    Object.assign(order, { clOrdId, quantity, price, timeInForce });
    this.announce(order, "replaced", [[TAG.OrigClOrdID, original]]);
  }

  /** Fills it at its own price, and tells nobody. */
  fill(order: Order, quantity: number): void {
    order.filled += quantity;
    order.turnover += scaled(order.price ?? "0", PRICE_DECIMALS) * BigInt(quantity);
    if (!isResting(order)) this.live.delete(order);
  }

  trade(order: Order, quantity: number): void {
    this.fill(order, quantity);
    this.announce(order, "trade", [
      [TAG.LastQty, quantity],
      [TAG.LastPx, order.price ?? "0"],
    ]);
  }

  /** The order as it is now. */
  report(order: Order, what: keyof typeof EXEC_TYPES, more: readonly FixField[] = []): Report {
    const { filled, quantity, turnover } = order;
    const status = statusOf(order);
    const body: FixField[] = [
      [TAG.OrderID, order.orderId],
      [TAG.ClOrdID, order.clOrdId || undefined],
      [TAG.ExecID, what === "status" ? "0" : `E${++this.reports}`],
      [TAG.OrdStatus, status],
      [TAG.Account, order.account],
      ...order.contract.fields,
      [TAG.Side, order.side],
      [TAG.OrderQty, quantity],
      [TAG.OrdType, order.ordType],
      [TAG.Price, order.price],
      [TAG.TimeInForce, order.timeInForce],
      [TAG.LeavesQty, isResting(order) ? quantity - filled : 0],
      [TAG.CumQty, filled],
      [TAG.AvgPx, withoutTrailingZeros(decimal(turnover / BigInt(filled || 1), PRICE_DECIMALS))],
      [TAG.TransactTime, utcTimestamp(this.now())],
      ...more,
    ];
    return (beginString) => {
      // FIX 4.2 has no ExecType F or I: it repeats OrdStatus, and marks a status report in ExecTransType.
      const old = beginString === "FIX.4.2";
      return [
        [TAG.ExecTransType, !old ? undefined : what === "status" ? "3" : "0"],
        [TAG.ExecType, old && (what === "trade" || what === "status") ? status : EXEC_TYPES[what]],
        ...body,
      ];
    };
  }

  private announce(order: Order, what: keyof typeof EXEC_TYPES, more?: readonly FixField[]): void {
    this.publish(this.report(order, what, more), order);
  }
}

/** An order that never reached the book. */
export function unplaced(terms: Terms): Order {
  return { ...terms, owner: "client", orderId: "NONE", filled: 0, turnover: 0n, ended: "rejected" };
}

import type { Millis } from "../../base/time.js";
import type { Moment } from "../../net/stream.js";
import type { FixMessage } from "./message.js";
import { TAG } from "./tags.js";

/** "pulled" is a cancel or an expiry that the client did not ask for. */
export type OrderState = "active" | "filled" | "cancelled" | "pulled" | "rejected";

export interface Report {
  state: OrderState;
  at: Moment;
  /** Its place in the exchange's numbering, which a resend does not change. */
  rank: number;
  cumQty: string | undefined;
}

export interface Trade {
  execId: string;
  order: Order;
  quantity: string;
  price: string;
  at: Moment;
  recovered: boolean;
  /** The exchange took it back. */
  busted: boolean;
}

/** A Reject is looked for among at least this many of the latest unanswered orders. */
const MOST_IN_FLIGHT = 2000;
const NONE: readonly never[] = [];
const UNNAMED = /^(NONE|0|N\/?A)$/i;
const named = (text: string | undefined): text is string =>
  text !== undefined && (text.length > 4 || !UNNAMED.test(text));

export class Order {
  /** Its ClOrdIDs, oldest first. */
  ids: readonly string[] = NONE;
  orderId: string | undefined;
  contract = "";
  side = "";
  quantity = "";
  price = "";
  timeInForce = "0";
  ordType = "2";
  /** The NewOrderSingle, if the input has it. */
  sentAt: Moment | undefined;
  /** Its MsgSeqNum, which a session-level Reject would name. */
  seq = -1;
  cancelAsked = false;
  /** In the exchange's order. */
  reports: readonly Report[] = NONE;

  get name(): string {
    return this.ids.at(-1) ?? this.orderId ?? "";
  }

  /** The script's two kinds: GTC, and a limit order for the day. */
  get kind(): "gtc" | "limit" | "other" {
    return this.timeInForce === "1" ? "gtc" : this.timeInForce === "0" && this.ordType === "2" ? "limit" : "other";
  }

  /** What the client had been told by `time`. */
  reportAt(time: Millis): Report | undefined {
    return this.reports.findLast(({ at }) => at.time <= time);
  }
}

/** ExecType(150) I in FIX 4.3 and later; ExecTransType(20) 3 before. */
export function isStatusReport(message: FixMessage): boolean {
  return message.get(TAG.ExecType) === "I" || message.get(TAG.ExecTransType) === "3";
}

/** One session's orders, through new, replace, cancel, fill, reject and status. It keeps the Moments that it is given. */
export class Orders {
  readonly all: Order[] = [];
  /** By ExecID, so that a replayed fill counts once. */
  readonly trades = new Map<string, Trade>();
  private readonly byClOrdId = new Map<string, Order>();
  private readonly byOrderId = new Map<string, Order>();
  /** Orders with no answer yet, oldest first. */
  private readonly unanswered: Order[] = [];

  constructor(private readonly contractTag: number | undefined) {}

  contractOf(message: FixMessage): string | undefined {
    const tag = this.contractTag ?? (message.get(TAG.SecurityID) === undefined ? TAG.Symbol : TAG.SecurityID);
    const name = message.get(tag);
    // FIX's filler for a Symbol that a dictionary requires.
    return name === "[N/A]" ? undefined : name;
  }

  /** D, F, G or q from the client. */
  request(message: FixMessage, seq: number, at: Moment): void {
    const { msgType } = message;
    const id = message.get(TAG.ClOrdID);
    if (msgType === "q") {
      const [contract, side] = [this.contractOf(message), message.get(TAG.Side)];
      for (const order of this.all)
        order.cancelAsked ||= order.contract === (contract ?? order.contract) && order.side === (side ?? order.side);
    }
    if (msgType === "q" || id === undefined) return;
    if (msgType === "D") {
      const known = this.byClOrdId.get(id);
      // With a file for each direction, the answer may have been read first.
      const order = known && !known.sentAt ? known : this.add();
      this.name(order, id, known === order || known?.reports.at(-1)?.state !== "active");
      order.sentAt = at;
      this.describe(order, message);
      if (order.reports.length > 0) return;
      if (this.unanswered.push(order) > 2 * MOST_IN_FLIGHT) this.unanswered.splice(0, MOST_IN_FLIGHT);
      order.seq = seq;
      return;
    }
    const order = this.find(message);
    if (!order) return;
    this.byClOrdId.set(id, order);
    if (msgType === "F") order.cancelAsked = true;
  }

  /** The order that an ExecutionReport is about, if it is known. */
  find(message: FixMessage): Order | undefined {
    return (
      this.byOrderId.get(message.get(TAG.OrderID) ?? "") ??
      this.byClOrdId.get(message.get(TAG.ClOrdID) ?? "") ??
      this.byClOrdId.get(message.get(TAG.OrigClOrdID) ?? "")
    );
  }

  /** Takes an ExecutionReport. Returns its order, unless it names none. */
  report(message: FixMessage, rank: number, at: Moment, recovered: boolean): Order | undefined {
    const id = message.get(TAG.ClOrdID);
    const orderId = message.get(TAG.OrderID);
    const status = message.get(TAG.OrdStatus);
    const execType = message.get(TAG.ExecType) ?? status;
    if (!named(id) && !named(orderId)) return undefined;
    const statusOnly = isStatusReport(message);
    // A reject of a second order with a live order's ClOrdID is not about the live one.
    const twin = status === "8" && !statusOnly ? this.unanswered.find((each) => each.name === id) : undefined;
    const order = twin ?? this.find(message) ?? this.add();
    if (named(id) && execType !== "6" && execType !== "E" && execType !== "4" && !order.ids.includes(id))
      this.name(order, id, true);
    if (named(id) && order.ids.length === 0) this.name(order, id, true);
    if (named(orderId) && status !== "8" && order.orderId !== orderId) {
      order.orderId = orderId;
      this.byOrderId.set(orderId, order);
    }
    if (order.reports.length === 0 || execType === "5" || execType === "D") this.describe(order, message);
    if (!statusOnly && !this.noteTrade(order, message, execType, at, recovered)) return order;
    if (status !== "A")
      this.record(order, { state: stateOf(status, order), at, rank, cumQty: message.get(TAG.CumQty) });
    return order;
  }

  /** A Reject (3), an OrderCancelReject (9) or a BusinessMessageReject (j). */
  reject(message: FixMessage, rank: number, at: Moment): void {
    if (message.msgType === "9") {
      const order = this.find(message);
      if (order) order.cancelAsked = false;
      return;
    }
    const order =
      this.unanswered.findLast(({ seq }) => seq === message.number(TAG.RefSeqNum)) ??
      this.byClOrdId.get(message.get(TAG.BusinessRejectRefID) ?? "");
    if (order?.reports.length === 0) this.record(order, { state: "rejected", at, rank, cumQty: undefined });
  }

  private record(order: Order, report: Report): void {
    const { reports } = order;
    const waiting = reports.length === 0 && order.seq >= 0 ? this.unanswered.indexOf(order) : -1;
    if (waiting === 0) this.unanswered.shift();
    else if (waiting > 0) this.unanswered.splice(waiting, 1);
    order.reports = inserted(reports, reports.findLastIndex(({ rank }) => rank <= report.rank) + 1, report);
  }

  /** False for a fill that has been counted already. */
  private noteTrade(
    order: Order,
    message: FixMessage,
    execType: string | undefined,
    at: Moment,
    recovered: boolean,
  ): boolean {
    const transType = message.get(TAG.ExecTransType);
    const quantity = message.get(TAG.LastQty);
    const price = message.get(TAG.LastPx) ?? "";
    const corrects = execType === "G" || transType === "2";
    if (execType === "H" || transType === "1" || corrects) {
      const trade = this.trades.get(message.get(TAG.ExecRefID) ?? "");
      if (trade) Object.assign(trade, corrects ? { quantity: quantity ?? trade.quantity, price } : { busted: true });
    } else if ((execType === "F" || execType === "1" || execType === "2") && quantity !== undefined) {
      const execId = message.get(TAG.ExecID) ?? `${order.name} ${message.get(TAG.CumQty)}`;
      // The two sides of one trade may share an ExecID.
      const known = this.trades.get(execId);
      const key = !known || known.order === order ? execId : `${execId} ${order.orderId}`;
      if (known && this.trades.has(key)) return false;
      this.trades.set(key, { execId, order, quantity, price, at, recovered, busted: false });
    }
    return true;
  }

  private add(): Order {
    const order = new Order();
    this.all.push(order);
    return order;
  }

  private name(order: Order, id: string, indexed: boolean): void {
    if (!order.ids.includes(id)) order.ids = inserted(order.ids, order.ids.length, id);
    if (indexed) this.byClOrdId.set(id, order);
  }

  private describe(order: Order, message: FixMessage): void {
    if (order.contract === "") order.contract = this.contractOf(message) ?? "";
    order.side = message.get(TAG.Side) ?? order.side;
    order.quantity = message.get(TAG.OrderQty) ?? order.quantity;
    order.price = message.get(TAG.Price) ?? order.price;
    order.timeInForce = message.get(TAG.TimeInForce) ?? order.timeInForce;
    order.ordType = message.get(TAG.OrdType) ?? order.ordType;
  }
}

/** Most orders have an entry or two, and an array that is grown in place takes room for seventeen. */
function inserted<T>(items: readonly T[], index: number, item: T): readonly T[] {
  if (items.length === 0) return [item];
  if (items.length === 1) return index === 0 ? [item, items[0] as T] : [items[0] as T, item];
  (items as T[]).splice(index, 0, item);
  return items;
}

function stateOf(status: string | undefined, { cancelAsked, reports }: Order): OrderState {
  if (status === "2") return "filled";
  if (status === "8") return reports.some(({ state }) => state === "active") ? "pulled" : "rejected";
  if (status === "4" || status === "C" || status === "3") return cancelAsked ? "cancelled" : "pulled";
  return "active";
}

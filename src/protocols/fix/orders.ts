import type { Millis } from "../../base/time.js";
import type { Moment } from "../../net/stream.js";
import type { Entry, OrderState } from "./ledger.js";
import type { FixMessage } from "./message.js";
import { CELL, Order, Store } from "./order.js";
import { NONE, Table } from "./table.js";
import { TAG } from "./tags.js";
import type { Text } from "./texts.js";
import { Trades } from "./trades.js";
import { contractTagOf, NO_SYMBOL } from "./venue.js";

/** A Reject is looked for among at least this many of the latest unanswered orders. */
const MOST_IN_FLIGHT = 2000;
const UNNAMED = /^(NONE|0|N\/?A)$/i;
const [BY_CL_ORD_ID, BY_ORDER_ID] = [0, 1];

/** ExecType(150) I in FIX 4.3 and later; ExecTransType(20) 3 before. */
export function isStatusReport(message: FixMessage): boolean {
  return message.is(TAG.ExecType, "I") || message.is(TAG.ExecTransType, "3");
}

/** One session's orders, through new, replace, cancel, fill, reject and status. In here an order is its row's number. */
export class Orders {
  private readonly store = new Store();
  readonly trades = new Trades(this.store);
  private readonly rows = this.store.orders;
  private readonly texts = this.store.texts;
  /** For each Text, the order that has it as an id. */
  private readonly index = new Table(2);
  /** Orders with no answer yet, oldest first, each with the MsgSeqNum that a session-level Reject would name. */
  private readonly unanswered: { order: number; seq: number }[] = [];

  constructor(private readonly contractTag: number | undefined) {}

  get count(): number {
    return this.rows.length;
  }

  *[Symbol.iterator](): Generator<Order> {
    for (let row = 1; row <= this.count; row++) yield this.view(row);
  }

  filter(test: (order: Order) => unknown): Order[] {
    const found: Order[] = [];
    for (const order of this) if (test(order)) found.push(order);
    return found;
  }

  /** The order that a message is about, if it is known. */
  find(message: FixMessage): Order | undefined {
    const order = this.rowOf(message);
    return order === NONE ? undefined : this.view(order);
  }

  /** Whether an order of another session is one of these. A ClOrdID tells only while it has no OrderID here. */
  knows({ orderId, ids }: Order): boolean {
    const find = (id: string, by: number): number => this.index.get(this.texts.numberOf(id), by);
    if (orderId !== undefined && find(orderId, BY_ORDER_ID) !== NONE) return true;
    return ids.map((id) => find(id, BY_CL_ORD_ID)).some((order) => order !== NONE && !this.has(order, CELL.orderId));
  }

  contractOf(message: FixMessage): string | undefined {
    return this.texts.read(this.contractIn(message));
  }

  /** D, F, G or q from the client. */
  request(message: FixMessage, seq: number, at: Moment): void {
    const { msgType } = message;
    const id = message.text(TAG.ClOrdID, this.texts);
    if (msgType === "q") this.cancelAll(message, this.store.ledger.add(at));
    if (msgType === "q" || id === NONE) return;
    if (msgType === "D") {
      this.send(message, id, seq, at);
      return;
    }
    const order = this.rowOf(message);
    if (order === NONE) return;
    this.index.set(id, BY_CL_ORD_ID, order);
    if (msgType === "F") this.rows.set(order, CELL.cancelAsked, this.store.ledger.add(at));
  }

  /** Takes an ExecutionReport. Returns its order, unless it names none. `missedAt`: if it is resent, when its lack showed. */
  report(message: FixMessage, rank: number, at: Moment, missedAt: Millis | undefined): Order | undefined {
    const { rows, texts, index } = this;
    const id = message.text(TAG.ClOrdID, texts);
    const orderId = message.text(TAG.OrderID, texts);
    const status = message.get(TAG.OrdStatus);
    const execType = message.get(TAG.ExecType) ?? status;
    const hasId = this.isName(id);
    const hasOrderId = this.isName(orderId);
    if (!hasId && !hasOrderId) return undefined;
    const statusOnly = isStatusReport(message);
    // A reject of a second order with a live order's ClOrdID is not about the live one.
    const twin =
      status === "8" && !statusOnly && this.unanswered.find(({ order }) => rows.get(order, CELL.firstId) === id);
    const order = twin ? twin.order : this.rowOf(message, orderId, id) || rows.add();
    // A pending change, or a cancel, comes under the ClOrdID of its request, which is not the order's.
    const ofRequest = (execType === "6" || execType === "E" || execType === "4") && this.has(order, CELL.firstId);
    if (hasId && !ofRequest && this.name(order, id)) index.set(id, BY_CL_ORD_ID, order);
    if (hasOrderId && status !== "8" && rows.get(order, CELL.orderId) !== orderId) {
      rows.set(order, CELL.orderId, orderId);
      index.set(orderId, BY_ORDER_ID, order);
    }
    if (!this.has(order, CELL.latest) || execType === "5" || execType === "D") this.describe(order, message);
    const entry = this.store.ledger.add(at);
    const isNews = statusOnly || this.trades.take(message, execType, order, entry, missedAt !== undefined);
    if (isNews && status !== "A")
      this.record(order, entry, this.stateOf(order, status, missedAt), rank, message.text(TAG.CumQty, texts));
    return this.view(order);
  }

  /** A Reject (3), an OrderCancelReject (9) or a BusinessMessageReject (j). */
  reject(message: FixMessage, rank: number, at: Moment): void {
    if (message.msgType === "9") {
      const order = this.rowOf(message);
      if (order !== NONE) this.rows.set(order, CELL.cancelAsked, NONE);
      return;
    }
    const order =
      this.unanswered.findLast(({ seq }) => seq === message.number(TAG.RefSeqNum))?.order ??
      this.index.get(message.text(TAG.BusinessRejectRefID, this.texts), BY_CL_ORD_ID);
    if (order !== NONE && !this.has(order, CELL.latest))
      this.record(order, this.store.ledger.add(at), "rejected", rank, NONE);
  }

  private send(message: FixMessage, id: Text, seq: number, at: Moment): void {
    const known = this.index.get(id, BY_CL_ORD_ID);
    // With a file for each direction, the answer may have been read first.
    const order = known !== NONE && !this.has(known, CELL.sent) ? known : this.rows.add();
    this.name(order, id);
    if (known === NONE || this.view(known).lastReport?.state !== "active") this.index.set(id, BY_CL_ORD_ID, order);
    this.rows.set(order, CELL.sent, this.store.ledger.add(at));
    this.describe(order, message);
    if (this.has(order, CELL.latest)) return;
    if (this.unanswered.push({ order, seq }) > 2 * MOST_IN_FLIGHT) this.unanswered.splice(0, MOST_IN_FLIGHT);
  }

  private cancelAll(message: FixMessage, entry: Entry): void {
    const { rows } = this;
    const [contract, side] = [this.contractIn(message), message.text(TAG.Side, this.texts)];
    const fits = (order: number, cell: number, text: Text): boolean => text === NONE || rows.get(order, cell) === text;
    for (let order = 1; order <= rows.length; order++)
      if (!this.has(order, CELL.cancelAsked) && fits(order, CELL.contract, contract) && fits(order, CELL.side, side))
        rows.set(order, CELL.cancelAsked, entry);
  }

  private rowOf(
    message: FixMessage,
    orderId = message.text(TAG.OrderID, this.texts),
    id = message.text(TAG.ClOrdID, this.texts),
  ): number {
    const { index } = this;
    return (
      index.get(orderId, BY_ORDER_ID) ||
      index.get(id, BY_CL_ORD_ID) ||
      index.get(message.text(TAG.OrigClOrdID, this.texts), BY_CL_ORD_ID)
    );
  }

  private stateOf(order: number, status: string | undefined, missedAt: Millis = Infinity): OrderState {
    if (status === "2") return "filled";
    if (status === "8") return this.view(order).wasActive ? "pulled" : "rejected";
    if (status !== "4" && status !== "C" && status !== "3") return "active";
    const { ledger } = this.store;
    const [latest, asked] = [this.rows.get(order, CELL.latest), this.rows.get(order, CELL.cancelAsked)];
    // A request to cancel is not the cause if the order had ended, or the report had been sent, before it.
    const was = latest === NONE ? undefined : ledger.state(latest);
    if (was === "cancelled" || was === "pulled") return was;
    return asked !== NONE && ledger.time(asked) < missedAt ? "cancelled" : "pulled";
  }

  private record(order: number, entry: Entry, state: OrderState, rank: number, cumQty: Text): void {
    const latest = this.rows.get(order, CELL.latest);
    const waited = latest === NONE && this.has(order, CELL.sent);
    const waiting = waited ? this.unanswered.findIndex((each) => each.order === order) : -1;
    if (waiting === 0) this.unanswered.shift();
    else if (waiting > 0) this.unanswered.splice(waiting, 1);
    this.rows.set(order, CELL.latest, this.store.ledger.link(latest, entry, state, rank, cumQty));
  }

  /** Gives the order a ClOrdID. False if it had that one already. */
  private name(order: number, id: Text): boolean {
    const first = this.rows.get(order, CELL.firstId);
    const { chains } = this.store;
    if (first === id || (first !== NONE && chains.get(order)?.has(id))) return false;
    if (first === NONE) this.rows.set(order, CELL.firstId, id);
    else chains.set(order, (chains.get(order) ?? new Set([first])).add(id));
    return true;
  }

  private describe(order: number, message: FixMessage): void {
    if (!this.has(order, CELL.contract)) this.rows.set(order, CELL.contract, this.contractIn(message));
    this.copy(order, CELL.side, message, TAG.Side);
    this.copy(order, CELL.quantity, message, TAG.OrderQty);
    this.copy(order, CELL.price, message, TAG.Price);
    this.copy(order, CELL.timeInForce, message, TAG.TimeInForce);
    this.copy(order, CELL.ordType, message, TAG.OrdType);
  }

  private copy(order: number, cell: number, message: FixMessage, tag: number): void {
    const text = message.text(tag, this.texts);
    if (text !== NONE) this.rows.set(order, cell, text);
  }

  private contractIn(message: FixMessage): Text {
    const tag = contractTagOf(message, this.contractTag);
    return message.is(tag, NO_SYMBOL) ? NONE : message.text(tag, this.texts);
  }

  private isName(id: Text): boolean {
    return id !== NONE && (this.texts.lengthOf(id) > 4 || !UNNAMED.test(this.texts.read(id) as string));
  }

  private has(order: number, cell: number): boolean {
    return this.rows.get(order, cell) !== NONE;
  }

  private view(order: number): Order {
    return new Order(this.store, order);
  }
}

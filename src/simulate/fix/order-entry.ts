import { TAG, TAG_NAMES } from "../../protocols/fix/tags.js";
import { NO_SYMBOL } from "../../protocols/fix/venue.js";
import { isResting, type Order, PRICE_DECIMALS, statusOf, type Terms, unplaced } from "./book.js";
import type { FixField } from "./encode.js";
import type { Exchange } from "./exchange.js";
import type { Received } from "./inbox.js";
import type { Session } from "./session.js";

const MASS_CANCEL = { RequestType: 530, Response: 531, RejectReason: 532 } as const;
/** In MassStatusReqType(585) and MassCancelRequestType(530). */
const [ONE_CONTRACT, ALL_ORDERS] = ["1", "7"];
const PRICE = new RegExp(`^-?(?=\\.?\\d)\\d*(\\.\\d{0,${PRICE_DECIMALS}}0*)?$`);
const ORDER_TAGS = [TAG.ClOrdID, TAG.Side, TAG.OrderQty, TAG.OrdType];

/** OrdRejReason(103), with values that FIX 4.2 has. */
const REASON = { closed: 2, unknownOrder: 5, duplicate: 6 } as const;

/** Answers the client's business messages on order entry. */
export class OrderEntry {
  /** By every ClOrdID that the client has used for them. */
  private readonly known = new Map<string, Order>();

  constructor(
    private readonly exchange: Exchange,
    private readonly session: Session,
  ) {}

  take(message: Received): void {
    const { type } = message;
    if (type === "D") this.newOrder(message);
    else if (type === "F" || type === "G") this.change(message);
    else if (type === "H") this.status(message);
    else if (type === "AF") this.massStatus(message);
    else if (type === "q") this.massCancel(message);
    else refuse(this.session, message);
  }

  private newOrder(message: Received): void {
    const { book, spell } = this.exchange;
    const terms = this.termsOf(message);
    if (!terms) return;
    const earlier = this.known.get(terms.clOrdId);
    if (earlier && message.flag(TAG.PossResend)) this.sendStatus(earlier);
    else if (earlier) book.reject(terms, REASON.duplicate, "Duplicate ClOrdID");
    if (earlier) return;
    const into = spell?.contract.name !== terms.contract.name ? "available" : spell.down ? "unavailable" : "restored";
    // A fault spoils one order only, so that the next failure can still be set up.
    const fault = into === "unavailable" ? "unavailable-order-accepted" : (`${into}-order-rejected` as const);
    const spoilt = spell !== undefined && !spell.tried.has(into) && this.exchange.fault === fault;
    spell?.tried.add(into);
    const order =
      (into === "unavailable") !== spoilt
        ? book.reject(terms, REASON.closed, "Contract unavailable")
        : book.add(terms, "client");
    this.known.set(terms.clOrdId, order);
    // Market, immediate-or-cancel and fill-or-kill orders cannot rest.
    if (isResting(order) && (terms.ordType === "1" || ["3", "4"].includes(terms.timeInForce)))
      book.cancel(order, "Nothing to trade against");
  }

  /** OrderCancelRequest or OrderCancelReplaceRequest. */
  private change(message: Received): void {
    const { book } = this.exchange;
    const terms = message.type === "G" ? this.termsOf(message) : undefined;
    if (message.type === "G" ? !terms : this.lacks(message, TAG.ClOrdID)) return;
    const id = message.get(TAG.ClOrdID) as string;
    const order = this.find(message, TAG.OrigClOrdID);
    const objection = this.objection(order, id, terms);
    if (!order || objection) {
      this.session.send("9", [
        [TAG.OrderID, order?.orderId ?? "NONE"],
        [TAG.ClOrdID, id],
        [TAG.OrigClOrdID, message.get(TAG.OrigClOrdID) ?? order?.clOrdId ?? "NONE"],
        [TAG.OrdStatus, order ? statusOf(order) : "8"],
        [TAG.CxlRejResponseTo, terms ? 2 : 1],
        // Unknown order, the exchange's choice, too late.
        [TAG.CxlRejReason, !order ? 1 : isResting(order) ? 2 : 0],
        [TAG.Text, objection],
      ]);
      return;
    }
    this.known.set(id, order);
    if (terms) book.replace(order, { ...terms, timeInForce: message.get(TAG.TimeInForce) ?? order.timeInForce });
    else book.cancel(order, undefined, id);
  }

  private objection(order: Order | undefined, id: string, terms: Terms | undefined): string | undefined {
    if (!order) return "Unknown order";
    if (!isResting(order)) return "The order is no longer active";
    if (this.exchange.isDown(order.contract)) return "Contract unavailable";
    if (this.known.has(id)) return "Duplicate ClOrdID";
    if (!terms) return undefined;
    if (terms.side !== order.side || terms.contract.name !== order.contract.name || terms.ordType !== order.ordType)
      return "The side, the contract and the order type cannot change";
    return terms.quantity <= order.filled ? "The quantity must be more than is filled" : undefined;
  }

  private status(message: Received): void {
    const order = this.find(message, TAG.ClOrdID) ?? this.nothing(message);
    this.sendStatus(order, order.orderId === "NONE" ? [[TAG.OrdRejReason, REASON.unknownOrder]] : []);
  }

  private massStatus(message: Received): void {
    const { book, spell, fault } = this.exchange;
    if (this.lacks(message, TAG.MassStatusReqID, TAG.MassStatusReqType)) return;
    const restarted = spell?.down === false;
    if (restarted) spell.statusAsked = true;
    const wrong = restarted ? fault : undefined;
    if (wrong === "status-rejected") {
      refuse(this.session, message, 4, "Application not available");
      return;
    }
    const orders = this.scopeOf(message).slice(wrong === "status-omits-order" ? 1 : 0);
    if (wrong === "status-shows-unreported-fill" && orders[0]) book.fill(orders[0], 1);
    const reply = orders.length > 0 ? orders : [this.nothing(message)];
    for (const order of reply.slice(0, wrong === "status-cut-short" ? -1 : undefined))
      this.sendStatus(order, [
        ...message.echo(TAG.MassStatusReqID),
        [TAG.TotNumReports, orders.length],
        [TAG.LastRptRequested, order === reply.at(-1) ? "Y" : "N"],
      ]);
  }

  private massCancel(message: Received): void {
    if (this.lacks(message, TAG.ClOrdID, MASS_CANCEL.RequestType)) return;
    const { exchange } = this;
    const type = message.get(MASS_CANCEL.RequestType);
    const understood = type === ALL_ORDERS || (type === ONE_CONTRACT && exchange.venue.contractOf(message));
    this.session.send("r", [
      ...message.echo(TAG.ClOrdID, MASS_CANCEL.RequestType),
      [TAG.OrderID, `M${message.seq}`],
      [MASS_CANCEL.Response, understood ? type : 0],
      [MASS_CANCEL.RejectReason, understood ? undefined : 0],
    ]);
    for (const order of understood ? this.scopeOf(message) : [])
      if (!exchange.isDown(order.contract)) exchange.book.cancel(order);
  }

  /** The client's resting orders, narrowed to the contract and the side that the message names. */
  private scopeOf(message: Received): Order[] {
    const { book, venue } = this.exchange;
    const [name, side] = [venue.contractOf(message)?.name, message.get(TAG.Side)];
    return book
      .resting("client")
      .filter((order) => order.contract.name === (name ?? order.contract.name) && order.side === (side ?? order.side));
  }

  private find(message: Received, tag: number): Order | undefined {
    const orderId = message.get(TAG.OrderID);
    return (
      this.known.get(message.get(tag) ?? "") ??
      this.exchange.book.resting("client").find((order) => order.orderId === orderId)
    );
  }

  /** What a status report describes when there is no order to describe. */
  private nothing(message: Received): Order {
    const { venue } = this.exchange;
    return unplaced({
      clOrdId: message.get(TAG.ClOrdID) ?? "",
      contract: venue.contractOf(message) ?? venue.contractNamed(NO_SYMBOL),
      side: message.get(TAG.Side) ?? "7",
      ...{ quantity: 0, ordType: "2", price: undefined, timeInForce: "0" },
    });
  }

  private sendStatus(order: Order, more?: readonly FixField[]): void {
    this.session.send("8", this.exchange.book.report(order, "status", more)(this.session.identity.beginString));
  }

  /** Undefined if the message has been rejected for its form. */
  private termsOf(message: Received): Terms | undefined {
    const { venue } = this.exchange;
    const text = (tag: number): string => message.get(tag) ?? "";
    const [contract, price] = [venue.contractOf(message), message.get(TAG.Price)];
    if (this.lacks(message, ...ORDER_TAGS, ...(text(TAG.OrdType) === "2" ? [TAG.Price] : []))) return undefined;
    if (!contract) this.session.reject(message, 1, "No contract is named", venue.settings.contractTag ?? TAG.Symbol);
    else if (!/^0*[1-9]\d{0,11}(\.0*)?$/.test(text(TAG.OrderQty)))
      this.session.reject(message, 5, "OrderQty(38) must be a whole number of lots", TAG.OrderQty);
    else if (price !== undefined && !PRICE.test(price))
      this.session.reject(message, 6, `Price(44) must be a number of up to ${PRICE_DECIMALS} decimals`, TAG.Price);
    else
      return {
        ...{ clOrdId: text(TAG.ClOrdID), contract, side: text(TAG.Side), quantity: Number(text(TAG.OrderQty)) },
        ...{ ordType: text(TAG.OrdType), price, timeInForce: text(TAG.TimeInForce) || "0" },
        account: message.get(TAG.Account),
      };
    return undefined;
  }

  /** Rejects the message if one of the tags is missing. */
  private lacks(message: Received, ...tags: number[]): boolean {
    const tag = tags.find((each) => !message.has(each));
    if (tag) this.session.reject(message, 1, `${TAG_NAMES.get(tag) ?? "Tag"}(${tag}) is missing`, tag);
    return tag !== undefined;
  }
}

/** Sends a BusinessMessageReject. `reason` is a BusinessRejectReason(380). */
export function refuse(session: Session, message: Received, reason = 3, text = "Unsupported message type"): void {
  session.send("j", [
    [TAG.RefSeqNum, message.seq],
    [TAG.RefMsgType, message.type || "?"],
    [TAG.BusinessRejectRefID, message.get(TAG.ClOrdID) ?? message.get(TAG.MassStatusReqID)],
    [TAG.BusinessRejectReason, reason],
    [TAG.Text, text],
  ]);
}

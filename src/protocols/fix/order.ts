import type { Millis } from "../../base/time.js";
import type { Moment } from "../../net/stream.js";
import type { Row } from "../protocol.js";
import { Ledger, type Report } from "./ledger.js";
import { NONE, Table } from "./table.js";
import { TAG, valueName } from "./tags.js";
import { type Text, Texts } from "./texts.js";

export const KINDS = { gtc: "GTC", limit: "Normal Limit", other: "Other" };

/** An order's cells. Those up to `ordType` are Texts. */
export const CELL = {
  firstId: 0,
  orderId: 1,
  contract: 2,
  side: 3,
  quantity: 4,
  price: 5,
  timeInForce: 6,
  ordType: 7,
  /** The Ledger's entries for the NewOrderSingle, for the latest report, and for a request to cancel it. */
  sent: 8,
  latest: 9,
  cancelAsked: 10,
} as const;

/** Where one session's orders are kept. */
export class Store {
  readonly texts = new Texts();
  readonly ledger = new Ledger(this.texts);
  readonly orders = new Table(Object.keys(CELL).length);
  /** All the ClOrdIDs of each order that has several, oldest first. */
  readonly chains = new Map<number, Set<Text>>();
}

/** A view of one order in a Store. There may be several of the same order: they have the same `row`. */
export class Order {
  constructor(
    private readonly store: Store,
    readonly row: number,
  ) {}

  /** Its ClOrdIDs, oldest first. */
  get ids(): string[] {
    const { chains, texts } = this.store;
    return [...(chains.get(this.row) ?? [this.cell(CELL.firstId)])].flatMap((id) => texts.read(id) ?? []);
  }

  get orderId(): string | undefined {
    return this.text(CELL.orderId);
  }

  get name(): string {
    return this.ids.at(-1) ?? this.orderId ?? "";
  }

  get contract(): string {
    return this.text(CELL.contract) ?? "";
  }

  /** The script's two kinds: GTC, and a limit order for the day. */
  get kind(): keyof typeof KINDS {
    const [timeInForce = "0", ordType = "2"] = [this.text(CELL.timeInForce), this.text(CELL.ordType)];
    return timeInForce === "1" ? "gtc" : timeInForce === "0" && ordType === "2" ? "limit" : "other";
  }

  /** The NewOrderSingle, if the input has it. */
  get sentAt(): Moment | undefined {
    const entry = this.cell(CELL.sent);
    return entry === NONE ? undefined : this.store.ledger.moment(entry);
  }

  /** First and last are by the exchange's numbering. */
  get firstReport(): Report | undefined {
    return this.findLast((entry) => this.store.ledger.earlier(entry) === NONE);
  }

  get lastReport(): Report | undefined {
    return this.findLast(() => true);
  }

  get wasActive(): boolean {
    return this.findLast((entry) => this.store.ledger.state(entry) === "active") !== undefined;
  }

  /** What the client had been told by `time`. */
  reportAt(time: Millis): Report | undefined {
    return this.findLast((entry) => this.store.ledger.time(entry) <= time);
  }

  /** As a table lists it. */
  describe(): Row {
    const [side = "", quantity = "", price = ""] = [CELL.side, CELL.quantity, CELL.price].map((at) => this.text(at));
    const { ids, orderId = null, contract, kind } = this;
    const terms = { contract, side: valueName(TAG.Side, side) ?? side, quantity, price, kind: KINDS[kind] };
    return { order: ids.join(" > "), orderId, ...terms };
  }

  private findLast(test: (entry: number) => boolean): Report | undefined {
    return this.store.ledger.findLast(this.cell(CELL.latest), test);
  }

  private cell(cell: number): number {
    return this.store.orders.get(this.row, cell);
  }

  private text(cell: number): string | undefined {
    return this.store.texts.read(this.cell(cell));
  }
}

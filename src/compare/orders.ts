import { append } from "../base/lists.js";
import { describePlace, type Evidence } from "../base/place.js";
import { counted, sameName } from "../base/words.js";
import { fix } from "../protocols/fix/index.js";
import { allRows } from "../protocols/fix/listing.js";
import { TAG } from "../protocols/fix/tags.js";
import type { Context, Message, Receiver, Row, Tables } from "../protocols/protocol.js";
import { columnsOf, countFound, PRICE } from "./columns.js";
import {
  type Cause,
  type Export,
  type ExportRow,
  type Item,
  type Outcome,
  placeOfMessage,
  type Reading,
  type Topic,
  type Trial,
  type Unmatched,
} from "./model.js";
import { exact } from "./notation.js";
import { isBlank, Scorer } from "./values.js";

const COLUMNS = {
  order: ["cl ord id", "client order id", "order", "order ref", "11"],
  orderId: ["order id", "exchange order id", "37"],
  state: ["ord status", "order status", "status", "state", "39"],
  cumQty: ["cum qty", "filled", "filled qty", "filled quantity", "executed qty", "14"],
  quantity: ["order qty", "quantity", "qty", "38"],
  price: [...PRICE, "limit price", "44"],
  side: ["side", "54"],
  contract: ["contract", "security id", "48"],
};
const TERMS = ["cumQty", "quantity", "price", "side", "contract"] as const;

/** The words and OrdStatus(39) codes for each state. */
const STATES = {
  new: ["new", "0"],
  partial: ["partially filled", "partial", "partial fill", "part filled", "1"],
  active: [
    ...["active", "open", "live", "working", "resting", "accepted", "replaced", "pending cancel", "pending replace"],
    ...["suspended", "stopped", "5", "6", "7", "9", "E"],
  ],
  filled: ["filled", "fully filled", "executed", "2"],
  cancelled: ["cancelled", "canceled", "pulled", "expired", "done for day", "3", "4", "C"],
  rejected: ["rejected", "8"],
  unanswered: ["unanswered", "pending new", "pending", "sent", "A"],
};
type State = keyof typeof STATES;
const SIDES: Readonly<Record<string, string[]>> = { Buy: ["buy", "b", "1"], Sell: ["sell", "s", "2"] };
const MOST_SIGHTINGS = 200;

function stateOf(word: unknown): State | undefined {
  return (Object.keys(STATES) as State[]).find((state) => STATES[state].some((each) => sameName(each, String(word))));
}

const clOrdIdsOf = ({ order }: Row): string[] => String(order).split(" > ");

/** An export of each order's last status. */
export const ORDERS: Reading = {
  kind: "orders",
  protocol: "fix",
  fit(headers) {
    const columns = columnsOf(headers, COLUMNS);
    return columns.state >= 0 && (columns.order >= 0 || columns.orderId >= 0) ? countFound(columns) : 0;
  },
  start: (source, context) => new OrderTrial(source, context),
};

/** A message about an order. */
interface Sighting {
  place: Evidence;
  /** Its CompIDs. */
  parties: string[];
  state: State | undefined;
  resent: boolean;
}

class OrderTrial implements Trial {
  readonly receivers: Receiver[];
  private readonly columns: Record<keyof typeof COLUMNS, number>;
  /** By the ids that the export names. */
  private readonly sightings = new Map<string, Sighting[]>();

  constructor(
    private readonly source: Export,
    context: Context,
  ) {
    this.columns = columnsOf(source.headers, COLUMNS);
    for (const row of source.rows) for (const id of this.idsOf(row)) if (id) this.sightings.set(id, []);
    this.receivers = [fix.decode(context, (message) => this.take(message))];
  }

  outcome(tables: Tables): Outcome {
    const { orders, total } = this.ordersOf(tables);
    const [byClOrdId, byOrderId] = [new Map<string, Row[]>(), new Map<string, Row[]>()];
    for (const order of orders) {
      for (const id of clOrdIdsOf(order)) append(byClOrdId, id, order);
      if (order.orderId !== null) append(byOrderId, String(order.orderId), order);
    }
    const unmatched: Unmatched[] = [];
    const latest = new Map<Row, ExportRow>();
    for (const row of this.source.rows) {
      const [id = "", orderId = ""] = this.idsOf(row);
      // People also call a ClOrdID an order id.
      const named = id ? byClOrdId.get(id) : (byOrderId.get(orderId) ?? byClOrdId.get(orderId));
      const order =
        named?.find((each) => each.orderId === orderId) ?? named?.find((each) => !latest.has(each)) ?? named?.[0];
      if (order) latest.set(order, row);
      else
        unmatched.push({
          line: row.line,
          why: `the wire's list of ${counted(total, "order")} lacks ${id || orderId || "a row with no id"}`,
        });
    }
    const earlier = this.source.rows.length - latest.size - unmatched.length;
    const items: Item[] = [];
    const topics = new Topics(tables);
    const judged =
      tables.sessions?.find(({ role }) => role === "order entry") ??
      tables.sessions?.find(({ role }) => role === "drop copy");
    for (const [order, row] of latest) {
      const state = stateOf(row.cells[this.columns.state]);
      const all = [...new Set(this.idsOf(row).flatMap((id) => this.sightings.get(id ?? "") ?? []))];
      const own = all.filter(({ parties }) =>
        [parties, parties.toReversed()].some((each) => each.join(" to ") === judged?.session),
      );
      if (state) items.push({ ...this.compare(order, row, state, own), topics: topics.of(order, all) });
      else unmatched.push({ line: row.line, why: "its status is no OrdStatus(39) code or word" });
    }
    // An export may list open orders only, but none may lack one. One that matches nothing is of another day.
    const absent = latest.size > 0 ? orders.filter((order) => order.state === "active" && !latest.has(order)) : [];
    for (const order of absent) {
      const mismatches = [{ field: "status", ours: "active", theirs: null, cause: null }];
      items.push({
        where: `order ${order.order}`,
        line: undefined,
        place: undefined,
        values: 1,
        mismatches,
        topics: topics.of(order, []),
      });
    }
    const closed = latest.size > 0 ? total - latest.size - absent.length : 0;
    const notes = [
      ...(closed > 0 ? [`the export leaves out ${counted(closed, "order")} that ended on the wire`] : []),
      ...(earlier > 0 ? [`not compared: ${counted(earlier, "row")} that a later row of the same order replaces`] : []),
    ];
    const used = Object.values(this.columns).flatMap((index) => (items.length > 0 && this.source.headers[index]) || []);
    return { items, unmatched, used: new Set(used), notes };
  }

  /** Of all the session's orders, and not only those that a result lists: the active ones, and those that the export names. */
  private ordersOf({ finalOrders }: Tables): { orders: Row[]; total: number } {
    const orders: Row[] = [];
    let total = 0;
    for (const order of allRows(finalOrders)) {
      total++;
      const ids = [...clOrdIdsOf(order), String(order.orderId)];
      if (order.state === "active" || ids.some((id) => this.sightings.has(id))) orders.push(order);
    }
    return { orders, total };
  }

  private compare(order: Row, row: ExportRow, theirs: State, sightings: readonly Sighting[]): Omit<Item, "topics"> {
    const scorer = new Scorer(
      this.source.notation,
      "UTC",
      (field, ours) => (field === "side" && SIDES[String(ours)]) || [],
    );
    const reports = sightings.filter(({ state }) => state);
    const last = reports.at(-1);
    const traded = (exact(String(order.cumQty))?.digits ?? 0n) > 0n;
    const agreeing: Readonly<Record<string, unknown[]>> = {
      active: ["active", traded ? "partial" : "new"],
      // An exchange may pull an order with OrdStatus 8.
      pulled: ["cancelled", last?.state === "rejected" && "rejected"],
    };
    scorer.values++;
    if (!(agreeing[String(order.state)] ?? [order.state]).includes(theirs)) {
      const ours =
        order.state === "pulled"
          ? "cancelled by the exchange"
          : order.state === "active" && traded
            ? "partially filled"
            : order.state;
      scorer.differ("status", ours, row.cells[this.columns.state], causeOfStatus(theirs, reports));
    }
    for (const term of TERMS) {
      const [ours, cell] = [order[term], row.cells[this.columns[term]]];
      const unfilled = term === "cumQty" && !traded && isBlank(cell);
      if (ours !== null && ours !== "" && !unfilled) scorer.compare(term, ours, cell);
    }
    const [id, orderId] = this.idsOf(row);
    if (id && orderId && order.orderId !== null) scorer.compare("orderId", order.orderId, orderId);
    const { values, mismatches } = scorer;
    return {
      where: `order ${order.order}`,
      line: row.line,
      place: (last ?? sightings.at(-1))?.place,
      values,
      mismatches,
    };
  }

  private take(message: Message): void {
    if (!message.valid) return;
    const fields = message.fields as { tag: number; value: string }[];
    const get = (wanted: number): string | undefined => fields.find(({ tag }) => tag === wanted)?.value;
    const sighting: Sighting = {
      place: placeOfMessage(message),
      parties: [String(message.sender), String(message.target)],
      state: message.msgType === "8" ? stateOf(get(TAG.OrdStatus)) : undefined,
      resent: get(TAG.PossDupFlag) === "Y",
    };
    for (const id of new Set([TAG.ClOrdID, TAG.OrigClOrdID, TAG.OrderID].map(get))) {
      const list = this.sightings.get(id ?? "");
      if (list && list.push(sighting) > MOST_SIGHTINGS) list.splice(MOST_SIGHTINGS / 2, 1);
    }
  }

  private idsOf({ cells }: ExportRow): (string | undefined)[] {
    return [cells[this.columns.order], cells[this.columns.orderId]].map((cell) =>
      isBlank(cell) ? undefined : String(cell),
    );
  }
}

/** The handler's status may be one that the order had before. */
function causeOfStatus(theirs: State, reports: readonly Sighting[]): Cause | null {
  const held = reports.findLastIndex(
    ({ state }) => state === theirs || (theirs === "active" && (state === "new" || state === "partial")),
  );
  const missed = held >= 0 || theirs === "unanswered" ? reports[held + 1] : undefined;
  if (!missed) return null;
  const what = missed.resent ? "the resent Execution Report (PossDupFlag Y)" : "the Execution Report";
  return { kind: "stale", text: `the handler seems to have missed ${what} in ${describePlace(missed.place)}` };
}

/** The events of the drill that each order had a part in. */
class Topics {
  private readonly byOrder = new Map<string, Topic[]>();
  private readonly byPlace = new Map<string, Topic[]>();

  constructor({ orders = [], trades = [], recovered = [] }: Tables) {
    for (const { order, failure = null, group = null } of orders)
      append(this.byOrder, String(order), { event: "orders", fields: { failure, group } });
    // With no failure of the drop copy, that table lists the whole day, and nothing is read out.
    const readOut =
      orders.some(({ failure }) => failure === "drop-copy") || recovered.some(({ session }) => session === "drop copy");
    for (const { order } of readOut ? trades : [])
      append(this.byOrder, String(order), { event: "read-out", fields: {} });
    for (const { session, evidence } of recovered) {
      const failure = session === "drop copy" ? "drop-copy" : "gateway";
      append(this.byPlace, String(evidence), { event: "recovery", fields: { failure } });
    }
  }

  of(order: Row, sightings: readonly Sighting[]): Topic[] {
    return [
      ...(this.byOrder.get(String(order.order)) ?? []),
      ...sightings.flatMap(({ place }) => [{ place }, ...(this.byPlace.get(describePlace(place)) ?? [])]),
    ];
  }
}

import type { Moment } from "../../net/stream.js";
import type { Entry } from "./ledger.js";
import type { FixMessage } from "./message.js";
import { Order, type Store } from "./order.js";
import { NONE, Table } from "./table.js";
import { TAG } from "./tags.js";
import type { Text } from "./texts.js";

export interface Trade {
  /** What the same trade has on another session. */
  key: string;
  execId: string;
  order: Order;
  quantity: string;
  price: string;
  at: Moment;
  recovered: boolean;
  /** The exchange took it back. */
  busted: boolean;
}

const [KEY, EXEC_ID, ORDER, QUANTITY, PRICE, ENTRY, RECOVERED, BUSTED] = [0, 1, 2, 3, 4, 5, 6, 7];

/** One session's fills, by ExecID, so that a replayed one counts once. */
export class Trades {
  private readonly rows = new Table(8);
  private readonly byKey = new Table(1);

  constructor(private readonly store: Store) {}

  *[Symbol.iterator](): Generator<Trade> {
    for (let row = 1; row <= this.rows.length; row++) yield this.at(row);
  }

  find(key: string): Trade | undefined {
    const row = this.byKey.get(this.store.texts.numberOf(key), 0);
    return row === NONE ? undefined : this.at(row);
  }

  /** Takes an ExecutionReport about the order in row `order`. False for a fill that has been counted already. */
  take(message: FixMessage, execType: string | undefined, order: number, entry: Entry, recovered: boolean): boolean {
    const transType = message.get(TAG.ExecTransType);
    const corrects = execType === "G" || transType === "2";
    if (execType === "H" || transType === "1" || corrects) {
      const row = this.byKey.get(message.text(TAG.ExecRefID, this.store.texts), 0);
      if (row !== NONE && corrects) this.setTerms(row, message);
      else if (row !== NONE) this.rows.set(row, BUSTED, 1);
      return true;
    }
    const isFill = (execType === "F" || execType === "1" || execType === "2") && message.has(TAG.LastQty);
    return !isFill || this.add(message, order, entry, recovered);
  }

  private add(message: FixMessage, order: number, entry: Entry, recovered: boolean): boolean {
    const { rows, byKey, store } = this;
    const { texts } = store;
    const execId =
      message.text(TAG.ExecID, texts) ||
      texts.numberOf(`${new Order(store, order).name} ${message.get(TAG.CumQty) ?? "with no ExecID"}`);
    const known = byKey.get(execId, 0);
    // The two sides of one trade may share an ExecID.
    const shared = known !== NONE && rows.get(known, ORDER) !== order;
    const key: Text = shared ? texts.numberOf(`${texts.read(execId)} ${new Order(store, order).orderId}`) : execId;
    if (byKey.get(key, 0) !== NONE) return false;
    const row = rows.add();
    byKey.set(key, 0, row);
    rows.set(row, KEY, key);
    rows.set(row, EXEC_ID, execId);
    rows.set(row, ORDER, order);
    rows.set(row, ENTRY, entry);
    rows.set(row, RECOVERED, Number(recovered));
    this.setTerms(row, message);
    return true;
  }

  private setTerms(row: number, message: FixMessage): void {
    const { rows, store } = this;
    rows.set(row, QUANTITY, message.text(TAG.LastQty, store.texts) || rows.get(row, QUANTITY));
    rows.set(row, PRICE, message.text(TAG.LastPx, store.texts));
  }

  private at(row: number): Trade {
    const { rows, store } = this;
    const text = (cell: number): string => store.texts.read(rows.get(row, cell)) ?? "";
    return {
      key: text(KEY),
      execId: text(EXEC_ID),
      order: new Order(store, rows.get(row, ORDER)),
      quantity: text(QUANTITY),
      price: text(PRICE),
      at: store.ledger.moment(rows.get(row, ENTRY)),
      recovered: rows.get(row, RECOVERED) === 1,
      busted: rows.get(row, BUSTED) === 1,
    };
  }
}

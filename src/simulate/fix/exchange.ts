import { append } from "../../base/lists.js";
import { TAG } from "../../protocols/fix/tags.js";
import type { World } from "../world.js";
import { Acceptor } from "./acceptor.js";
import { Book, isGtc, isNormalLimit, type Order, type Report } from "./book.js";
import type { Received } from "./inbox.js";
import type { Mistake } from "./mistakes.js";
import { OrderEntry, refuse } from "./order-entry.js";
import type { Session } from "./session.js";
import type { Contract, Venue } from "./venue.js";

export const DESTINATIONS = ["unavailable", "available", "restored"] as const;
export type Destination = (typeof DESTINATIONS)[number];

/** The failure of a Router or a Trading Engine that is being played, and what the client has done since. */
export interface Spell {
  contract: Contract;
  down: boolean;
  /** Where the client has sent orders. A restart clears it. */
  tried: Set<Destination>;
  statusAsked: boolean;
}

/** The CCG: order entry, a drop copy of it, and the book behind them. */
export class Exchange {
  readonly entry: Acceptor;
  readonly copy: Acceptor;
  readonly book: Book;
  spell: Spell | undefined;
  fault: Mistake | undefined;
  private cancelOnDisconnect = false;
  private desk: OrderEntry | undefined;
  /** Reports from before the drop copy's first Logon. */
  private readonly backlog: Report[] = [];

  constructor(
    world: World,
    readonly venue: Venue,
  ) {
    this.book = new Book(
      () => world.now(),
      (report, order) => this.publish(report, order),
    );
    this.entry = new Acceptor(world, "order-entry", {
      objection: (logon) => sharesCompIds(logon, this.copy),
      loggedOn: (logon) => {
        this.desk ??= new OrderEntry(this, this.entry.session as Session);
        this.cancelOnDisconnect = venue.cancelsOnDisconnect(logon);
        const state = this.cancelOnDisconnect ? "on" : "off";
        this.entry.tell(`${logon.get(TAG.SenderCompID)} logged on, with cancel on disconnect ${state}`);
      },
      message: (message) => this.desk?.take(message),
      closed: (orderly) => {
        if (!orderly) this.cutOff(this.book.resting("client"));
      },
    });
    this.copy = new Acceptor(world, "drop-copy", {
      objection: (logon) => sharesCompIds(logon, this.entry),
      loggedOn: (logon) => {
        this.copy.tell(`${logon.get(TAG.SenderCompID)} logged on`);
        for (const report of this.backlog.splice(0)) deliver(report, this.copy);
      },
      message: (message) => refuse(this.copy.session as Session, message),
    });
  }

  isDown({ name }: Contract): boolean {
    return this.spell?.down === true && this.spell.contract.name === name;
  }

  /** The client's resting orders, by contract. */
  byContract(): Order[][] {
    const groups = new Map<string, Order[]>();
    for (const order of this.book.resting("client")) append(groups, order.contract.name, order);
    return [...groups.values()];
  }

  failContract(contract: Contract): void {
    this.spell = { contract, down: true, tried: new Set(), statusAsked: false };
    this.entry.session?.send("UC", this.venue.availability(contract, false));
    this.cutOff(this.book.resting("client").filter((order) => this.isDown(order.contract)));
    if (this.fault !== "other-orders-pulled") return;
    for (const order of this.book.resting("client"))
      if (!this.isDown(order.contract) && isNormalLimit(order)) this.book.cancel(order, "Cancel on disconnect");
  }

  restoreContract(): void {
    if (!this.spell?.down) return;
    this.spell.down = false;
    this.spell.tried.clear();
    this.entry.session?.send("UC", this.venue.availability(this.spell.contract, true));
  }

  /** Applies cancel on disconnect to orders that the client can no longer reach. */
  private cutOff(orders: readonly Order[]): void {
    for (const order of orders) {
      const due = this.cancelOnDisconnect && !(isGtc(order) && this.venue.settings.gtcSurvives);
      const wrong = isGtc(order)
        ? this.fault === "wrong-gtc-orders"
        : isNormalLimit(order) && this.fault === "wrong-limit-orders";
      if (due !== wrong) this.book.cancel(order, "Cancel on disconnect");
    }
  }

  private publish(report: Report, { owner }: Order): void {
    if (owner === "client") deliver(report, this.entry);
    if (this.copy.session) deliver(report, this.copy);
    else this.backlog.push(report);
  }
}

function deliver(report: Report, { session }: Acceptor): void {
  session?.send("8", report(session.identity.beginString));
}

/** The judge tells sessions apart by their CompIDs. */
function sharesCompIds(logon: Received, { session, title }: Acceptor): string | undefined {
  const own = [session?.identity.sender, session?.identity.target];
  const same = [TAG.SenderCompID, TAG.TargetCompID].every((tag) => own.includes(logon.get(tag)));
  return same ? `its CompIDs are those of ${title}; use another pair` : undefined;
}

import { type Millis, SECOND } from "../../base/time.js";
import { printable } from "../../base/words.js";
import type { World } from "../world.js";
import type { Acceptor } from "./acceptor.js";
import type { Order } from "./book.js";
import { type Client, CONTRACTS } from "./client.js";
import type { Exchange } from "./exchange.js";
import type { Mistake } from "./mistakes.js";

/** The built-in client does its part at once or not at all. */
const BUILT_IN_PATIENCE = 10 * SECOND;
const PACE = 5 * SECOND;
/** At any speed: time for the client to finish a batch of orders, and for the judge to tell one failure's effects from the next's. */
const QUIET = SECOND;
const LOGOUT_DUE = 2 * SECOND;

/** What the acts play on: the exchange, its analyst, and the operator of the client. */
export class Stage {
  /** When order entry last failed. */
  gatewayFailedAt: Millis = -Infinity;
  /** The contracts that have been unavailable. */
  readonly failed = new Set<string | undefined>();
  private readonly absent = new Set<Acceptor>();
  private analystOrders = 0;

  constructor(
    readonly world: World,
    readonly exchange: Exchange,
    private readonly client: Client | undefined,
  ) {}

  /** Plays one failure and the recovery from it. The fault lasts no longer. */
  async scene(fault: Mistake | undefined, play: () => Promise<void>): Promise<void> {
    const actors = [this.exchange, this.client ?? this.exchange];
    for (const actor of actors) actor.fault = fault;
    await play();
    for (const actor of actors) actor.fault = undefined;
    this.exchange.restoreContract();
    this.exchange.spell = undefined;
  }

  tell(text: string): void {
    this.world.tell(printable(text));
  }

  /** Tells the operator what to do and waits for it. `obey` is how the built-in client does it. */
  ask(prompt: string, done: () => boolean, obey?: (client: Client) => void): Promise<boolean> {
    const { world, client } = this;
    if (client && obey && !done()) world.after(20 + world.random.below(60), () => obey(client));
    return world.waitFor(done, { prompt: printable(prompt), within: client && BUILT_IN_PATIENCE });
  }

  /** A client that has once failed to come is not waited for again. */
  async awaitLogon(port: Acceptor, prompt = `log on to ${port.title}`): Promise<boolean> {
    const there = port.loggedOn || (!this.absent.has(port) && (await this.ask(prompt, () => port.loggedOn)));
    if (there) this.absent.delete(port);
    else this.absent.add(port);
    return there;
  }

  /** The lull before a failure. */
  async lull(): Promise<void> {
    await Promise.all([this.world.pause(PACE), this.world.sleep(QUIET)]);
  }

  /** The analyst's order, under the monitored ITM. */
  analystOrder(gtc: boolean): Order {
    const { random } = this.world;
    const { book, venue } = this.exchange;
    const contracts = book.resting().map(({ contract }) => contract);
    return book.add(
      {
        clOrdId: `ANALYST${++this.analystOrders}`,
        contract: contracts.length > 0 ? random.pick(contracts) : venue.contractNamed(CONTRACTS[0]),
        side: random.pick(["1", "2"]),
        quantity: 2 + random.below(20),
        ...{ ordType: "2", price: `${95 + random.below(10)}.5`, timeInForce: gtc ? "1" : "0" },
      },
      "analyst",
    );
  }

  /** The analyst trades with part of the order, or with its last lot. */
  analystTrade(order: Order): string {
    const quantity = 1 + this.world.random.below(Math.floor((order.quantity - order.filled) / 2));
    this.exchange.book.trade(order, quantity);
    return `${quantity} at ${order.price}`;
  }

  async close(): Promise<void> {
    const { world, exchange } = this;
    const ports = [exchange.entry, exchange.copy];
    await this.lull();
    for (const { name, session } of ports) {
      world.service(name).stop();
      session?.logOut("The rehearsal is over");
    }
    await world.waitFor(() => ports.every(({ session }) => !session?.connected), { within: LOGOUT_DUE });
    await world.sleep(SECOND / 10);
  }
}

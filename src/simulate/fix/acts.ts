import { type Millis, parseDuration, SECOND } from "../../base/time.js";
import { counted, suggestion } from "../../base/words.js";
import { TOGETHER } from "../../protocols/fix/venue.js";
import type { ActInfo, ScriptCue } from "../simulator.js";
import type { Acceptor, ServiceName } from "./acceptor.js";
import { isGtc, isMixture, type Order } from "./book.js";
import { CONTRACTS } from "./client.js";
import { DESTINATIONS, type Destination } from "./exchange.js";
import { CLIENT_FAULTS, EXCHANGE_FAULTS, type Mistake } from "./mistakes.js";
import type { Stage } from "./stage.js";

/** What a scene is about: one failure and the recovery from it. */
export type Subject = "gateway" | "contracts" | "drop-copy";
export type Play = (stage: Stage, port: Acceptor) => Promise<void>;

export interface Act extends ActInfo {
  /** It begins a scene, which lasts until the next one begins. */
  opens?: Subject;
  /** The scenes that it can be part of. */
  within?: readonly Subject[];
  /** The keys of its `with`. */
  takes?: readonly string[];
  /** Reads the cue. An act with none only carries faults: the failure itself does what its step asks about. */
  cast?(cue: ScriptCue): Play;
}

export const PORTS: Readonly<Record<Subject, ServiceName>> = {
  gateway: "order-entry",
  contracts: "order-entry",
  "drop-copy": "drop-copy",
};

/** The judge takes a drop copy that fails too close to the gateway to have gone down with it. */
const APART = TOGETHER + SECOND / 2;
const ORDER_FAULTS = {
  unavailable: "unavailable-order-accepted",
  available: "available-order-rejected",
  restored: "restored-order-rejected",
} as const;

function carrying(...names: Mistake[]): ActInfo {
  const among = (all: Readonly<Record<string, string>>): Record<string, string> =>
    Object.fromEntries(Object.entries(all).filter(([name]) => names.includes(name as Mistake)));
  return { faults: among(EXCHANGE_FAULTS), clientFaults: among(CLIENT_FAULTS) };
}

function downtime({ values: { after = "10s" }, spot }: ScriptCue): Millis {
  return parseDuration(after) ?? spot.at("with", "after").fail(`"${after}" is not a duration`, "write it as 30s or 2m");
}

function destination({ values: { into = "" }, spot }: ScriptCue): Destination {
  const found = DESTINATIONS.find((each) => each === into);
  return (
    found ?? spot.at("with", "into").fail("say which contract the order goes into", suggestion(into, DESTINATIONS))
  );
}

/** Those with the most left to fill first, so that a trade with one leaves it resting if any would be. */
const largest = (orders: readonly Order[]): Order[] =>
  orders.toSorted((a, b) => b.quantity - b.filled - (a.quantity - a.filled));

const gatewayFails: Play = async (stage, port) => {
  const { book } = stage.exchange;
  await stage.ask(
    "rest a GTC order and a Normal Limit order",
    () => port.loggedOn && isMixture(book.resting("client")),
    (client) => client.setUp(),
  );
  await stage.lull();
  stage.tell("The CCG fails");
  stage.gatewayFailedAt = stage.world.now();
  port.fail();
  // Without cancel on disconnect there would otherwise be nothing to retrieve.
  const [order] = largest(book.resting("client").filter(({ price }) => price !== undefined));
  if (order) stage.analystTrade(order);
};

function contractsFail({ values: { part = "Router" } }: ScriptCue): Play {
  return async (stage, port) => {
    const { exchange } = stage;
    await stage.ask(
      "rest a GTC order and a Normal Limit order in each of two contracts",
      () => port.loggedOn && exchange.byContract().filter(isMixture).length >= 2,
      (client) => client.setUp(),
    );
    await stage.lull();
    const merit = (orders: Order[]): number =>
      2 * Number(isMixture(orders)) + Number(!stage.failed.has(orders[0]?.contract.name));
    const [best] = exchange.byContract().sort((a, b) => merit(b) - merit(a));
    const contract = best?.[0]?.contract ?? exchange.venue.contractNamed(CONTRACTS[0]);
    stage.tell(`The ${part} fails: ${contract.name} is unavailable`);
    stage.failed.add(contract.name);
    exchange.failContract(contract);
  };
}

const dropCopyFails: Play = async (stage, port) => {
  const { book } = stage.exchange;
  if (!book.resting().some(isGtc)) stage.analystOrder(true);
  if (!isMixture(book.resting())) stage.analystOrder(false);
  await Promise.all([stage.lull(), stage.world.until(stage.gatewayFailedAt + APART)]);
  stage.tell("The drop copy fails, and the analyst trades while it is down");
  port.fail();
  for (const order of largest(book.resting().filter(({ price }) => price !== undefined)).slice(0, 3))
    stage.analystTrade(order);
};

function restart(cue: ScriptCue): Play {
  const after = downtime(cue);
  return async (stage, port) => {
    await stage.world.pause(after);
    if (port.session) port.session.refusesResends = stage.exchange.fault === "resend-refused";
    port.start();
    stage.tell(`The ${port.title} port is open again`);
    await stage.awaitLogon(port, `reconnect to ${port.title} and log on, keeping its sequence numbers`);
  };
}

const resend: Play = async (stage, { session }) => {
  if (!session?.loggedOn) return;
  const { undelivered } = session;
  await stage.ask(`ask for the ${counted(undelivered.size, "message")} that it missed`, () => undelivered.size === 0);
  await stage.world.pause(SECOND);
  session.refusesResends = false;
};

function order(cue: ScriptCue): Play {
  const into = destination(cue);
  return async (stage) => {
    const { spell, venue, book } = stage.exchange;
    if (!spell || !cue.chosen) return;
    const { contract } = spell;
    const other =
      book.resting("client").find((each) => each.contract.name !== contract.name)?.contract ??
      venue.contractNamed(CONTRACTS.find((name) => name !== contract.name) as string);
    const where = into === "available" ? `any contract but ${contract.name}` : `${contract.name}, which is ${into}`;
    await stage.ask(
      `send an order into ${where}`,
      () => spell.tried.has(into),
      (client) => client.order(into === "available" ? other : contract),
    );
  };
}

function contractsReturn(cue: ScriptCue): Play {
  const after = downtime(cue);
  return async (stage) => {
    const { spell } = stage.exchange;
    if (!spell) return;
    await stage.world.pause(after);
    stage.tell(`${spell.contract.name} is available again`);
    stage.exchange.restoreContract();
    if (!cue.chosen) return;
    await stage.ask(
      "send an Order Mass Status Request (AF), before any new order",
      () => spell.statusAsked || spell.tried.size > 0,
      (client) => client.requestStatus(),
    );
  };
}

const analystTrades: Play = async (stage) => {
  for (const gtc of [false, true, false]) {
    await stage.world.pause(SECOND);
    const placed = stage.analystOrder(gtc);
    const { clOrdId, side, quantity, contract, price } = placed;
    const terms = `${side === "1" ? "buy" : "sell"} ${quantity} ${contract.name} at ${price}${gtc ? ", GTC" : ""}`;
    stage.tell(
      `The analyst's order ${clOrdId}: ${terms}; ${gtc ? "no trade" : `traded ${stage.analystTrade(placed)}`}`,
    );
  }
};

const CONNECTIONS = ["gateway", "drop-copy"] as const;

export const ACTS: Readonly<Record<string, Act>> = {
  logon: { ...carrying(), opens: "gateway" },
  "gateway-fails": { ...carrying(), within: ["gateway"], cast: () => gatewayFails },
  "limit-orders": { ...carrying("wrong-limit-orders"), within: ["gateway"] },
  "gtc-orders": { ...carrying("wrong-gtc-orders"), within: ["gateway"] },
  restart: { ...carrying(), within: CONNECTIONS, takes: ["after"], cast: restart },
  resend: {
    ...carrying("resend-refused", "reset-at-logon", "no-resend-request", "rejects-resent-reports"),
    within: CONNECTIONS,
    cast: () => resend,
  },
  "contracts-fail": { ...carrying("rejects-availability"), opens: "contracts", takes: ["part"], cast: contractsFail },
  "other-orders": { ...carrying("other-orders-pulled"), within: ["contracts"] },
  "affected-orders": { ...carrying("wrong-limit-orders", "wrong-gtc-orders"), within: ["contracts"] },
  order: {
    ...carrying(...Object.values(ORDER_FAULTS)),
    offers: (fault, { values }) => fault === ORDER_FAULTS[values.into as Destination],
    within: ["contracts"],
    takes: ["into"],
    cast: order,
  },
  "contracts-return": {
    ...carrying(
      "status-cut-short",
      "status-omits-order",
      "status-shows-unreported-fill",
      "status-rejected",
      "no-status-request",
      "rejects-status-reports",
    ),
    within: ["contracts"],
    takes: ["after"],
    cast: contractsReturn,
  },
  "drop-copy-fails": { ...carrying(), opens: "drop-copy", cast: () => dropCopyFails },
  "analyst-trades": { ...carrying(), within: ["drop-copy"], cast: () => analystTrades },
};

import { formatDuration } from "../../base/time.js";
import { counted } from "../../base/words.js";
import { boolean, duration, type Fields, type FieldType, number, text, type Vocabulary } from "../events.js";
import { FAILURES } from "./drill.js";

const FAILURE_NAMES: Readonly<Record<string, string>> = {
  gateway: "gateway",
  router: "Router",
  engine: "Trading Engine",
  "drop-copy": "drop copy",
};
const GROUPS: Readonly<Record<string, string>> = {
  limit: "Normal Limit order",
  gtc: "GTC order",
  available: "order in an unaffected contract",
  unavailable: "order in an unavailable contract",
};

const failure: FieldType = {
  type: FAILURES,
  about: "Which failure it belongs to.",
  say: (value) => `in a ${FAILURE_NAMES[String(value)]} failure`,
};

function describeOrders({ group, count, active, pulled, cancelOnDisconnect, unexpected }: Fields): string {
  if (count === 0) return `no ${GROUPS[String(group)]} was resting`;
  const policy =
    cancelOnDisconnect === null || group === "available"
      ? ""
      : `, with cancel on disconnect ${cancelOnDisconnect ? "on" : "off"}`;
  const fates = [active && `still active: ${active}`, pulled && `pulled: ${pulled}`].filter(Boolean).join("; ");
  return `${fates}${policy}${unexpected ? `; ${unexpected} not as expected` : ""}`;
}

function describeRecovery({
  reset,
  missed,
  replayed,
  gapFilled,
  gapFilledRanges,
  outstanding,
  ranges,
  requested,
  rejected,
}: Fields): string {
  if (reset) return "the sequence numbers were reset, so what was missed cannot be retrieved";
  if (missed === 0) return "no message was missed";
  const skipped = gapFilled ? ` (MsgSeqNum ${gapFilledRanges}, which the exchange skipped and did not send again)` : "";
  const rest = outstanding ? `, and ${ranges} never came${requested ? "" : ", with no ResendRequest"}` : "";
  return `${counted(Number(missed), "message")} missed: ${replayed} replayed, ${gapFilled} gap-filled${skipped}${rest}${rejected ? "; the client rejected a replayed report" : ""}`;
}

export const EVENTS: Vocabulary = {
  session: {
    about: "The first and the last message of a session.",
    noun: "session",
    fields: { session: text("Its CompIDs.") },
    describe: ({ session }) => `the session ${session}`,
  },
  logon: {
    about: "The client's Logon on order entry: the last before the gateway failed.",
    noun: "Logon on order entry",
    fields: {
      session: text("Its CompIDs."),
      cancelOnDisconnect: boolean("Whether cancel on disconnect is on."),
      bySetting: boolean("Whether a setting or the operator says so, and not a tag."),
    },
    describe: ({ session, cancelOnDisconnect: on, bySetting }) =>
      `a Logon from ${session}${on === null ? "" : `; cancel on disconnect is ${on ? "on" : "off"} by ${bySetting ? "the firm's own word" : "its tag"}`}`,
  },
  disconnected: {
    about: "A logged-on connection ended without a Logout.",
    noun: "disconnection",
    fields: {
      failure,
      session: text("Its CompIDs."),
      how: text("What showed it."),
      approximate: boolean("Whether only the last message before it is known."),
    },
    describe: ({ session, how, approximate }) =>
      `${session} ended with no Logout: ${how}${approximate ? ", so the time is approximate" : ""}`,
  },
  reconnected: {
    about: "The exchange's Logon reply after that.",
    noun: "reconnection",
    fields: {
      failure,
      attempts: number("The attempts that failed before it."),
      away: duration("The time since the disconnection."),
    },
    describe: ({ away, attempts }) =>
      `the exchange's Logon reply, ${formatDuration(Number(away))} later, after ${counted(Number(attempts), "failed attempt")}`,
  },
  recovery: {
    about: "What became of the exchange's messages that the client missed.",
    noun: "recovery",
    fields: {
      failure,
      missed: number("Sequence numbers missed."),
      replayed: number("Those sent again."),
      gapFilled: number("Those gap-filled."),
      gapFilledRanges: text("Those gap-filled, listed."),
      outstanding: number("The rest."),
      ranges: text("The rest, listed."),
      reset: boolean("Whether the numbers were reset instead."),
      rejected: boolean("Whether the client rejected a replayed ExecutionReport."),
      requested: boolean("Whether the client asked, by ResendRequest or NextExpectedMsgSeqNum."),
      undelivered: number("Fills of that time that only the other session has. Any leaves the event pending."),
    },
    describe: describeRecovery,
  },
  "set-up": {
    about: "The orders that were resting at a failure.",
    noun: "set-up",
    fields: { failure, gtc: number("GTC orders."), limit: number("Limit orders for the day.") },
    describe: ({ gtc, limit }) => `${gtc || "no"} GTC and ${limit || "no"} Normal Limit orders were resting`,
  },
  orders: {
    about: "What became of a group of the orders that were resting at a failure.",
    noun: "outcome of the orders",
    fields: {
      failure,
      group: { type: Object.keys(GROUPS), about: "By kind at a gateway failure, else by contract.", say: () => "" },
      count: number("How many."),
      states: { type: ["active", "pulled"], about: "A list of the states that they ended in." },
      ...{ active: text("The first few that stayed."), pulled: text("The first few that the exchange cancelled.") },
      unexpected: number("Those that did not follow the rule for cancel on disconnect."),
      cancelOnDisconnect: boolean("Whether it was on."),
    },
    describe: describeOrders,
  },
  unavailable: {
    about: "Contract Availability (UC) began a spell of unavailable contracts.",
    noun: "UC that marks contracts unavailable",
    fields: {
      failure,
      contracts: text("The contracts of the spell."),
      rejected: boolean("Whether the client rejected such a UC."),
    },
    describe: ({ contracts, rejected }) =>
      `UC marks ${contracts} unavailable${rejected ? ", but the client rejected it" : ""}`,
  },
  "unread-availability": {
    about: "The input has UC messages, but the settings do not say how to read them.",
    noun: "unread UC",
    fields: {},
    describe: () => "Contract Availability (UC) messages came",
  },
  submission: {
    about: "A new order during or after a spell, with its first answer.",
    noun: "new order",
    fields: {
      failure,
      into: {
        type: ["unavailable", "available", "restored"],
        about: "Its contract's state.",
        say: (value) => `into ${value === "restored" ? "a" : "an"} ${value} contract`,
      },
      ...{ order: text("Its ClOrdID."), contract: text("Its contract.") },
      state: { type: ["active", "rejected"], about: "The answer." },
    },
    describe: ({ order, contract, into, state }) =>
      `order ${order} into ${contract} (${into})${state ? ` is ${state}` : ""}`,
  },
  "mass-status": {
    about: "The Order Mass Status Request (AF) after a restart, or the client going on without one.",
    noun: "Order Mass Status Request after a restart",
    fields: {
      failure,
      requested: boolean("Whether it was sent."),
      complete: boolean("Whether all of the reply came."),
      reports: number("The orders in it."),
      disagreements: number("Orders on which it differs from the messages before."),
      fault: text("What was wrong."),
    },
    owed: () => "an Order Mass Status Request, and a complete reply that agrees with the orders seen",
    describe: ({ fault, reports }) =>
      String(fault || `a complete reply of ${counted(Number(reports), "order")}, which agrees with the orders seen`),
  },
  "read-out": {
    about: "The drop copy's orders and trades since its failure.",
    noun: "drop copy activity after a failure",
    fields: {
      orders: number("New orders."),
      trades: number("Trades."),
      reconciled: boolean("Whether the input has order entry to hold them against."),
      differences: number("Trades on which the two differ."),
    },
    describe: ({ orders, trades, reconciled, differences }) =>
      `${counted(Number(orders), "order")} and ${counted(Number(trades), "trade")} to read out${reconciled ? `; order entry differs on ${differences || "none"}` : ""}`,
  },
};

const ORDER = ["order", "orderId", "contract", "side", "quantity", "price", "kind"];

export const TABLES = {
  sessions: ["session", "role", "from", "to", "messages", "logons"],
  orders: ["failure", "group", ...ORDER, "before", "after", "expected", "changedAt"],
  finalOrders: [...ORDER, "state", "cumQty"],
  recovered: ["session", "sender", "seq", "time", "message", "detail", "evidence"],
  trades: ["what", "time", ...ORDER, "execId", "recovered", "reconciled", "evidence"],
};

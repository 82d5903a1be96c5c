import { formatDuration } from "../../base/time.js";
import { counted, grouped } from "../../base/words.js";
import {
  boolean,
  duration,
  type EventType,
  type Fields,
  type FieldType,
  number,
  text,
  type Vocabulary,
} from "../events.js";
import { describeFields } from "./fields.js";
import { BOOK_UPDATE, EDITIONS, LAYOUTS, SESSION_STATUSES } from "./layouts.js";
import { END_UNKNOWN } from "./logon.js";
import { BOOK_OPERATIONS, DATA_EVENTS, flag, PHASES } from "./traits.js";

const connection: FieldType = {
  ...number("The connection, counted from 1."),
  say: (value) => `on connection ${value}`,
};
const status = number("SessionStatus.");
const sendTime = text("The message's SendTime.");
const logoutStatus = number("The SessionStatus of the Logout before it, or null.");
const internalSeqNum = number("The message's InternalSeqNum.");

const statusName = (value: unknown): string => `${value} (${SESSION_STATUSES[Number(value)] ?? "unknown"})`;
const length = (value: unknown): string => formatDuration(Number(value));

function simple(noun: string, about: string, fields: EventType["fields"] = {}): EventType {
  const details = (seen: Fields): string =>
    Object.keys(fields)
      .map((name) => ` with ${name} ${seen[name]}`)
      .join("");
  return {
    about,
    noun,
    fields: { connection, ...fields },
    describe: (seen) => `${noun}${details(seen)} on connection ${seen.connection}`,
  };
}

function dataEvent(type: number, traits: EventType["fields"]): EventType {
  const noun = `${LAYOUTS[type]?.name} (${type})`;
  return {
    about: `${noun}: the first in each session with each combination of these fields.`,
    noun,
    fields: { ...traits, internalSeqNum },
    describe: (fields) => `${noun} with ${describeFields(fields)}`,
  };
}

function describeLogon({
  status,
  connection,
  server,
  after,
  away,
  fresh,
  internalSeqNum,
  lastReceived,
  sendKey,
  newPassword,
}: Fields): string {
  const asked = `${sendKey ? "Send Key, Logon" : "Logon with no Send Key before it"}${newPassword ? " with a new password" : ""}`;
  const answer = `status ${statusName(status)} on connection ${connection}`;
  if (fresh || after === "nothing") return `${asked}, ${answer}`;
  const ended = after === "client-close" ? "the client closed" : "the server dropped it";
  const cause = after === undefined ? "its last connection" : ended;
  return `Logon to ${server} ${length(away)} after ${cause}, with InternalSeqNum ${internalSeqNum} (last received ${lastReceived}), ${answer}`;
}

export const EVENTS: Vocabulary = {
  logon: {
    about: "A Logon Response, with what came before it.",
    noun: "Logon Response",
    news: true,
    fields: {
      ...{ connection, status, sendTime, server: text("The server's address and port.") },
      sendKey: flag("Whether a Send Key and then a Logon came first.", "a Send Key first", "no Send Key first"),
      newPassword: flag("Whether that Logon had a new password.", "a new password", "no new password"),
      internalSeqNum: number("The InternalSeqNum in that Logon."),
      lastReceived: number("The last InternalSeqNum that the user had received."),
      resumes: flag(
        "Whether the two agree. Messages still in flight when the client closed may count or not.",
        "the last InternalSeqNum received",
        "an InternalSeqNum other than the last received",
      ),
      received: flag(
        "Whether the Logon's number is one that the user had received, if not the last.",
        "an InternalSeqNum that was received",
        "an InternalSeqNum that was never received",
      ),
      fresh: {
        ...boolean("Whether it starts afresh: InternalSeqNum 0, and no refresh required."),
        say: (value) => (value ? "at a fresh start" : ""),
      },
      after: {
        type: ["nothing", "client-close", "server-drop", "server-close"],
        about: "How the user's last session ended. A drop is the server's end with no Logout, before Day Close.",
        unknown: END_UNKNOWN,
        say: (value) => `after ${value === "nothing" ? "no earlier session" : `a ${String(value).replace("-", " ")}`}`,
      },
      away: duration("The time since then."),
      sameServer: {
        ...boolean("Whether the address and port are that session's."),
        say: (value) => `at ${value ? "the same" : "another"} address`,
      },
    },
    describe: describeLogon,
  },
  logout: {
    about: "A Logout.",
    noun: "Logout",
    news: true,
    fields: { connection, status, sendTime },
    describe: (fields) => `Logout with status ${statusName(fields.status)} on connection ${fields.connection}`,
  },
  closed: {
    about: "A connection ended.",
    noun: "end of the connection",
    news: true,
    fields: {
      ...{ connection, logoutStatus },
      by: { type: ["client", "server"], about: "Who ended it. A server that falls silent has." },
      how: text("FIN, RST, or what was seen in their place."),
      loggedOn: boolean("Whether it had logged on."),
    },
    describe: ({ connection, by, how }) => `the ${by}'s end of connection ${connection} (${how})`,
  },
  attempt: {
    about: "A connection to an MMDH server's port did not open.",
    noun: "failed attempt",
    news: true,
    fields: {
      server: text("The address and port."),
      how: { type: ["refused", "unanswered"], about: "What became of it." },
    },
    describe: ({ server, how }) => `an attempt to connect to ${server} was ${how}`,
  },
  "duplicate-logon": {
    about: "What followed a logon that was answered with status 104. Its time is the answer's.",
    noun: "duplicate logon",
    late: true,
    fields: {
      connection,
      logoutStatus: number("The status of the Logout on the first connection, or null."),
      bothClosed: flag("Whether both connections ended.", "both connections closed", "a connection left open"),
      lasted: duration("How long after the answer either was still up."),
    },
    describe: ({ logoutStatus, bothClosed, lasted }) =>
      `${logoutStatus === null ? "no Logout" : `Logout ${statusName(logoutStatus)}`} on the first connection, and ${bothClosed ? "both" : "not both"} closed within ${length(lasted)}`,
  },
  quiet: {
    about: "A logged-on stretch of at least one heartbeat interval without data has ended.",
    noun: "stretch without data",
    fields: {
      ...{ connection, length: duration("How long it was."), interval: duration("HeartBtInterval.") },
      intervals: number("Its length in intervals."),
      serverHeartbeats: number("How many heartbeats the server sent in it."),
      clientHeartbeats: number("How many the client sent."),
      serverSilence: number("The server's longest silence in it, in intervals."),
      endedBy: {
        type: ["data", "client", "server", "input"],
        about: "What ended it: data, a side closing, or the end of the input.",
      },
    },
    describe: (fields) =>
      `${length(fields.length)} without data on connection ${fields.connection}, with ${counted(Number(fields.serverHeartbeats), "heartbeat")} from the ` +
      `server and ${fields.clientHeartbeats} from the client (interval ${length(fields.interval)}), ended by ${fields.endedBy === "data" ? "data" : `the ${fields.endedBy}`}`,
  },
  "client-silence": {
    about: "A logged-on client sent nothing for one and a half heartbeat intervals or more.",
    noun: "silence of the client",
    news: true,
    fields: { connection, length: duration("How long."), intervals: number("The same in intervals.") },
    describe: (fields) =>
      `the client was silent for ${length(fields.length)}, ${Number(fields.intervals).toFixed(1)} intervals, on connection ${fields.connection}`,
  },
  data: {
    about: "Data messages. A tally.",
    noun: "data message",
    fields: {
      connection,
      snapshot: {
        ...boolean("Whether they are part of a refresh."),
        call: (value) => (value ? "snapshot" : "live data"),
      },
      repeated: {
        ...boolean("Whether they are numbered no higher than the Logon's InternalSeqNum or Refresh Complete's."),
        say: (value) => (value ? "with an old InternalSeqNum" : "with a new InternalSeqNum"),
      },
      internalSeqNum: number("The first one's InternalSeqNum."),
    },
    describe: ({ snapshot, repeated, internalSeqNum }) =>
      snapshot ? "a snapshot" : `${repeated ? "repeated" : "live"} data from InternalSeqNum ${internalSeqNum}`,
  },
  "refresh-request": simple("Refresh Request", "A Refresh Request (1201)."),
  "refresh-response": simple("Refresh Response", "A Refresh Response (1202).", { status: number("RefreshStatus.") }),
  "refresh-complete": simple("Refresh Complete", "A Refresh Complete (203).", {
    lastInternalSeqNum: number("The message's field."),
  }),
  "no-return": {
    about: "The server dropped a connection, and the client never took that session up again. Its time is the drop's.",
    noun: "drop with no recovery",
    late: true,
    fields: {
      connection,
      waited: duration("The time from the drop to the end of the input, or to a fresh start."),
      recoveredElsewhere: boolean("Whether the client recovered from another drop."),
    },
    describe: ({ connection, waited }) =>
      `the server dropped connection ${connection}, and no recovery followed in ${length(waited)}`,
  },
  gap: {
    about: "The server's SeqNum was not the next, though the capture missed nothing.",
    noun: "gap",
    news: true,
    fields: { connection, expected: number("The next number."), seqNum: number("The number that came.") },
    describe: ({ connection, expected, seqNum }) =>
      `SeqNum ${seqNum} in place of ${expected} on connection ${connection}`,
  },
  undecodable: {
    about: "A frame had an impossible length, or a message was shorter than its layout.",
    noun: "undecodable message",
    fields: { connection, msgType: number("Its type, or null."), reason: text("What was wrong.") },
    describe: ({ reason }) => String(reason),
  },
  "book-error": {
    about: "A book operation could not apply. Only a security's first is sent, and none while the books are in doubt.",
    noun: "book operation that cannot apply",
    news: true,
    fields: { connection, fault: text("What was wrong."), internalSeqNum },
    describe: ({ fault, internalSeqNum }) => `InternalSeqNum ${internalSeqNum}, ${fault}`,
  },
  capacity: {
    about: "The session with the input's busiest minute, with its reconnections. Its time is its start.",
    noun: "session under load",
    late: true,
    fields: {
      messages: number("Data messages."),
      dataTime: duration("How long data flowed, less pauses of over 10 s."),
      auction: flag("Whether it had an auction, as the full trading day has.", "an auction", "no auction"),
      reconnections: number("How often the client logged on again."),
      gaps: number("Breaks in the server's SeqNum."),
      logoutStatus: number("The status of a Logout that ended it, or null."),
      zeroWindows: number("How often the client closed its TCP window."),
      meanRate: number("Messages a second while data flowed."),
      peakRate: number("Messages in the busiest second."),
      peakMbps: number("Megabits of MMDH frames in the busiest second."),
      meanDelay: duration("The mean of capture time less SendTime."),
    },
    describe: (fields) =>
      `${counted(Number(fields.messages), "message")} in ${length(fields.dataTime)} with ${counted(Number(fields.reconnections), "reconnection")} and ` +
      `${counted(Number(fields.gaps), "gap")}${fields.logoutStatus === null ? "" : `, ended by Logout ${fields.logoutStatus}`}; peak ${grouped(Number(fields.peakRate))} a second and ${fields.peakMbps} Mbit/s, ` +
      `${counted(Number(fields.zeroWindows), "zero window")}, mean delay ${length(fields.meanDelay)}`,
  },
  edition: {
    about: "A message showed which edition the feed speaks.",
    noun: "sign of the edition",
    fields: {
      edition: { type: EDITIONS, about: "Before or since 19 October 2020." },
      internalSeqNum,
    },
    describe: ({ edition }) => `the edition ${edition}`,
  },
  "book-update": dataEvent(BOOK_UPDATE, {
    operation: {
      type: BOOK_OPERATIONS,
      about: "What an entry did. An implicit deletion is a New that pushes the tenth level out.",
    },
    phase: { type: PHASES, about: "Where the trading day was." },
  }),
  ...Object.fromEntries(
    Object.entries(DATA_EVENTS).map(([type, { event, traits }]) => [event, dataEvent(Number(type), traits)]),
  ),
};

import { formatRange } from "../../base/ranges.js";
import { formatDuration } from "../../base/time.js";
import { counted, grouped } from "../../base/words.js";
import type { EventType, Fields, FieldType, Vocabulary } from "../events.js";
import { CONTROL_NAMES } from "./codes.js";
import { INPUT_EVENTS } from "./input/vocabulary.js";
import { ROUTING_EVENTS } from "./routing/vocabulary.js";

const line: FieldType = { type: "number", about: "The multicast line.", say: (value) => `on line ${value}` };
const site: FieldType = {
  type: ["production", "dr"],
  about: "The data center that sent it, by source subnet.",
  unknown: 'its source is in neither site\'s subnets; name them under "sources" in a site file',
  say: (value) => `from ${siteName(value)}`,
};
const retransmitted: FieldType = {
  type: "boolean",
  about: "Whether it came in a retransmission.",
  say: (value) => (value ? "in a retransmission" : ""),
};
const from: FieldType = { type: "number", about: "The first missing sequence number." };
const to: FieldType = { type: "number", about: "The last." };

function siteName(value: unknown): string {
  return value === undefined ? "an unknown source" : `the ${value === "dr" ? "DR" : "production"} site`;
}

function origin(fields: Fields): string {
  return `on line ${fields.line} from ${siteName(fields.site)}${fields.retransmitted ? ", retransmitted" : ""}`;
}

function tally(noun: string, about: string): EventType {
  return {
    about: `${about} A tally.`,
    noun,
    fields: { line, site, retransmitted },
    describe: (fields) => `${noun}s ${origin(fields)}`,
  };
}

function numbers(fields: Fields): string {
  return `${formatRange(Number(fields.from), Number(fields.to))} on line ${fields.line}`;
}

export const EVENTS: Vocabulary = {
  ...INPUT_EVENTS,
  ...ROUTING_EVENTS,
  traffic: tally("block", "Live blocks of any kind, Line Integrity included."),
  quote: tally("quote", "Long and short quotes that are not zero."),
  "zero-quote": tally("zero quote", "Quotes with both prices and both sizes zero."),
  trade: tally("trade", "Last sale messages."),
  "open-interest": tally("open interest message", "Category d messages."),
  control: {
    about: "A control message, category H.",
    noun: "control message",
    fields: {
      line,
      type: { type: Object.keys(CONTROL_NAMES), about: "The message type.", call: (type) => `H/${type} message` },
      seq: { type: "number", about: "Its sequence number." },
      site,
      retransmitted,
    },
    describe: (fields) => `H/${fields.type} with sequence ${fields.seq} ${origin(fields)}`,
  },
  failover: {
    about: "A line's numbering started again, other than by a rollover or a Start of Day. It comes before the H/K.",
    noun: "failover",
    news: true,
    fields: {
      line,
      site,
      seq: { type: "number", about: "The first number seen afterwards." },
      announced: { type: "boolean", about: "Whether that was an H/K." },
    },
    describe: (fields) => `a reset to ${fields.seq}${fields.announced ? "" : " with no H/K"} ${origin(fields)}`,
  },
  rollover: {
    about: "A line ran out of numbers and went back to 1.",
    noun: "rollover",
    fields: { line, site },
    describe: (fields) => `a rollover ${origin(fields)}`,
  },
  source: {
    about: "A line began to come from the other site.",
    noun: "move",
    news: true,
    fields: {
      line,
      site: { ...site, say: (value) => `to ${siteName(value)}` },
      previous: { ...site, about: "The site before." },
      reset: {
        type: "boolean",
        about: "Whether its numbering started again as it moved.",
        say: (value) => (value ? "by a reset" : "without a reset"),
      },
    },
    describe: (fields) =>
      `line ${fields.line} moved from ${siteName(fields.previous)} to ${siteName(fields.site)} ` +
      `with ${fields.reset ? "a" : "no"} reset`,
  },
  "gap-opened": {
    about: "Numbers are missing from both streams.",
    noun: "gap",
    news: true,
    fields: { line, from, to },
    describe: (fields) => `a gap of ${numbers(fields)}`,
  },
  gap: {
    about: "What became of a gap. Its time is when the gap opened.",
    noun: "gap",
    news: true,
    late: true,
    fields: {
      line,
      from,
      to,
      filled: { type: "boolean", about: "Whether every number came in the end." },
      filledBy: { type: ["retransmission", "late copy"], about: "What brought the last of them." },
      filledAfter: { type: "duration", about: "How long that took." },
      missing: { type: "number", about: "How many numbers never came." },
      request: { type: "text", about: "The ranges to request." },
      requestWithOffset: { type: "text", about: "The same plus 4,294,967,295, after a reset to 1." },
    },
    describe(fields) {
      const { filledBy, filledAfter, missing, request, requestWithOffset } = fields;
      if (fields.filled) return `${numbers(fields)} filled by ${filledBy} after ${formatDuration(Number(filledAfter))}`;
      const offset = requestWithOffset ? ` (${requestWithOffset} with the offset)` : "";
      return `${numbers(fields)} still lacks ${grouped(Number(missing))}; request ${request}${offset}`;
    },
  },
  "zero-quotes": {
    about: "What became of the quotes that were live on a line at a failover. Its time is the failover's.",
    noun: "zero-quote count",
    news: true,
    late: true,
    fields: {
      line,
      owed: { type: "number", about: "Pairs of participant and series whose last quote before it was not zero." },
      received: { type: "number", about: "Those whose first quote after it was zero." },
      missing: { type: "number", about: "The rest." },
      standing: { type: "text", about: "The first few of the rest, by name." },
    },
    owed: ({ owed, line }) => `a zero quote for each of ${counted(Number(owed), "live quote")} on line ${line}`,
    describe: ({ owed, received, missing, standing, line }) =>
      missing
        ? `${grouped(Number(received))}; none for ${standing}`
        : `${grouped(Number(received))} of ${grouped(Number(owed))} on line ${line}`,
  },
};

export const TABLES = {
  lines: [
    ...["line", "from", "to", "sites", "blocksA", "blocksB", "lostA", "lostB", "badBlocks"],
    ...["messages", "quotes", "zeroQuotes", "trades", "resets", "retransmitted", "series"],
    ...["gaps", "unfilledGaps", "failoverAt", "zeroQuotesOwed", "zeroQuotesReceived"],
    ...["meanLag", "longestLag", "silences", "longestOutage"],
  ],
  gaps: [
    ...["line", "from", "to", "size", "openedAt", "filled", "filledBy", "filledAt", "filledAfter"],
    ...["missing", "request", "requestWithOffset", "evidence", "note"],
  ],
  standingQuotes: ["line", "series", "participant", "requoted"],
  silences: ["line", "from", "to", "seconds", "evidence"],
  halts: ["participant", "from", "to", "quotes", "lines"],
  inputLines: [
    ...["input", "participant", "server", "openedAt", "closedAt", "closedBy", "lastBlockAnswer", "messageCountAnswer"],
    ...["firstBlock", "lastBlock", "blocks", "messages", "resynchronised", "evidence"],
  ],
  misrouted: ["what", "line", "expected", "by", "evidence"],
  findings: ["finding"],
};

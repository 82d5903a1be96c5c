import { boolean, type FieldType, number, text, type Vocabulary } from "../../events.js";

const input = number("The input line, named by the port that it was first seen on.");
const server = text("OPRA's address and port.");
const connection: Record<string, FieldType> = {
  ...{ input, server },
  reconnection: {
    ...boolean("Whether the line had a connection before."),
    say: (value) => (value ? "after a reconnection" : ""),
  },
  sameAddress: boolean("Whether that was to the same address."),
  newAddress: {
    ...boolean("Whether the line has never used this address before."),
    say: (value) => (value ? "to a new address" : ""),
  },
};

export const INPUT_EVENTS: Vocabulary = {
  "input-up": {
    about: "The first block on a connection of a participant's input line.",
    noun: "input connection",
    news: true,
    aside: true,
    fields: connection,
    describe: ({ input, server, reconnection, sameAddress }) =>
      `input line ${input} ${reconnection ? "reconnected" : "connected"} to ${server}${sameAddress ? ", the same address" : ""}`,
  },
  "input-down": {
    about: "Such a connection ended.",
    noun: "drop of an input line",
    news: true,
    aside: true,
    fields: {
      input,
      server,
      by: {
        type: ["opra", "participant"],
        about: "Who ended it.",
        say: (value) => `by ${value === "opra" ? "OPRA" : "the participant"}`,
      },
    },
    describe: ({ input, server, by }) =>
      `${by === "opra" ? "OPRA" : "the participant"} ended input line ${input} at ${server}`,
  },
  "input-data": {
    about: "The participant's messages, other than inquiries and Line Integrity. A tally.",
    noun: "input message",
    aside: true,
    fields: { input },
    describe: ({ input }) => `messages on input line ${input}`,
  },
  resync: {
    about: "What came between a connection's opening and its first data. Its time is that of input-up.",
    noun: "resynchronisation",
    news: true,
    late: true,
    fields: {
      ...connection,
      done: boolean("Whether N/L and N/R were answered first, and data began at N/M's number plus one."),
      fault: text("What was wrong."),
      lastBlock: number("N/M's number."),
    },
    owed: () => "N/L answered by N/M and N/R by N/S before any data, then data from N/M's number plus one",
    describe: ({ input, server, fault, lastBlock }) =>
      `on input line ${input} at ${server}, ${fault || `N/M gave ${lastBlock}, N/S came, and data resumed at the next block`}`,
  },
};

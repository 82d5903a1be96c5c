import { counted, grouped } from "../../../base/words.js";
import { boolean, number, text, type Vocabulary } from "../../events.js";

export const KINDS = ["series", "other", "index"] as const;
export const RULES = ["announced", "by-message", "by-file", "file-agrees", "unmapped", "other"] as const;

const KIND_NAMES: Readonly<Record<string, string>> = {
  series: "series message",
  other: "administrative message or symbol that starts with a digit",
  index: "index message",
};

const RULE_NAMES: Readonly<Record<string, string>> = {
  announced: "Series Mapping message",
  "by-message": "series with both traffic and a Series Mapping message",
  "by-file": "series with both traffic and a row in the mapping file",
  "file-agrees": "series with both a Series Mapping message and a row in the mapping file",
  unmapped: "series on a line that is whole from Start of Day",
  other: "administrative, index or FLEX message",
};

export const ROUTING_EVENTS: Vocabulary = {
  "line-summary": {
    about: "What a line carried over the whole input. Sent only when routing is checked.",
    noun: "line",
    late: true,
    fields: { line: number("The multicast line."), hasControl: boolean("Whether it had a control message.") },
    describe: ({ line, hasControl }) => `line ${line} has ${hasControl ? "" : "no "}control messages`,
  },
  routing: {
    about: "One kind of message over the whole input, held against the setting table or extendedTable.",
    noun: "routed message",
    late: true,
    fields: {
      session: {
        type: ["regular", "extended"],
        about: "Which table's lines.",
        say: (value) => `on the ${value} lines`,
      },
      kind: {
        type: KINDS,
        about: "other is administrative messages, and symbols that start with a digit.",
        call: (kind) => KIND_NAMES[String(kind)] ?? "",
      },
      ...{
        table: text("The table's name."),
        checked: number("Symbols seen."),
        misrouted: number("Those seen on a wrong line."),
      },
      ...{
        examples: text("The first of them."),
        fits: text("A built-in table that all the traffic does fit, or null."),
      },
    },
    owed: ({ kind, table }) => `each ${KIND_NAMES[String(kind)]} on its line in table ${table}`,
    describe: ({ checked, misrouted, examples, fits }) =>
      misrouted
        ? `${grouped(Number(misrouted))} of ${counted(Number(checked), "symbol")} misrouted${fits ? `, and the traffic fits table ${fits}` : ""}: ${examples}`
        : `${grouped(Number(checked))} checked, all on their lines: ${examples}`,
  },
  mapping: {
    about: "One rule of dynamic symbol rebalancing, over the whole input.",
    noun: "mapped series",
    late: true,
    fields: {
      rule: {
        type: RULES,
        about: "checklists/opra-series-mapping.yaml says what each is.",
        call: (rule) => RULE_NAMES[String(rule)] ?? "",
      },
      ...{
        checked: number("How many it applied to."),
        wrong: number("How many broke it."),
        examples: text("The first of them."),
      },
    },
    describe: ({ checked, wrong, examples }) =>
      `${wrong ? grouped(Number(wrong)) : "none"} of ${grouped(Number(checked))} wrong${wrong ? `: ${examples}` : ""}`,
  },
};

import { counted, listed } from "../base/words.js";
import type { Comparison, Difference } from "./model.js";

const NOUNS = {
  messages: ["message", "messages"],
  books: ["book entry", "book entries"],
  orders: ["order", "orders"],
} as const;

/** "40 values of 12 messages". */
export function describeAmount(kind: Comparison["kind"], items: number, values: number): string {
  return `${counted(values, "value")} of ${counted(items, NOUNS[kind][0], NOUNS[kind][1])}`;
}

export function describeValue(value: string | null): string {
  return value === null ? "none" : value === "" ? "blank" : value;
}

export function describeDifference({ where, field, ours, theirs, cause }: Difference): string {
  const values = `the wire has ${describeValue(ours)}, the handler ${describeValue(theirs)}`;
  return `${where}${field === "entry" ? "" : `, ${field}`}: ${values}${cause ? ` (${cause.text})` : ""}`;
}

/** Why the comparison is not whole, if it is not. */
export function describeUnmatched({ unmatched: [first], unmatchedCount, compared }: Comparison): string | undefined {
  const example = first ? `${unmatchedCount > 1 ? ", such as" : ":"} line ${first.line} (${first.why})` : "";
  if (compared === 0) return `nothing in it could be compared${example}`;
  return first && `${counted(unmatchedCount, "row")} could not be compared${example}`;
}

export function describeIgnored({ columns: { ignored }, compared }: Comparison): string | undefined {
  return ignored.length > 0 && compared > 0 ? `columns not compared: ${listed(ignored, "and", 12)}` : undefined;
}

import { formatNumbers, parseNumbers } from "./ranges.js";
import { formatDuration, parseDuration } from "./time.js";

export type Scalar = string | number | boolean | null;
export type Value = Scalar | readonly Scalar[];

/** How typed text is read. A list of words allows those words only. */
export type ValueType = "text" | "number" | "boolean" | "duration" | "numbers" | readonly string[];

const YES = /^(true|yes|y|on)$/i;
const NO = /^(false|no|n|off)$/i;

/** Reads what a user typed in YAML or after --set. A duration becomes milliseconds. */
export function parseValue(text: string, type: ValueType): Value | undefined {
  const trimmed = text.trim();
  switch (type) {
    case "text":
      return text;
    case "number":
      return /^[-+]?(\d{1,21}|\d{1,3}(_\d{3}){1,6}|\d{1,3}(,\d{3}){2,6})(\.\d+)?$/.test(trimmed)
        ? Number(trimmed.replace(/[,_]/g, ""))
        : undefined;
    case "boolean":
      return YES.test(trimmed) || (NO.test(trimmed) ? false : undefined);
    case "duration":
      return parseDuration(trimmed);
    case "numbers":
      return parseNumbers(trimmed);
    default:
      // Some protocols' codes differ by case alone, so an exact match goes first.
      return type.find((word) => word === trimmed) ?? type.find((word) => word.toLowerCase() === trimmed.toLowerCase());
  }
}

const EXAMPLES = {
  text: "text",
  number: "a number",
  boolean: "true or false",
  duration: "a length of time, such as 90s or 5m",
  numbers: "numbers and ranges, such as 1-24, 96",
};

export function describeType(type: ValueType): string {
  return typeof type === "string" ? EXAMPLES[type] : `one of ${type.join(", ")}`;
}

export function formatValue(value: Value, type: ValueType): string {
  if (type === "duration") return formatDuration(Number(value));
  if (type === "numbers") return formatNumbers(value as readonly number[]) || "none";
  return String(value);
}

import { withoutTrailingZeros } from "../base/decimal.js";
import { UserError } from "../base/errors.js";
import { parseTimeOfDay } from "../base/time.js";
import type { Message } from "../protocols/protocol.js";

export interface FilterOptions {
  line?: string;
  stream?: string;
  symbol?: string;
  security?: string;
  type?: string;
  seq?: string;
  from?: string;
  to?: string;
  where?: readonly string[];
}

export type Filter = (message: Message) => boolean;

const words = (text: string): string[] => text.split(",").map((word) => word.trim());

/** A message passes if it meets every option, and an option if it has any of the values listed with commas. */
export function messageFilter({
  line,
  stream,
  symbol,
  security,
  type,
  seq,
  from,
  to,
  where = [],
}: FilterOptions): Filter {
  const filters: Filter[] = where.map(condition);
  if (line !== undefined) filters.push(inRanges("line", line, (message) => message.line));
  if (security !== undefined)
    filters.push(inRanges("security", security, (message) => message.securityCode ?? message.securityCodes));
  if (seq !== undefined) filters.push(inRanges("seq", seq, (message) => message.seq ?? message.internalSeqNum));
  if (stream !== undefined) filters.push(condition(`stream=${stream.toUpperCase()}`));
  if (symbol !== undefined) filters.push(condition(`symbol=${symbol.toUpperCase()}`));
  if (type !== undefined) {
    const types = new Set(words(type));
    const names = ({ category, type, msgType, msgName }: Message): unknown[] => [
      category,
      category && `${category}/${type}`,
      msgType,
      msgName,
    ];
    filters.push((message) => names(message).some((name) => types.has(String(name))));
  }
  if (from !== undefined) filters.push(compareTime("from", from, (difference) => difference >= 0));
  if (to !== undefined) filters.push(compareTime("to", to, (difference) => difference < 0));
  return (message) => filters.every((filter) => filter(message));
}

/** A range may be open at either end: "100-" or "-100". */
function inRanges(flag: string, text: string, read: (message: Message) => unknown): Filter {
  const ranges = words(text).map((word) => {
    const [, from, dash, to] = /^(\d+)?\s*(-)?\s*(\d+)?$/.exec(word) ?? [];
    if (!from && !to) throw new UserError(`--${flag} takes numbers and ranges, such as 1-24,96, not "${text}"`);
    return [Number(from ?? 0), dash ? Number(to ?? Infinity) : Number(from)] as const;
  });
  return (message) =>
    [read(message)]
      .flat()
      .some((value) => typeof value === "number" && ranges.some(([from, to]) => value >= from && value <= to));
}

/** A date and time, or a time on any day; in UTC, as `decode` prints them, unless an offset is given. */
function compareTime(flag: string, text: string, holds: (difference: number) => boolean): Filter {
  const [, date, clock = "", fraction = "", offset = "Z"] =
    /^(?:(\d{4}-\d\d-\d\d)[T ])?(.*?)(\.\d+)?\s*(Z|[+-]\d\d:\d\d)?$/.exec(text.trim()) ?? [];
  const second = parseTimeOfDay(clock);
  const midnight = Date.parse(`${date ?? "2000-01-01"}T00:00:00${offset}`);
  if (second === undefined || Number.isNaN(midnight)) {
    throw new UserError(
      `--${flag} takes a time such as 14:26:30, 10:26:30-04:00 or 2026-07-25T14:26:30Z, not "${text}"`,
    );
  }
  const onClock = (seconds: number): number => (date ? seconds : seconds % 86_400);
  const limit = onClock(midnight / 1000 + second);
  return ({ time }) => {
    if (time === null) return false;
    return holds(
      onClock(Math.floor(Date.parse(time) / 1000)) - limit || Number(time.slice(-11, -1)) - Number(fraction),
    );
  };
}

function condition(text: string): Filter {
  const [, key, values = ""] = /^\s*(\w+)\s*=(.*)$/s.exec(text) ?? [];
  if (key === undefined) throw new UserError(`--where takes KEY=VALUE with a key of --json, not "${text}"`);
  const plain = (value: unknown): string =>
    /^-?\d+\.\d+$/.test(String(value)) ? withoutTrailingZeros(String(value)) : String(value);
  const wanted = new Set(words(values).map(plain));
  return (message) => key in message && [message[key]].flat().some((value) => wanted.has(plain(value)));
}

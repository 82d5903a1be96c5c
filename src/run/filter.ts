import { withoutTrailingZeros } from "../base/decimal.js";
import { UserError } from "../base/errors.js";
import { parseNumbers } from "../base/ranges.js";
import type { Message } from "../protocols/protocol.js";

export interface FilterOptions {
  line?: string;
  stream?: string;
  symbol?: string;
  type?: string;
  where?: readonly string[];
}

export type Filter = (message: Message) => boolean;

const words = (text: string): string[] => text.split(",").map((word) => word.trim());

/** A message passes if it meets every option, and an option if it has any of the values listed with commas. */
export function messageFilter({ line, stream, symbol, type, where = [] }: FilterOptions): Filter {
  const filters: Filter[] = where.map(condition);
  if (line !== undefined) {
    const lines = new Set(parseNumbers(line));
    if (lines.size === 0) throw new UserError(`--line takes numbers and ranges, such as 1-24,96, not "${line}"`);
    filters.push((message) => lines.has(message.line as number));
  }
  if (stream !== undefined) filters.push(condition(`stream=${stream.toUpperCase()}`));
  if (symbol !== undefined) filters.push(condition(`symbol=${symbol.toUpperCase()}`));
  if (type !== undefined) {
    const types = new Set(words(type));
    filters.push((message) => types.has(String(message.category)) || types.has(`${message.category}/${message.type}`));
  }
  return (message) => filters.every((filter) => filter(message));
}

function condition(text: string): Filter {
  const [, key, values = ""] = /^\s*(\w+)\s*=(.*)$/s.exec(text) ?? [];
  if (key === undefined) throw new UserError(`--where takes KEY=VALUE with a key of --json, not "${text}"`);
  const plain = (value: unknown): string =>
    /^-?\d+\.\d+$/.test(String(value)) ? withoutTrailingZeros(String(value)) : String(value);
  const wanted = new Set(words(values).map(plain));
  return (message) => key in message && [message[key]].flat().some((value) => wanted.has(plain(value)));
}

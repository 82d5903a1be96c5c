import { decimal } from "../../base/decimal.js";
import { isoTime } from "../../base/time.js";
import {
  type Edition,
  type Field,
  type Group,
  LAYOUTS,
  type Layout,
  SECURITY_DEFINITION,
  SECURITY_DEFINITIONS,
} from "./layouts.js";

export type FieldValue = string | number | null;
export type Decoded = Record<string, FieldValue | FieldValue[] | Record<string, FieldValue>[]>;

/** A message as bytes[at..at+size], starting at its MsgSize. */
export interface Body {
  bytes: Buffer;
  at: number;
  size: number;
  type: number;
}

const NULL_INT64 = -(2n ** 63n);

/** The older Security Definition with ten underlyings is as long as the newer with none, so the count settles it. */
export function editionOf({ bytes, at, size }: Body, known?: Edition): Edition {
  const fitsExactly = (edition: Edition): boolean => {
    const fixed = SECURITY_DEFINITIONS[edition].size;
    return size >= fixed && size === fixed + 8 * bytes.readUInt16LE(at + fixed - 2);
  };
  if (fitsExactly("before-2020-10")) return "before-2020-10";
  if (fitsExactly("since-2020-10")) return "since-2020-10";
  return known ?? (size < SECURITY_DEFINITIONS["since-2020-10"].size ? "before-2020-10" : "since-2020-10");
}

export function layoutOf(body: Body, known?: Edition): Layout | undefined {
  return body.type === SECURITY_DEFINITION ? SECURITY_DEFINITIONS[editionOf(body, known)] : LAYOUTS[body.type];
}

/** How long the message is by its layout and its own counts. More than its size means that it cannot be decoded. */
export function measure(body: Body, layout: Layout): number {
  let length = layout.size;
  for (const group of layout.groups ?? []) {
    const lead = typeof group.count === "string" ? 0 : group.count.lead;
    if (length + lead > body.size) return length + lead;
    length += lead + group.size * countOf(body, layout, group, length);
  }
  return length;
}

function countOf({ bytes, at }: Body, layout: Layout, { count }: Group, offset: number): number {
  if (typeof count !== "string") return bytes.readUInt16LE(at + offset + count.at);
  return readField(bytes, at, layout.fields.find(([name]) => name === count) as Field) as number;
}

/** Every field, for a message that `measure` has found whole. */
export function decodeBody(body: Body, layout: Layout): Decoded {
  const { bytes, at } = body;
  const chinese = bytes.toString("latin1", at + 4, Math.min(at + 7, at + body.size)) === "EXC";
  const read = (base: number, fields: readonly Field[]): Record<string, FieldValue> =>
    Object.fromEntries(fields.map((field) => [field[0], readField(bytes, base, field, chinese)]));
  const decoded: Decoded = read(at, layout.fields);
  let offset = layout.size;
  for (const group of layout.groups ?? []) {
    const length = countOf(body, layout, group, offset);
    const first = offset + (typeof group.count === "string" ? 0 : group.count.lead);
    const entries = Array.from({ length }, (_, index) => read(at + first + index * group.size, group.fields));
    decoded[group.name] = group.fields[0]?.[0] === "" ? entries.map((entry) => entry[""] ?? null) : entries;
    offset = first + length * group.size;
  }
  return decoded;
}

/** Prices and 64-bit integers are exact decimal strings. */
export function readField(bytes: Buffer, base: number, [, offset, encoding, more]: Field, chinese = false): FieldValue {
  const at = base + offset;
  const size = typeof more === "object" ? bytes.readUInt8(base + more.decimalsAt) : more;
  const scaled = (value: number): FieldValue => (size === undefined ? value : decimal(value, size));
  switch (encoding) {
    case "u8":
      return bytes.readUInt8(at);
    case "u16":
      return bytes.readUInt16LE(at);
    case "i16":
      return bytes.readInt16LE(at);
    case "u32":
      return scaled(bytes.readUInt32LE(at));
    case "i32":
      return scaled(bytes.readInt32LE(at));
    case "u64":
      return decimal(bytes.readBigUInt64LE(at), size ?? 0);
    case "i64": {
      const value = bytes.readBigInt64LE(at);
      return value === NULL_INT64 ? null : decimal(value, size ?? 0);
    }
    case "time":
      return timeOf(bytes.readBigInt64LE(at));
    default: {
      const wide = encoding === "utf16" || (encoding === "news" && chinese);
      const text = bytes.toString(wide ? "utf16le" : "latin1", at, at + (size ?? 0));
      let end = text.length;
      // Padding is spaces or zeros; a pair of ASCII spaces reads as U+2020 in UTF-16.
      while (end > 0 && " \0\u3000\u2020".includes(text.charAt(end - 1))) end--;
      return text.slice(0, end);
    }
  }
}

export function timeOf(nanos: bigint): string | null {
  return nanos <= 0n
    ? null
    : isoTime({ seconds: Number(nanos / 1_000_000_000n), nanos: Number(nanos % 1_000_000_000n) });
}

/** "securityCode=700 price=9.740 entries=[...]". */
export function describeFields(decoded: Readonly<Record<string, unknown>>): string {
  const word = (value: unknown): string => {
    if (Array.isArray(value)) return `[${value.map(word).join(", ")}]`;
    if (typeof value === "object" && value !== null) return describeFields(value as Record<string, unknown>);
    return typeof value === "string" && !/^[\w.:-]+$/.test(value) ? JSON.stringify(value) : String(value);
  };
  return Object.entries(decoded)
    .map(([name, value]) => `${name}=${word(value)}`)
    .join(" ");
}

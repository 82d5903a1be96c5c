import { scaled } from "../../base/decimal.js";
import { type Millis, timestampOf } from "../../base/time.js";
import { HEADER } from "../../protocols/mmdh/framer.js";
import {
  type Edition,
  type Field,
  LAYOUTS,
  SECURITY_DEFINITION,
  SECURITY_DEFINITIONS,
} from "../../protocols/mmdh/layouts.js";

/** A message under the keys that `decode --json` gives it. Counts are taken from their lists. */
export interface MmdhMessage {
  msgType: number;
  [field: string]: unknown;
}

/** From MsgSize on. */
export function encodeBody(message: MmdhMessage, edition: Edition = "since-2020-10"): Buffer {
  const { msgType } = message;
  const layout = msgType === SECURITY_DEFINITION ? SECURITY_DEFINITIONS[edition] : LAYOUTS[msgType];
  if (!layout) throw new RangeError(`MMDH has no message ${msgType}`);
  const chinese = message.newsType === "EXC";
  const write = (size: number, fields: readonly Field[], values: Record<string, unknown>): Buffer => {
    const bytes = Buffer.alloc(size);
    for (const field of fields) writeField(bytes, field, values[field[0]], chinese);
    return bytes;
  };
  const counts: Record<string, number> = {};
  const groups = (layout.groups ?? []).flatMap(({ name, count, size, fields }) => {
    const entries = (message[name] ?? []) as unknown[];
    const lead =
      typeof count === "string"
        ? Buffer.alloc(0)
        : write(count.lead, [["count", count.at, "u16"]], { count: entries.length });
    if (typeof count === "string") counts[count] = entries.length;
    return [
      lead,
      ...entries.map((entry) =>
        write(size, fields, fields[0]?.[0] === "" ? { "": entry } : (entry as Record<string, unknown>)),
      ),
    ];
  });
  const body = Buffer.concat([write(layout.size, layout.fields, { ...message, ...counts }), ...groups]);
  body.writeUInt16LE(body.length, 0);
  body.writeUInt16LE(msgType, 2);
  return body;
}

function writeField(bytes: Buffer, [, at, encoding, more]: Field, value: unknown, chinese: boolean): void {
  if (encoding === "text" || encoding === "utf16" || encoding === "news") {
    const wide = encoding === "utf16" || (encoding === "news" && chinese);
    bytes
      .fill(wide ? 0 : 0x20, at, at + Number(more))
      .write(String(value ?? ""), at, Number(more), wide ? "utf16le" : "latin1");
    return;
  }
  if (value === undefined) return;
  const decimals = typeof more === "object" ? (String(value).split(".")[1]?.length ?? 0) : (more ?? 0);
  if (typeof more === "object") bytes.writeUInt8(decimals, more.decimalsAt);
  // Most fields are plain counts, and the capacity test has no time to take each through a string.
  if (decimals === 0 && typeof value === "number" && value >= 0 && value < 2 ** 31 && encoding !== "time")
    bytes.writeUIntLE(value, at, Math.min(4, Number(encoding.slice(1)) / 8));
  else if (encoding === "time")
    bytes.writeBigInt64LE(
      value === null ? 0n : nanosOf(typeof value === "string" ? Date.parse(value) : Number(value)),
      at,
    );
  else if (encoding === "i64")
    bytes.writeBigInt64LE(value === null ? -(2n ** 63n) : scaled(String(value), decimals), at);
  else if (encoding === "u64") bytes.writeBigUInt64LE(scaled(String(value), decimals), at);
  else
    bytes[encoding.startsWith("u") ? "writeUIntLE" : "writeIntLE"](
      Number(scaled(String(value), decimals)),
      at,
      Number(encoding.slice(1)) / 8,
    );
}

function nanosOf(time: Millis): bigint {
  const { seconds, nanos } = timestampOf(time);
  return BigInt(seconds) * 1_000_000_000n + BigInt(nanos);
}

/** A whole frame. With no body it is a heartbeat. */
export function encodeFrame(
  seqNum: number,
  internalSeqNum: number,
  sendTime: Millis,
  body: Uint8Array = new Uint8Array(0),
): Buffer {
  const frame = Buffer.alloc(HEADER + body.length);
  frame.writeUInt16LE(frame.length, 0);
  frame.writeUInt32LE(seqNum, 4);
  frame.writeUInt32LE(internalSeqNum, 8);
  frame.writeBigInt64LE(nanosOf(sendTime), 12);
  frame.set(body, HEADER);
  return frame;
}

import { scaled } from "../../base/decimal.js";
import { type Millis, timestampOf } from "../../base/time.js";
import { BLOCK_HEADER, CHECKSUM_AT } from "../../protocols/opra/block.js";
import { APPENDAGE_LAYOUT, type Field, layoutOf } from "../../protocols/opra/layouts.js";

/** A message under the keys that `decode --json` gives it. A price's own decimals set its denominator. */
export interface OpraMessage {
  category: string;
  type?: string;
  participant?: string;
  indicator?: string;
  text?: string;
  bestBid?: Values;
  bestOffer?: Values;
  [field: string]: string | number | Values | undefined;
}

type Values = Readonly<Record<string, unknown>>;

export const MAX_BLOCK = 1000;

export function encodeMessage(message: OpraMessage, version = 6): Buffer {
  const { participant = "O", category, type = " ", bestBid, bestOffer, text = "" } = message;
  const quoted = category === "k" || category === "q";
  const indicator = message.indicator ?? (quoted ? (bestBid ? (bestOffer ? "O" : "M") : bestOffer ? "C" : "A") : " ");
  const parts: Buffer[] = [Buffer.from(participant + category + type + indicator, "latin1"), Buffer.alloc(8)];
  const layout = layoutOf(category, type);
  if (layout) parts.push(encodeFields(layout, message));
  else if (category !== "H" || version === 5)
    parts.push(Buffer.from([text.length >> 8, text.length]), Buffer.from(text, "latin1"));
  for (const best of [bestBid, bestOffer]) if (best) parts.push(encodeFields(APPENDAGE_LAYOUT, best));
  return Buffer.concat(parts);
}

function encodeFields(layout: readonly Field[], values: Values): Buffer {
  const bytes = Buffer.alloc(layout.reduce((sum, [, size]) => sum + size, 0));
  const denominators: number[] = [];
  let at = 0;
  layout.forEach(([name, size, encoding], index) => {
    const value = String(values[name] ?? 0);
    if (encoding === "text") bytes.write(value.padEnd(size), at, size, "latin1");
    else if (encoding === "count") bytes.writeUIntBE(Number(value), at, size);
    else if (encoding === "tenths" || encoding === "cents")
      bytes.writeUInt16BE(Number(scaled(value, encoding === "tenths" ? 1 : 2)), at);
    else if (encoding === "expiration") {
      const [year = 0, month = 0, day = 0] = value.split("-").map(Number);
      bytes.set([0x40 + month + (values.putCall === "P" ? 12 : 0), day, year - 2000], at);
    } else if (encoding === "denominator") {
      const decimals = String(values[layout[index + 1]?.[0] ?? ""] ?? 0).split(".")[1]?.length ?? 0;
      denominators.push(decimals);
      bytes.writeUInt8(decimals === 0 ? 0x49 : 0x40 + decimals, at);
    } else if (encoding === "price" && size === 8) bytes.writeBigInt64BE(scaled(value, denominators.pop() ?? 0), at);
    else if (encoding === "price") bytes.writeInt32BE(Number(scaled(value, denominators.at(-1) ?? 0)), at);
    at += size;
  });
  return bytes;
}

export interface BlockHeader {
  version: number;
  seq: number;
  stamp: Millis;
  retransmitted?: boolean;
  session?: number;
}

export function encodeBlock(
  { version, seq, stamp, retransmitted, session = 0 }: BlockHeader,
  messages: readonly Uint8Array[],
): Buffer {
  const length = messages.reduce((sum, message) => sum + message.length, BLOCK_HEADER);
  const block = Buffer.concat([Buffer.alloc(BLOCK_HEADER), ...messages], length + (length % 2));
  const { seconds, nanos } = timestampOf(stamp);
  block.set([version, block.length >> 8, block.length, 0x4f, retransmitted ? 0x56 : 0x20, session]);
  block.writeUInt32BE(seq, 6);
  block.writeUInt8(messages.length, 10);
  block.writeUInt32BE(seconds, 11);
  block.writeUInt32BE(nanos, 15);
  block.writeUInt16BE(block.reduce((sum, byte) => sum + byte, 0) & 0xffff, CHECKSUM_AT);
  return block;
}

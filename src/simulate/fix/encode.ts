import type { Millis } from "../../base/time.js";

export type FixField = readonly [tag: number, value: string | number | undefined];

/** "20260720-09:30:00.000". */
export function utcTimestamp(time: Millis): string {
  return new Date(time).toISOString().slice(0, -1).replaceAll("-", "").replace("T", "-");
}

/** Adds BeginString, BodyLength and CheckSum. A field with no value is left out. */
export function encodeFix(beginString: string, fields: readonly FixField[]): Buffer {
  const body = fields.map(([tag, value]) => (value === undefined ? "" : `${tag}=${value}\x01`)).join("");
  const message = Buffer.from(`8=${beginString}\x019=${Buffer.byteLength(body)}\x01${body}10=000\x01`);
  const sum = message.subarray(0, -7).reduce((total, byte) => total + byte, 0);
  message.write(String(sum % 256).padStart(3, "0"), message.length - 4);
  return message;
}

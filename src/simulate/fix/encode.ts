import type { Millis } from "../../base/time.js";
import { trailerOf } from "../../protocols/fix/message.js";

export type FixField = readonly [tag: number, value: string | number | undefined];

/** "20260720-09:30:00.000". */
export function utcTimestamp(time: Millis): string {
  return new Date(time).toISOString().slice(0, -1).replaceAll("-", "").replace("T", "-");
}

/** Adds BeginString, BodyLength and CheckSum. A field with no value is left out. */
export function encodeFix(beginString: string, fields: readonly FixField[]): Buffer {
  const body = fields.map(([tag, value]) => (value === undefined ? "" : `${tag}=${value}\x01`)).join("");
  const message = Buffer.from(`8=${beginString}\x019=${Buffer.byteLength(body)}\x01${body}`);
  return Buffer.concat([message, trailerOf(message)]);
}

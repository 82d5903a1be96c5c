import { decimal } from "../../base/decimal.js";
import { decimalsOf } from "./codes.js";
import type { Field } from "./layouts.js";
import { expirationOf } from "./series.js";

export type Decoded = Record<string, unknown>;

/** Returns where the fields end. A price whose denominator code is unknown is null. */
export function readFields(bytes: Buffer, start: number, layout: readonly Field[], into: Decoded): number {
  const denominators: number[] = [];
  let at = start;
  for (const [name, size, encoding] of layout) {
    if (encoding === "text") into[name] = bytes.toString("latin1", at, at + size).trimEnd();
    else if (encoding === "count") into[name] = bytes.readUIntBE(at, size);
    else if (encoding === "tenths") into[name] = decimal(bytes.readUInt16BE(at), 1);
    else if (encoding === "cents") into[name] = decimal(bytes.readUInt16BE(at), 2);
    else if (encoding === "denominator") denominators.push(decimalsOf(bytes.readUInt8(at)));
    else if (encoding === "expiration") {
      const terms = expirationOf(bytes.readUInt8(at), bytes.readUInt8(at + 1), bytes.readUInt8(at + 2));
      Object.assign(into, terms ?? { expiration: null, putCall: null });
    } else if (encoding === "price") {
      // The one 8-byte price, the underlying's, has a denominator to itself.
      const decimals = (size === 8 ? denominators.pop() : denominators.at(-1)) ?? -1;
      into[name] =
        decimals < 0 ? null : decimal(size === 8 ? bytes.readBigInt64BE(at) : bytes.readInt32BE(at), decimals);
    }
    at += size;
  }
  return at;
}

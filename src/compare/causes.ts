import type { Cause } from "./model.js";
import { type Exact, exact, inUnits, plain } from "./notation.js";

/** The digits of 2^63, as a 64-bit null shows at any scale, exactly or through a float. */
const NULL_DIGITS = /^-?92233(7|72\d*)$/;

/** Why the handler may have `theirs` where the wire has a null. */
export function causeOfValueForNull(theirs: Exact | undefined): Cause {
  if (theirs && NULL_DIGITS.test(String(theirs.digits)))
    return { kind: "null", text: "the wire's null (0x8000000000000000) was taken as a number" };
  return { kind: "null", text: `the wire's null became ${theirs?.digits === 0n ? "zero" : "a value"}` };
}

export function causeOfNullForValue(ours: string): Cause {
  const zero = exact(ours)?.digits === 0n;
  return { kind: "null", text: zero ? "a zero was taken as null" : "the handler has no value where the wire has one" };
}

/** The likely cause of two numbers' differing. `written` is ours with all the wire's decimals. */
export function causeOfNumbers(written: string, ours: Exact, theirs: Exact): Cause | null {
  const decimals = written.split(".")[1]?.length ?? 0;
  if (ours.digits === theirs.digits) {
    const shift = theirs.exponent - ours.exponent;
    const factor = `1${"0".repeat(Math.abs(shift))}`.replace(/\B(?=(\d{3})+$)/g, ",");
    const why = shift === decimals ? `; the ${decimals} implied decimals were not applied` : "";
    return { kind: "scale", text: `theirs is ${factor} times too ${shift > 0 ? "large" : "small"}${why}` };
  }
  if (plain({ ...ours, digits: -ours.digits }) === plain(theirs)) return { kind: "sign", text: "the sign is reversed" };
  const unit = Math.min(-decimals, theirs.exponent);
  const [own, other] = [inUnits(ours, unit), inUnits(theirs, unit)];
  if (unit === -decimals) {
    for (const bits of [8, 16, 32, 64]) {
      if (own < 0n && other === own + 2n ** BigInt(bits))
        return { kind: "sign", text: `a signed ${bits}-bit value was read as unsigned` };
      if (bits > 8 && other !== 0n && [BigInt.asIntN(bits, own), BigInt.asUintN(bits, own)].includes(other))
        return { kind: "overflow", text: `the value overflowed a ${bits}-bit integer` };
    }
  }
  const size = (value: bigint): bigint => (value < 0n ? -value : value);
  const error = size(own - other);
  const significant = String(size(theirs.digits)).length;
  if (significant >= 7 && error * 10n ** (unit < -decimals ? 6n : 15n) < size(own))
    return { kind: "rounding", text: "it went through a floating-point number" };
  const cut = theirs.exponent > ours.exponent && error < 10n ** BigInt(theirs.exponent - unit);
  if (cut && (theirs.exponent < 0 || significant >= 5))
    return { kind: "rounding", text: "digits were rounded off, by the handler or by a spreadsheet" };
  return null;
}

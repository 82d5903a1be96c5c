import { isoTime } from "../base/time.js";
import type { Scalar, Value } from "../base/values.js";
import type { Operand, Pattern, Test } from "../checklist/model.js";
import type { Event } from "../protocols/events.js";

/** The events that earlier patterns named with `as`. */
export type Bindings = Readonly<Record<string, Event>>;

/** True, false, or the name of a field that the input could not tell and on which the answer hangs. */
export type Match = boolean | string;

export function bind(bindings: Bindings, { alias }: Pattern, event: Event): Bindings {
  return alias === undefined ? bindings : { ...bindings, [alias]: event };
}

export function operandValue(operand: Operand, bindings: Bindings): Value | undefined {
  if ("value" in operand) return operand.value;
  const event = bindings[operand.alias];
  if (!event) return undefined;
  if (operand.field === "time") return isoTime(event.place);
  const value = event.fields[operand.field];
  return typeof value === "number" ? value + operand.plus : value;
}

export function passes({ field, operator, operands }: Test, event: Event, bindings: Bindings): Match {
  const value = event.fields[field];
  if (value === undefined) return field;
  let found = false;
  for (const operand of operands) {
    const wanted = operandValue(operand, bindings);
    if (wanted === undefined) return field;
    if (operator === "min") return typeof value === "number" && wanted !== null && value >= Number(wanted);
    if (operator === "max") return typeof value === "number" && wanted !== null && value <= Number(wanted);
    found ||= Array.isArray(value) ? value.includes(wanted as Scalar) : value === wanted;
  }
  return operator === "not" ? !found : found;
}

export function passesAll(tests: readonly Test[], event: Event, bindings: Bindings): Match {
  let result: Match = true;
  for (const test of tests) {
    const match = passes(test, event, bindings);
    if (match === false) return false;
    if (match !== true) result = match;
  }
  return result;
}

/** Whether the pattern is about this event. Its `must` is not looked at. */
export function picks(pattern: Pattern, event: Event, bindings: Bindings): Match {
  return pattern.types.includes(event.type) && passesAll(pattern.tests, event, bindings);
}

/** The first of `patterns` that picks the event; else a field that leaves it open; else false. */
export function pickedBy(patterns: readonly Pattern[], event: Event, bindings: Bindings): Pattern | string | false {
  let open: string | false = false;
  for (const pattern of patterns) {
    const match = picks(pattern, event, bindings);
    if (match === true) return pattern;
    open ||= match;
  }
  return open;
}

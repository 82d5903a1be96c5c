import * as z from "zod";
import { parseValue } from "../base/values.js";
import { fields, format, listOf, mapOf, name, oneOf, parsed, text } from "../base/yaml/shape.js";
import { isZone, parseDate } from "../base/zone.js";
import { PROTOCOL_IDS } from "../protocols/registry.js";

/** The checklist language, as it is written. docs/checklists.md says what each key means. */

const flag = parsed(
  (typed) => parseValue(typed, "boolean") as boolean | undefined,
  "true or false",
  "write true or false",
);

/** Its other keys are the event's fields, which only the protocol knows. */
const pattern = z.looseObject({ event: listOf(name), as: name.optional(), must: mapOf(z.unknown()).optional() });
const patterns = listOf(pattern).optional();

const window = fields({ from: text, to: text.optional(), day: text.optional(), tolerance: text.optional() }, "from");

const check = fields({
  id: name.optional(),
  title: text.optional(),
  expected: text.optional(),
  roles: listOf(name).optional(),
  needs: listOf(name).optional(),
  use: name.optional(),
  with: mapOf(listOf(text)).optional(),
  window: window.optional(),
  each: name.optional(),
  some: name.optional(),
  except: listOf(text).optional(),
  given: patterns,
  when: patterns,
  triggers: oneOf(["every", "first", "last", "any"]).optional(),
  expect: patterns,
  never: patterns,
  every: patterns,
  failsOn: patterns,
  until: patterns,
  throughout: patterns,
  count: patterns,
  atLeast: text.optional(),
  atMost: text.optional(),
  cover: patterns,
  values: mapOf(z.unknown()).optional(),
  after: text.optional(),
  within: text.optional(),
  afterwards: text.optional(),
  silence: text.optional(),
  optional: flag.optional(),
  partial: flag.optional(),
  otherwise: oneOf(["fail", "not-observed"]).optional(),
  answer: text.optional(),
  labels: mapOf(text).optional(),
});

const step = fields({
  id: name,
  title: name,
  section: name.optional(),
  roles: listOf(name).optional(),
  actionBy: text.optional(),
  description: text.optional(),
  expected: text.optional(),
  reading: text.optional(),
  window: window.optional(),
  checks: listOf(check).optional(),
  instead: name.optional(),
  ask: text.optional(),
  boxes: listOf(name).optional(),
  passes: listOf(name).optional(),
  sets: mapOf(mapOf(text)).optional(),
  rehearse: fields({ act: name, at: text.optional(), with: mapOf(text).optional() }, "act").optional(),
});

const setting = fields(
  {
    default: listOf(text).optional(),
    type: oneOf(["text", "number", "boolean", "duration", "numbers"]).optional(),
    about: text.optional(),
  },
  "default",
);

const shared = {
  format,
  protocol: oneOf(PROTOCOL_IDS),
  include: listOf(name).optional(),
  settings: mapOf(setting).optional(),
  define: mapOf(listOf(check)).optional(),
};

/** A file of settings and named checks for checklists to include. */
export const librarySchema = fields(shared);

export const checklistSchema = fields({
  ...shared,
  id: parsed((typed) => /^\w[\w.-]*$/.exec(typed)?.[0], "usable as an id", "use letters, digits, dots and hyphens"),
  title: text.optional(),
  source: text.optional(),
  date: parsed(parseDate, "a date", "write it as 2026-07-25").optional(),
  zone: parsed(
    (typed) => (isZone(typed) ? typed : undefined),
    "a time zone",
    "use an IANA name, such as America/New_York",
  ),
  layout: name.optional(),
  drafts: mapOf(text).optional(),
  roles: listOf(name).optional(),
  sections: listOf(fields({ id: name, title: name, ifLeftOut: mapOf(text).optional() })).optional(),
  steps: listOf(step),
});

export type LibraryText = z.output<typeof librarySchema>;
export type ChecklistText = z.output<typeof checklistSchema>;
export type StepText = z.output<typeof step>;
export type CheckText = z.output<typeof check>;
export type PatternText = z.output<typeof pattern>;
export type WindowText = z.output<typeof window>;

import * as z from "zod";
import { isZone } from "../base/zone.js";
import { PROTOCOL_IDS } from "../protocols/registry.js";
import { VERDICTS } from "./result.js";

const text = z.string();
const maybe = text.nullable();
const time = z.iso.datetime();
const verdict = z.enum(VERDICTS);
const evidence = z.object({
  file: text,
  frame: z.number().describe("Wireshark's frame number").optional(),
  line: z.number().describe("In a log or an answers file, in place of frame").optional(),
  time: time.optional(),
  messages: z.array(text).describe("The frame's first few messages, decoded").optional(),
});
const finding = z.object({
  verdict,
  subject: text.optional(),
  expected: text,
  observed: text,
  evidence: z.array(evidence),
});
const check = finding.extend({
  id: text,
  title: text,
  others: z.array(finding).optional(),
  samples: z.array(evidence).optional(),
});
const step = z.object({
  ...{ id: text, title: text, verdict, answer: maybe, origin: maybe, time: time.nullable(), note: maybe },
  ...{ section: maybe, actionBy: maybe, description: maybe, expected: maybe, reading: maybe },
  window: z.object({ from: time, to: time.nullable() }).nullable(),
  boxes: z.array(text),
  checks: z.array(check),
  run: maybe.optional(),
  otherAttempts: z.array(z.object({ run: text, verdict })).optional(),
});

/** What readers rely on. Keys that it does not name are kept, since a later certsheet may add them. */
export const resultSchema = z.object({
  format: z.literal(1),
  certsheet: text,
  judgedAt: text,
  checklist: z.object({
    ...{ id: text, title: text, protocol: z.enum(PROTOCOL_IDS), date: maybe, role: maybe },
    zone: text.refine(isZone, "not a time zone"),
    sections: z.array(z.object({ id: text, title: text })),
    omitted: z.array(text),
  }),
  verdict: z.enum(["pass", "fail", "incomplete"]),
  rehearsal: z.boolean(),
  totals: z.object(Object.fromEntries(VERDICTS.map((each) => [each, z.number()]))),
  warnings: z.array(text),
  firm: z.record(text, text),
  settings: z.array(z.object({ name: text, value: maybe, origin: text })),
  runs: z.array(z.object({ name: text, steps: z.array(text) })).optional(),
  inputs: z.array(
    z.object({ file: text, path: maybe, bytes: z.number(), sha256: maybe.optional(), fingerprint: maybe.optional() }),
  ),
  skipped: z.record(text, z.number()),
  steps: z.array(step),
  tables: z.record(text, z.array(z.object({}))),
  drafts: z.record(text, text).optional(),
});
